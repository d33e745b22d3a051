"""What a home's panels and battery deliver in every hour of every year."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.describe import changed
from solar_core.home.evaluation.battery import (
    aged_storage,
    follow_prices,
    follow_prices_without_foresight,
)
from solar_core.home.evaluation.piecewise_bill import BilledYear
from solar_core.home.evaluation.years import Ageing, Years
from solar_core.home.inputs.household import Household
from solar_core.home.model import Home
from solar_core.scenario.battery_inputs import Battery
from solar_core.storage.column_generation import DispatchPlan
from solar_core.storage.dispatch import self_consumption
from solar_core.tariffs.bill import SolarAccount
from solar_core.tariffs.model import Tariff

# The solver releases the GIL, but the steps between its calls do not.
_THREADS = min(os.cpu_count() or 1, 2)
_NO_BATTERY = Battery()


@dataclass(frozen=True, eq=False)
class Supply:
    """Shaped (year, hour), with a single year where none differs."""

    kwh: Floats


def supply_of(home: Home, years: Years) -> Supply:
    """Cached, and by no more than it depends on: a price slider never runs self-use again."""
    household, battery = home.household, _unpriced(home.battery)
    if home.follows_prices:
        return _on_prices(household, home.kw, battery, home.with_solar, years)
    return _cached_self_use(household, home.kw, battery, years.ageing)


def supply_at(home: Home, years: Years, kw: float) -> Floats:
    """With other panels, for searches over sizes. Only a whole life's plan is dear enough to keep."""
    if home.follows_prices and len(years) == home.terms.finance.years:
        return supply_of(home.resized(kw), years).kwh
    if home.follows_prices:
        return _following_prices(home.household, kw, home.battery, home.with_solar, years)
    return _self_use(home.household, kw, home.battery, years.ageing)


def supply_without_foresight(home: Home, years: Years) -> Supply:
    """In the first year, with a battery that follows prices."""
    household, battery = home.household, _unpriced(home.battery)
    return _without_foresight(household, home.kw, battery, home.with_solar, years)


def _unpriced(battery: Battery) -> Battery:
    return (
        changed(battery, price_per_kwh=0.0, replacement_share=0.0) if battery.kwh else _NO_BATTERY
    )


def _self_use(household: Household, kw: float, battery: Battery, ageing: Ageing) -> Floats:
    kwh = np.outer(kw * np.array(ageing.output), household.solar_per_kw.kwh)
    if battery.kwh:
        for year, share in zip(kwh, ageing.capacity, strict=True):
            year += self_consumption(aged_storage(battery, share), household.load.kwh - year)
    return kwh


def _following_prices(
    household: Household, kw: float, battery: Battery, tariff: Tariff, years: Years
) -> Floats:
    # A lone year's plan is kept, as the controller without foresight needs its prices.
    plan_of = _kept_plan if len(years) == 1 else _plan

    def run(index: int) -> Floats:
        solar_kwh = kw * years.output[index] * household.solar_per_kw.kwh
        plan = plan_of(household, kw, battery, tariff, years, index)
        return np.asarray(solar_kwh + plan.discharge_kwh)

    if len(years) == 1:
        return run(0)[None]
    with ThreadPoolExecutor(_THREADS) as solvers:
        return np.array(list(solvers.map(run, range(len(years)))))


def _plan(
    household: Household, kw: float, battery: Battery, tariff: Tariff, years: Years, index: int
) -> DispatchPlan:
    solar_kwh = kw * years.output[index] * household.solar_per_kw.kwh
    year = _billed_year(household, kw, tariff, years, index)
    return follow_prices(battery, aged_storage(battery, years.capacity[index]), year, solar_kwh)


_kept_plan = memoize(size=16)(_plan)


def _billed_year(
    household: Household, kw: float, tariff: Tariff, years: Years, index: int
) -> BilledYear:
    account = SolarAccount(kw, years.export.of_year(index), household.solar_per_kw.kwh)
    is_first = years.in_sequence and index == 0
    return BilledYear(tariff, household, account, years.growth_in(index), is_first)


@memoize(size=24)
def _cached_self_use(household: Household, kw: float, battery: Battery, ageing: Ageing) -> Supply:
    return Supply(_self_use(household, kw, battery, ageing))


@memoize(size=24)
def _on_prices(
    household: Household, kw: float, battery: Battery, tariff: Tariff, years: Years
) -> Supply:
    return Supply(_following_prices(household, kw, battery, tariff, years))


@memoize(size=16)
def _without_foresight(
    household: Household, kw: float, battery: Battery, tariff: Tariff, years: Years
) -> Supply:
    solar_kwh, year = kw * household.solar_per_kw.kwh, _billed_year(household, kw, tariff, years, 0)
    prices = _kept_plan(household, kw, battery, tariff, years, 0).prices
    discharge = follow_prices_without_foresight(
        battery, aged_storage(battery, 1.0), year, solar_kwh, prices
    )
    return Supply((solar_kwh + discharge)[None])
