"""The 8,760-hour year: its clock, weather, solar output and household load."""
