"""What a kWh is worth to the grid in each hour, and the homes whose load sets its peaks."""
