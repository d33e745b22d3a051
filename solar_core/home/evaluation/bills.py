"""A home's bills with and without its system, year by year."""

from dataclasses import replace

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.home.evaluation.supply import Supply, supply_at, supply_of
from solar_core.home.evaluation.years import Years
from solar_core.home.inputs.household import Household, Profile
from solar_core.home.model import Home
from solar_core.profiles.clock import HOURS
from solar_core.tariffs.bill import Bill, Charges, Escalation, SolarAccount, price_readings, settle
from solar_core.tariffs.meter import Meter, Readings, read_meter
from solar_core.tariffs.size_meter import SizeMeter

_YEARS_AT_ONCE = 16  # larger hourly arrays cost more in fresh memory pages than they save


def bill_without(home: Home, years: Years) -> Bill:
    """Shaped (..., year, month)."""
    tariff, calendar = home.without_solar, home.household.calendar
    readings = _readings(Meter.of(tariff, calendar), home.household.load, None)
    return settle(
        price_readings(readings, tariff, calendar, None), tariff, Escalation(years.growth.retail)
    )


def bill_with(home: Home, years: Years, supply: Supply) -> Bill:
    """A home whose system delivers nothing stays on the tariff that it had."""
    if not (home.kw or supply.kwh.any()):
        return bill_without(home, years)
    return settled(home, years, charges_with(home, years, supply))


def charges_with(home: Home, years: Years, supply: Supply) -> Charges:
    meter = Meter.of(home.with_solar, home.household.calendar)
    return _priced(home, years, home.kw, _readings(meter, home.household.load, supply))


def charges_by_output(home: Home, years: Years, factors: Floats) -> Charges:
    """Shaped (factor, year, month): the same panels, making that many times as much."""
    meter, sizes_kw = Meter.of(home.with_solar, home.household.calendar), home.kw * factors
    if not home.battery.kwh and (by_size := _size_meter(meter, home.household)):
        return _priced(home, years, home.kw, by_size.read(np.outer(sizes_kw, years.ageing.output)))
    supplies = (supply_of(replace(home, kw=kw), years) for kw in sizes_kw.tolist())
    each = (charges_with(home, years, supply) for supply in supplies)
    return Charges.joined([charges.map(lambda line: line[None]) for charges in each])


def charges_at(home: Home, years: Years, sizes_kw: Floats) -> Charges:
    """Shaped (size, year, month): the home with panels of each size."""
    if home.follows_prices:
        homes = (home.resized(kw).without_costs() for kw in sizes_kw.tolist())
        return Charges.joined([_planned_charges(each, years) for each in homes])
    return _charges_at(home, years, sizes_kw)


@memoize(size=256)
def _planned_charges(home: Home, years: Years) -> Charges:
    return _charges_at(home, years, np.array([home.kw]))


def _charges_at(home: Home, years: Years, sizes_kw: Floats) -> Charges:
    meter, parts = Meter.of(home.with_solar, home.household.calendar), []
    are_many = sizes_kw.size * len(years.ageing.output) > 1
    if are_many and not home.battery.kwh and (by_size := _size_meter(meter, home.household)):
        readings = by_size.read(np.outer(sizes_kw, years.ageing.output))
        return _priced(home, years, sizes_kw[:, None], readings)
    at_once = max(_YEARS_AT_ONCE // len(years.ageing.output), 1)
    for first in range(0, sizes_kw.size, at_once):
        some = sizes_kw[first : first + at_once]
        supplies = np.array([supply_at(home, years, kw) for kw in some.tolist()])
        readings = read_meter(meter, home.household.load.kwh, supplies)
        parts.append(_priced(home, years, some[:, None], readings))
    return Charges.joined(parts)


def settled(home: Home, years: Years, charges: Charges) -> Bill:
    return settle(charges, home.with_solar, years.growth, years.in_sequence)


def _priced(home: Home, years: Years, kw: Floats | float, readings: Readings) -> Charges:
    account = SolarAccount(kw, years.export, home.household.solar_per_kw.kwh)
    return price_readings(readings, home.with_solar, home.household.calendar, account)


@memoize(size=32)
def _readings(meter: Meter, load: Profile, supply: Supply | None) -> Readings:
    return read_meter(meter, load.kwh, np.zeros(HOURS) if supply is None else supply.kwh)


@memoize(size=128)
def _size_meter(meter: Meter, household: Household) -> SizeMeter | None:
    return SizeMeter.of(meter, household.load.kwh, household.solar_per_kw.kwh)
