"""The bills of a side of a home, year by year, and the savings between the two sides."""

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.home.components import Profile, Side, total_load_kwh
from solar_core.home.evaluation.supply import Supply, supply_of, supply_once
from solar_core.home.evaluation.years import Years
from solar_core.profiles.clock import HOURS
from solar_core.tariffs.bill import Bill, Charges, Escalation, SolarAccount, price_readings, settle
from solar_core.tariffs.meter import Meter, Readings, read_meter
from solar_core.tariffs.size_meter import SizeMeter, can_read_by_size

_YEARS_AT_ONCE = 16  # Larger hourly arrays cost more in fresh memory pages than they save.
_LONG_PLAN_YEARS = 8


def bill_of(side: Side, years: Years, supply: Supply | None = None) -> Bill:
    """Return one side's bills, shaped (..., year, month), with its own supply unless given one."""
    if side.has_equipment:
        return settled(side, years, charges_of(side, years, supply or supply_of(side, years)))
    readings = _readings(Meter.of(side.tariff, side.calendar), side.loads, None)
    charges = price_readings(readings, side.tariff, side.calendar, None)
    return settle(charges, side.tariff, Escalation(years.growth.retail))


def baseline_bill(baseline: Side, years: Years) -> Bill:
    return bill_of(baseline, years.of_baseline)


def proposal_bill(baseline: Side, proposal: Side, years: Years, supply: Supply) -> Bill:
    """Return the proposal's bills. A home that gains no supply stays on the plan that it had."""
    if not proposal.arrays[-1].kw:
        before = supply_of(baseline, years.of_baseline).kwh if baseline.has_equipment else 0.0
        if np.allclose(supply.kwh, before, rtol=0, atol=1e-12):
            return baseline_bill(baseline, years)
    return bill_of(proposal, years, supply)


def charges_of(side: Side, years: Years, supply: Supply) -> Charges:
    meter = Meter.of(side.tariff, side.calendar)
    return priced(side, years, side.kw, _readings(meter, side.loads, supply))


def charges_by_output(side: Side, years: Years, factors: Floats) -> Charges:
    """Return the charges by (factor, year, month) if the new panels make that many times as much."""
    sizes_kw = side.arrays[-1].kw * factors
    if by_size := _size_meter_of(side):
        return priced(side, years, side.kw, by_size.read(np.outer(sizes_kw, years.ageing.outputs)))
    supplies = (supply_of(side.resized(kw), years) for kw in sizes_kw.tolist())
    return Charges.stacked([charges_of(side, years, supply) for supply in supplies])


def charges_at(side: Side, years: Years, sizes_kw: Floats) -> Charges:
    """Return the charges by (size, year, month) with new panels of each size."""
    if side.follows_prices or len(side.arrays) > 1:
        return Charges.stacked(
            [_charges_of_one(side.resized(kw), years) for kw in sizes_kw.tolist()]
        )
    are_many = sizes_kw.size * len(years.ageing) > 1
    if are_many and (by_size := _size_meter_of(side)):
        readings = by_size.read(np.outer(sizes_kw, years.ageing.outputs))
        return priced(side, years, sizes_kw[:, None], readings)
    meter, parts = Meter.of(side.tariff, side.calendar), []
    at_once = max(_YEARS_AT_ONCE // len(years.ageing), 1)
    for first in range(0, sizes_kw.size, at_once):
        some = sizes_kw[first : first + at_once]
        supplies = np.array([supply_once(side.resized(kw), years) for kw in some.tolist()])
        parts.append(priced(side, years, some[:, None], read_meter(meter, side.load_kwh, supplies)))
    return Charges.joined(parts)


def priced(side: Side, years: Years, kw: Floats | float, readings: Readings) -> Charges:
    """Price the meter readings of a side that has `kw` of panels in all, at first-year prices."""
    account = SolarAccount(kw, years.export, side.output_shape)
    return price_readings(readings, side.tariff, side.calendar, account)


def settled(side: Side, years: Years, charges: Charges) -> Bill:
    return settle(charges, side.tariff, years.growth, years.in_sequence)


@memoize(size=256)
def _charges_of_one(side: Side, years: Years) -> Charges:
    # A long plan is dear to make, and the projection of the size that wins will need it again.
    is_kept = len(years) >= _LONG_PLAN_YEARS
    supply_kwh = supply_of(side, years).kwh if is_kept else supply_once(side, years)
    readings = read_meter(Meter.of(side.tariff, side.calendar), side.load_kwh, supply_kwh)
    return priced(side, years, side.kw, readings)


@memoize(size=32)
def _readings(meter: Meter, loads: tuple[Profile, ...], supply: Supply | None) -> Readings:
    supply_kwh = np.zeros(HOURS) if supply is None else supply.kwh
    return read_meter(meter, total_load_kwh(loads), supply_kwh)


def _size_meter_of(side: Side) -> SizeMeter | None:
    if not (side.has_one_array_only and can_read_by_size(side.tariff)):
        return None
    meter = Meter.of(side.tariff, side.calendar)
    return _size_meter(meter, side.loads, side.arrays[0].output_per_kw)


@memoize(size=128)
def _size_meter(meter: Meter, loads: tuple[Profile, ...], output: Profile) -> SizeMeter | None:
    return SizeMeter.of(meter, total_load_kwh(loads), output.kwh)
