"""When a price applies: months, days and clock hours, written as people write them."""

import re
from typing import Literal

import numpy as np
from pydantic import field_validator

from solar_core.arrays import Bools, Floats, Ints
from solar_core.errors import quoted
from solar_core.profiles.clock import MONTH_NAMES, MONTH_OF_HOUR, Calendar, clock_time
from solar_core.records import Record

_MONTH_NUMBERS = {name.lower(): number for number, name in enumerate(MONTH_NAMES, 1)}


class Window(Record):
    """The months, days and clock hours in which a price applies.

    Months "6-9" or "Oct-May" include both ends; hours "16-21" run from 16:00 to 21:00.
    """

    months: str = "1-12"
    days: Literal["all", "weekdays", "weekends"] = "all"
    hours: str = "0-24"

    @field_validator("months")
    @classmethod
    def _check_months(cls, text: str) -> str:
        _months(text)
        return text

    @field_validator("hours")
    @classmethod
    def _check_hours(cls, text: str) -> str:
        _hours(text)
        return text

    def grid(self) -> Bools:
        """Return a mask of the window, shaped (month, workday or day off, clock hour)."""
        days = np.array([self.days != "weekends", self.days != "weekdays"])
        return np.asarray(_months(self.months)[:, None, None] & days[:, None] & _hours(self.hours))


def grid_cell_of_hour(calendar: Calendar) -> Ints:
    """Return each hour's index in a flattened window grid. Holidays count as weekends."""
    clock = clock_time(calendar)
    cell: Ints = 48 * MONTH_OF_HOUR + 24 * clock.is_day_off + clock.hour
    return cell


def over_the_year(grid: Floats, calendar: Calendar) -> Floats:
    """Spread values given by month, day type and clock hour over the 8,760 hours."""
    return grid.reshape(*grid.shape[:-3], -1)[..., grid_cell_of_hour(calendar)]


def _spans(text: str) -> list[list[str]]:
    return [re.split(r"\s*[-\u2013]\s*", span.strip()) for span in text.lower().split(",")]


def _months(text: str) -> Bools:
    chosen = np.zeros(12, dtype=bool)
    for span in _spans(text):
        ends = [int(end) if end.isdecimal() else _MONTH_NUMBERS.get(end[:3], 0) for end in span]
        if len(ends) > 2 or not all(1 <= end <= 12 for end in ends):
            raise ValueError(f"write months as 6-9, Oct-May or 1,2,12, not {quoted(text)}")
        chosen[(ends[0] - 1 + np.arange((ends[-1] - ends[0]) % 12 + 1)) % 12] = True
    return chosen


def _hours(text: str) -> Bools:
    chosen = np.zeros(24, dtype=bool)
    for span in _spans(text):
        ends = [int(end) for end in span if end.isdecimal() and int(end) <= 24]
        if len(span) != 2 or len(ends) != 2 or ends[0] == ends[1]:
            raise ValueError(f"write hours as 16-21, 21-9 or 15-16,21-24, not {quoted(text)}")
        chosen[(ends[0] + np.arange((ends[1] - ends[0] - 1) % 24 + 1)) % 24] = True
    return chosen
