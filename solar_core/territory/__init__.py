"""A utility's residential customers: their loads, their adoption of solar and avoided costs."""

from solar_core.territory.avoided_costs import NO_GRID_PRICES

__all__ = ["NO_GRID_PRICES"]
