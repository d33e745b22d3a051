"""The 8,760-hour year: its clock, weather, solar output and household load."""

from solar_core.profiles.clock import MONTH_NAMES, monthly_sums
from solar_core.profiles.counties import area_names, state_codes

__all__ = ["MONTH_NAMES", "area_names", "monthly_sums", "state_codes"]
