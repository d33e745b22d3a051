"""Putting a weather file's rows in the order of a year from 1 January."""

import numpy as np

from solar_core.arrays import Floats, Ints
from solar_core.profiles.clock import DAYS, MONTH_START_HOUR
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.numbers import to_numbers
from solar_core.readers.parsing.stamps import read_stamps
from solar_core.readers.parsing.text import Rows, cells_of

_FEB_29 = 229
_FEB_29_IN_A_LEAP_YEAR = 59


def rows_of_the_year(body: Rows, names: list[str], an_hour: int, log: Log) -> Ints:
    """Return the row indices that put a weather file in order from 1 January, for 365 days.

    The file may start on any day and may run backwards. `an_hour` is the number of rows per hour.
    """
    order, a_day = np.arange(len(body)), 24 * an_hour
    dates = _months_and_days(body, names)
    is_dated = np.isfinite(dates).mean() > 0.98
    if is_dated and (np.diff(dates) < 0).sum() > (np.diff(dates) > 0).sum():
        order = order[::-1]
    if order.size > DAYS * a_day:
        log.warn("29 February is left out.")
        leap = np.flatnonzero(dates[order] == _FEB_29)
        first = leap[0] // a_day * a_day if leap.size else _FEB_29_IN_A_LEAP_YEAR * a_day
        first = leap[0] if leap.size == a_day and "hour" in names else first
        order = np.delete(order, slice(min(first, DAYS * a_day), min(first, DAYS * a_day) + a_day))
    if not (is_dated and np.isfinite(dates[order[0]])):
        log.warn("Its dates cannot be read, so its first row is taken as the start of 1 January.")
        return order
    month, day = divmod(int(dates[order[0]]), 100)
    first_hour = int(MONTH_START_HOUR[month - 1]) + 24 * (day - 1)
    if "hour" in names:
        hours = to_numbers(cells_of(body, names.index("hour")), ".")
        first_hour += int(np.nan_to_num(hours[order[0]] - np.nan_to_num(hours, nan=24).min()) % 24)
    order = np.roll(order, first_hour * an_hour)
    at_noon = dates[order[a_day // 2 :: a_day]]
    if (np.diff(at_noon) < 0).sum() > 1:
        log.warn("Its days are not in the order of one year, but are used in the order given.")
    return order


def _months_and_days(body: Rows, names: list[str]) -> Floats:
    """Return each row's date as 100 times the month plus the day, or NaN if it has none."""
    if {"month", "day"} <= set(names):
        month, day = (
            to_numbers(cells_of(body, names.index(name)), ".") for name in ("month", "day")
        )
    else:
        days = read_stamps(cells_of(body, 0), Log()).day
        dates = np.nan_to_num(days).astype("datetime64[D]")
        months = dates.astype("datetime64[M]")
        month, day = months.astype(int) % 12 + 1 + 0 * days, (dates - months).astype(float) + 1
    return np.where(
        (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31),
        100 * (month // 1) + day // 1,
        np.nan,
    )
