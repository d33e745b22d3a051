"""The hourly value of energy to the grid, and the homes whose load sets its peak hours."""
