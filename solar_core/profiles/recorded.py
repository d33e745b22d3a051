"""Bundled profiles that are not simulated.

They are metered homes in Fontana, California, the BDEW standard load profile, and the seasonal days
of Comello and Reichelstein (2016).
"""

from datetime import date

import numpy as np

from solar_core.arrays import Floats
from solar_core.bundled import read_columns
from solar_core.cache import memoize
from solar_core.profiles.clock import (
    DAYS,
    HOUR_OF_DAY,
    MONTH_OF_HOUR,
    Calendar,
    clock_time,
    on_calendar,
)

METERED_HOMES = tuple(f"fontana-{n:02}" for n in (1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 13, 16, 17))
METERED_CALENDAR = Calendar(
    time_zone="America/Los_Angeles", clock="local", ends_on=date(2017, 7, 31)
)
# Comello and Reichelstein (2016), Tables A.3-A.8.
PAPER_SUMMER_MONTHS = {"los-angeles": (6, 9), "las-vegas": (6, 9), "honolulu": (5, 10)}
PAPER_SOLAR = tuple(f"comello-{city}" for city in PAPER_SUMMER_MONTHS)
PAPER_HOMES = tuple(f"{city}-{size}" for city in PAPER_SOLAR for size in ("small", "mid", "large"))


@memoize(size=64)
def metered_home(home_id: str, calendar: Calendar) -> tuple[Floats, Floats]:
    """Return a Fontana home's hourly load in kWh and solar output in kWh per kW.

    Both come from the same days, which are moved to match the weekdays of `calendar`.
    """
    load, solar = (
        read_columns(f"loads/fontana-{name}.csv.gz")[home_id] / 1000 for name in ("load", "solar")
    )
    return on_calendar(load, METERED_CALENDAR, calendar), on_calendar(
        solar, METERED_CALENDAR, calendar
    )


@memoize(size=16)
def european_home_kwh(calendar: Calendar) -> Floats:
    """Return the hourly BDEW H25 standard household load profile, scaled to 3,500 kWh a year."""
    table = read_columns("loads/bdew-h25.csv")
    clock = clock_time(calendar)
    row = 24 * MONTH_OF_HOUR + clock.hour
    shape = np.select(
        [clock.weekday == 5, clock.is_day_off],
        [table["saturday"][row], table["sunday"][row]],
        table["workday"][row],
    )
    # BDEW's polynomial in the day of the year gives the shape its seasons.
    day = np.repeat(np.arange(1, DAYS + 1), 24)
    load: Floats = shape * np.polyval([-3.92e-10, 3.2e-7, -7.02e-5, 2.1e-3, 1.24], day)
    return load * (3500 / float(load.sum()))


@memoize(size=16)
def paper_days(profile_id: str) -> Floats:
    """Return an hourly year that repeats a summer and a winter day of Comello and Reichelstein.

    The values are in kWh for one of `PAPER_HOMES`, and in kWh per kW for one of `PAPER_SOLAR`.
    """
    table = read_columns("published/comello-days.csv")
    first, last = next(m for city, m in PAPER_SUMMER_MONTHS.items() if city in profile_id)
    is_summer = np.isin(MONTH_OF_HOUR + 1, range(first, last + 1))
    summer, winter = (table[f"{profile_id}-{name}"][HOUR_OF_DAY] for name in ("summer", "winter"))
    return np.where(is_summer, summer, winter)
