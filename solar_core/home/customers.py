"""Many homes without solar, which stand for the customers from whom a utility raises its revenue."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from solar_core.arrays import Bools, Floats, Ints
from solar_core.cache import memoize
from solar_core.home.components import Profile, total_load_kwh
from solar_core.profiles.clock import HOURS, Calendar
from solar_core.tariffs.bill import Bill, Escalation, price_readings, settle
from solar_core.tariffs.meter import Meter, Readings, read_meter
from solar_core.tariffs.model import Tariff

# These are under 80% of the median income, 80 to 120%, and over 120%.
INCOME_GROUPS = ("Low income", "Middle income", "High income")
LOW_INCOME, MIDDLE_INCOME = 0, 1

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Customers:
    loads_kwh: Floats  # (customer, hour)
    homes: Floats  # the number that each stands for
    income_group: Ints
    calendar: Calendar

    def bills(self, by_income: Sequence[Tariff], retail_growth: Floats) -> Bill:
        """Return bills by (customer, year, month), with a year for each price level."""
        lines: list[Floats] = []
        for tariff, is_on_it in alike(by_income, self.income_group):
            readings = _readings(self, Meter.of(tariff, self.calendar))
            charges = price_readings(readings, tariff, self.calendar, None)
            new = list(vars(settle(charges, tariff, Escalation(retail_growth))).values())
            mask = is_on_it[:, None, None]
            lines = [np.where(mask, *pair) for pair in zip(new, lines, strict=False)] or new
        return Bill(*lines)

    def revenue(self, by_income: Sequence[Tariff]) -> float:
        """Return what all the homes pay in the first year, before tax."""
        bill = self.bills(by_income, np.ones(1))
        return float(self.homes @ (bill.total - bill.tax).sum(axis=(1, 2)))


@memoize(size=16)
def one_customer(loads: tuple[Profile, ...], calendar: Calendar) -> Customers:
    """Return a single home, which is taken to have a middle income."""
    return Customers(total_load_kwh(loads)[None], np.ones(1), np.array([MIDDLE_INCOME]), calendar)


def alike(by_income: Sequence[T], income_group: Ints) -> Iterator[tuple[T, Bools]]:
    """Yield each distinct item that some home's income group has, with a mask of those homes."""
    for item in dict.fromkeys(by_income):
        has_it = np.array([each == item for each in by_income])[income_group]
        if has_it.any():
            yield item, has_it


@memoize(size=24)
def _readings(customers: Customers, meter: Meter) -> Readings:
    return read_meter(meter, customers.loads_kwh[:, None], np.zeros(HOURS))
