"""Tariffs and bills: `meter` turns hours into readings, and `bill` turns those into money."""
