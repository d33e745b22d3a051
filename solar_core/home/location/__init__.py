"""Where a home is: its weather and calendar, its ZIP code and the utility that serves it."""
