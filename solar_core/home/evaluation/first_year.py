"""A home's first year alone, which is the same as that of its whole life."""

from dataclasses import dataclass

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.home.evaluation.bills import bill_with, bill_without
from solar_core.home.evaluation.supply import Supply, supply_of, supply_without_foresight
from solar_core.home.evaluation.years import Years, years_of
from solar_core.home.model import Home
from solar_core.tariffs.bill import Bill


@dataclass(frozen=True, eq=False)
class FirstYear:
    supply_kwh: Floats  # by hour: solar output, plus the battery's net discharge
    bill_without: Bill
    bill_with: Bill


def first_year(home: Home) -> FirstYear:
    return _first_year(home.without_costs())


@memoize(size=128)
def _first_year(home: Home) -> FirstYear:
    years = years_of(home, 1)
    return _with_bills(home, years, supply_of(home, years))


def first_year_without_foresight(home: Home) -> FirstYear:
    """With a battery that follows prices forecasting each day by the one before."""
    if not home.follows_prices:
        return first_year(home)
    years = years_of(home, 1)
    return _with_bills(home, years, supply_without_foresight(home, years))


def _with_bills(home: Home, years: Years, supply: Supply) -> FirstYear:
    return FirstYear(supply.kwh[0], bill_without(home, years), bill_with(home, years, supply))
