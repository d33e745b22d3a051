"""State prices, damages and tax rules, in constant dollars. Arrays are indexed by state FIPS number."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats, Ints
from solar_core.bundled import read_columns, read_rows
from solar_core.cache import memoize
from solar_core.finance.loans import annuity_payment
from solar_core.profiles.counties import state_number
from solar_core.scenario.equity_inputs import Equity

LIFE_YEARS = 20
FIRST_YEAR, LAST_YEAR = 1998, 2035
BASE_YEARS = {"paper": 2015, "today": 2023}
_YEARS = np.arange(FIRST_YEAR, LAST_YEAR + LIFE_YEARS)
_STATE_SLOTS = 57


@dataclass(frozen=True, eq=False)
class StateRates:
    """NaN where a figure is not published."""

    retail: Floats  # (business or home, state, year from FIRST_YEAR), per kWh
    co2_tonnes_per_kwh: Floats
    air_per_kwh: Floats


def to_base_dollars(year: Ints | int, base_year: int) -> Floats:
    """The deflator ends in 2023; later dollars count as those of 2023."""
    table = read_columns("published/deflator.csv")
    return np.asarray(
        np.interp(base_year, table["year"], table["index"])
        / np.interp(year, table["year"], table["index"])
    )


@memoize(size=2)
def state_rates(base_year: int) -> StateRates:
    """Real prices are straight between the published years, and level before them and after the base year."""
    retail = np.full((2, _STATE_SLOTS, _YEARS.size), np.nan)
    co2, air = np.full((2, _STATE_SLOTS), np.nan)
    known, years = np.array([2006, 2015, 2023]), np.minimum(_YEARS, base_year)
    for row in read_rows("published/states.csv"):
        state = state_number(row["state"])
        homes = [float(row[f"homes_{year}_cents"]) for year in known]
        business = [float(row[f"business_{year}_cents"]) for year in known[1:]]
        business.insert(
            0, business[0] * homes[0] / homes[1]
        )  # no 2006 figure: it moves with homes'
        for segment, cents in enumerate((business, homes)):
            retail[segment, state] = np.interp(
                years, known, np.array(cents) / 100 * to_base_dollars(known, base_year)
            )
        if row["co2_kg_mwh"]:
            co2[state] = float(row["co2_kg_mwh"]) / 1e6
            air[state] = float(row["air_2010_usd_mwh"]) / 1000 * to_base_dollars(2010, base_year)
    return StateRates(retail, co2, air)


def credit_rate(equity: Equity, year: Ints, is_home: np.ndarray) -> Floats:
    """30% from 2006, 26% in 2020 and 2021, and nothing for homes after 2025."""
    if equity.tax_credit is not None:
        return np.where(year >= 2006, equity.tax_credit, 0.0)
    return np.select(
        [year < 2006, is_home & (year > 2025), np.isin(year, (2020, 2021))], [0, 0, 0.26], 0.3
    )


def year_weights(equity: Equity) -> Floats:
    """(install year, year): 1 for each past year of a system's life, discounted for each future one."""
    installed = np.arange(FIRST_YEAR, LAST_YEAR + 1)[:, None]
    is_running = (installed <= _YEARS) & (installed + LIFE_YEARS > _YEARS)
    # A system newer than the base year is valued at its own install year, as its price is.
    ahead = np.maximum(_YEARS - np.maximum(installed, BASE_YEARS[equity.prices]), 0)
    return np.asarray(is_running * (1 + equity.discount_rate) ** -ahead)


def annuity(equity: Equity) -> float:
    """The yearly payment that spreads 1 over a system's life: equation 7."""
    return annuity_payment(equity.discount_rate, LIFE_YEARS)
