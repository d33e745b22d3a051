"""The bills of a territory's homes: without solar, and with each of several systems.

Meters are read once and kept, so that a new price is only priced and settled.
"""

from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.finance.cashflow import by_year, discount_factors
from solar_core.home.evaluation.supply import supply_once
from solar_core.home.evaluation.years import Years, spread_over_life, typical_years, years_of
from solar_core.home.inputs.resolve import for_household
from solar_core.home.model import Home
from solar_core.profiles.clock import HOURS
from solar_core.tariffs.bill import Bill, Charges, Escalation, SolarAccount, price_readings, settle
from solar_core.tariffs.meter import Meter, Readings, read_meter
from solar_core.tariffs.model import Tariff
from solar_core.territory.avoided_costs import AvoidedCosts
from solar_core.territory.population import Population

# After the first year, the life is billed as this many runs of years.
_RUNS = 2


@dataclass(frozen=True)
class Offer:
    """What a rule offers to every home. The household, size and battery of `home` are stand-ins."""

    home: Home
    # The terms for which a battery that follows prices is planned.
    planned_for: Home
    # By income group: its fixed charge less the tariff's.
    extra_fixed_monthly: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Systems:
    kw: Floats  # (owned house, system)
    battery_kwh: Floats  # (system,)


@dataclass(frozen=True, eq=False)
class Effects:
    """By (owned house, system, ...)."""

    savings: Floats  # (year, month): on the whole bill
    tax_savings: Floats  # (year,): the part that is tax on the bill
    avoided: Floats  # (year, part): at first-year avoided costs
    import_kwh: Floats
    peak_kw: Floats


@dataclass(frozen=True, eq=False)
class _Metered:
    readings: tuple[Readings, ...]
    avoided: Floats
    import_kwh: Floats
    peak_kw: Floats


def bills_without_solar(
    population: Population,
    tariff: Tariff,
    extra_fixed_monthly: tuple[float, ...],
    retail_growth: Floats,
) -> Bill:
    """Shaped (home, year, month), with a year for each price level."""
    calendar = population.households[0].calendar
    readings = _unaided_readings(population, Meter.of(tariff, calendar))
    charges = price_readings(readings, tariff, calendar, None)
    return settle(
        _graduated(charges, population, extra_fixed_monthly), tariff, Escalation(retail_growth)
    )


def effects_of(
    systems: Systems, population: Population, offer: Offer, avoided: AvoidedCosts
) -> Effects:
    home, tariff = offer.home, offer.home.proposal.tariff
    calendar, years = home.calendar, years_of(home)
    weights = by_year(discount_factors(home.terms))[1:]
    members, typical = typical_years(years, weights, _RUNS)
    _, planned = typical_years(years_of(offer.planned_for), weights, _RUNS)
    read = _metered_offers if systems.battery_kwh.size > 1 else _metered_alone
    meter = Meter.of(tariff, calendar)
    metered = read(systems, population, offer.planned_for, planned, meter, avoided)

    priced = [
        price_readings(
            readings,
            tariff,
            calendar,
            SolarAccount(kw[:, None], typical.export, household.solar_per_kw.kwh),
        )
        for readings, kw, household in zip(
            metered.readings, systems.kw, population.builders, strict=True
        )
    ]
    charges = Charges.joined(priced).map(
        lambda line: line.reshape(*systems.kw.shape, *line.shape[1:])
    )
    charges = _graduated(charges, population, offer.extra_fixed_monthly)
    after = settle(charges, tariff, typical.growth, typical.in_sequence)
    before = bills_without_solar(
        population,
        home.baseline.tariff,
        offer.extra_fixed_monthly,
        np.asarray(typical.growth.retail),
    )
    count, by_bill = len(systems.kw), spread_over_life(years, members, weights)
    by_output = members.T * years.output[:, None] / typical.output
    return Effects(
        by_bill @ (before.total[:count, None] - after.total),
        (before.tax[:count, None] - after.tax).sum(axis=-1) @ by_bill.T,
        by_output @ metered.avoided,
        metered.import_kwh,
        metered.peak_kw,
    )


def _graduated(charges: Charges, population: Population, extra: tuple[float, ...]) -> Charges:
    if not any(extra):
        return charges
    by_home = np.array(extra)[population.income_group[: len(charges.fixed)]]
    return replace(charges, fixed=(charges.fixed.T + by_home).T)


@memoize(size=12)
def _unaided_readings(population: Population, meter: Meter) -> Readings:
    return read_meter(meter, population.loads_kwh[:, None], np.zeros(HOURS))


def _metered(
    systems: Systems,
    population: Population,
    template: Home,
    years: Years,
    meter: Meter,
    avoided: AvoidedCosts,
) -> _Metered:
    readings, values, imports = [], [], []
    for household, sizes_kw in zip(population.builders, systems.kw.tolist(), strict=True):
        side, load_kwh = for_household(template, household).proposal, household.load.kwh
        supply = np.empty((len(sizes_kw), len(years), HOURS))
        for row, kw, kwh in zip(supply, sizes_kw, systems.battery_kwh.tolist(), strict=True):
            row[:] = supply_once(side.with_battery(kwh=kwh).resized(kw), years)
        readings.append(read_meter(meter, load_kwh, supply))
        values.append(supply @ avoided.hourly.T)
        bought = np.maximum(load_kwh - supply[:, 0], 0)
        imports.append((bought.sum(axis=-1), bought.max(axis=-1)))
    return _Metered(tuple(readings), np.array(values), *np.swapaxes(imports, 0, 1))


# A territory's offers take about 45 MB, so few are kept.
_metered_offers = memoize(size=4)(_metered)
_metered_alone = memoize(size=12)(_metered)
