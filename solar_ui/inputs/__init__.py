"""The controls through which a visitor changes the scenario or chooses a view."""
