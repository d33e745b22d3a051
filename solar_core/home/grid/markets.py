"""A year of wholesale prices, and the peak price that spreads a capacity cost over it."""

from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats, Ints, ratio
from solar_core.bundled import read_columns
from solar_core.cache import memoize
from solar_core.errors import InputError
from solar_core.home.inputs.time_series import prices_from
from solar_core.home.location.place import Place
from solar_core.profiles.clock import HOURS, Calendar
from solar_core.provenance import Provenance
from solar_core.scenario import Scenario
from solar_core.scenario.battery_inputs import AVOIDED_COSTS, MARKET_NAMES, Market
from solar_core.tariffs.windows import over_the_year

AVOIDED_COST_YEARS = range(2026, 2046)
_ASSUMED_CALIFORNIA_PRICE = 0.035
_PACIFIC = "America/Los_Angeles"
_CENTRAL = "America/Chicago"
# Each historical market has a state, a year, a calendar and a source.
_HISTORY = {
    "california-2015": (
        "CA",
        2015,
        Calendar(3, _PACIFIC, "local"),
        "The 2015 hourly shape at a California node (Iron Mountain); its level is an assumption.",
    ),
    "ercot-2021": (
        "TX",
        2021,
        Calendar(4, _CENTRAL, "local"),
        "ERCOT day-ahead hub average, 2021. February's storm dominates the year.",
    ),
    "ercot-2022": (
        "TX",
        2022,
        Calendar(5, _CENTRAL, "local"),
        "ERCOT day-ahead hub average, 2022.",
    ),
}


@dataclass(frozen=True, eq=False)
class MarketYear:
    name: str
    calendar: Calendar
    energy: Floats
    # This is set if the source prices capacity itself, so that no peak adder is needed.
    capacity: Floats | None
    origin: Provenance
    notes: tuple[str, ...] = ()
    # The state and year are None for a user's file.
    state: str | None = None
    year: int | None = None
    is_level_assumed: bool = False

    def caveat(self, where: Place) -> str:
        """Return a sentence that says which prices these are, to show beside a grid value."""
        if self.state is None:
            return "At the prices in your file."
        others = ["region"] * (self.state != where.state) + ["year"] * (
            self.year != AVOIDED_COST_YEARS[0]
        )
        whose = f": another {' and '.join(others)}" * bool(others)
        level = (
            f", scaled to an assumed {100 * _ASSUMED_CALIFORNIA_PRICE:g}¢" * self.is_level_assumed
        )
        dollars = ", in US dollars" * (where.country != "US")
        return f"At grid prices from {self.name}{whose}{level}{dollars}."


def market_currency(scenario: Scenario) -> str:
    """Return the currency of `market.*` and of all values at its prices. Nothing is converted."""
    return "USD" if scenario.market.file is None else scenario.currency.code


@memoize(size=48)
def market_year(market: Market, where: Place) -> MarketYear:
    """Return a market's hourly prices on its own calendar. An undated file takes the place's."""
    if market.file is not None:
        read = prices_from(market.file, where)
        notes = read.notes + ("The file prices capacity itself, so no peak adder is used.",) * (
            read.capacity is not None
        )
        origin = Provenance("Prices", "yours", "From your file.")
        year = MarketYear(
            "your price file", read.calendar, read.energy, read.capacity, origin, notes
        )
    elif market.id == AVOIDED_COSTS:
        year = _avoided_costs(market.year)
    else:
        state, number, own_calendar, text = _HISTORY[str(market.id)]
        level = _ASSUMED_CALIFORNIA_PRICE if market.id == "california-2015" else 1.0
        prices = level * read_columns("prices/markets.csv.gz")[str(market.id)]
        year = MarketYear(
            MARKET_NAMES[str(market.id)],
            own_calendar,
            prices,
            None,
            Provenance("Prices", "measured", text),
            state=state,
            year=number,
            is_level_assumed=level != 1 and market.average_price is None,
        )
    if market.average_price is None:
        return year
    if year.energy.mean() <= 0:
        raise InputError(
            "market.average_price cannot scale prices whose own average is not above zero."
        )
    return replace(year, energy=year.energy * (market.average_price / float(year.energy.mean())))


def top_hours(load: Floats, count: int) -> Ints:
    return np.argsort(-load, kind="stable")[:count]


def peak_price(system_load: Floats, count: int, cost_per_kw_year: float) -> Floats:
    """Return hourly prices per kWh that spread the capacity cost over the top hours, by load."""
    price, top = np.zeros(HOURS), top_hours(system_load, count)
    price[top] = cost_per_kw_year * ratio(system_load[top], system_load[top].sum())
    return price


def marginal_co2_kg_per_kwh() -> Floats:
    """Return the hourly marginal CO₂ emission rate in PG&E's area in 2020."""
    return read_columns("prices/california-co2-2020.csv.gz")["kg_per_kwh"]


def _avoided_costs(year: int) -> MarketYear:
    calendar = Calendar(3, _PACIFIC, "local", "us")
    grid = read_columns("tariffs/pge-nbt-2026.csv.gz")[str(year)].reshape(12, 2, 24)
    text = f"California's avoided costs for {year}, a forecast by month, day type and hour (PG&E, 2026)."
    note = (
        "Avoided costs already hold the value of capacity: no peak adder is used, and all value "
        "shows as energy."
    )
    return MarketYear(
        f"California's avoided costs for {year}",
        calendar,
        over_the_year(grid, calendar),
        np.zeros(HOURS),
        Provenance("Prices", "modelled", text),
        (note,),
        "CA",
        year,
    )
