"""All of a utility's homes: who they are, how they take up solar, and the costs that they avoid."""

from solar_core.territory.avoided_costs import NO_GRID_PRICES

__all__ = ["NO_GRID_PRICES"]
