"""The one way in which a home's battery is run through a year."""

import math
from dataclasses import replace

import numpy as np

from solar_core.arrays import Floats
from solar_core.finance.terms import StorageCost
from solar_core.home.bill_outline import BilledYear, outline_of
from solar_core.profiles.clock import DAYS
from solar_core.scenario.battery_inputs import Battery
from solar_core.storage.dispatch import GridRules, Storage, self_consumption, without_foresight
from solar_core.storage.planning import Plan, cheapest
from solar_core.tariffs.bill import Bill, price_readings, settle
from solar_core.tariffs.meter import Meter, read_meter

_MOST_OUTLINES = 4
# A plan is good enough when less than this much a year, per kWh of storage, is left to gain.
_WITHIN_PER_KWH = 0.02


def storage_of(battery: Battery, kwh: float) -> Storage:
    usable_kwh = kwh * (battery.highest_charge - battery.lowest_charge)
    return Storage(usable_kwh, kwh / battery.hours, battery.efficiency)


def usual_battery_kwh(share_of_a_day: float, solar_kwh: Floats, load_kwh: Floats) -> float:
    """The battery study's rule: a share of a day's solar or, with none, of a day's use."""
    return share_of_a_day * float(solar_kwh.sum() or load_kwh.sum()) / DAYS


def aged_storage(battery: Battery, capacity_share: float) -> Storage:
    new = storage_of(battery, battery.kwh or 0.0)
    return replace(new, usable_kwh=new.usable_kwh * capacity_share, starts_full=False)


def storage_cost(battery: Battery) -> StorageCost:
    price = (battery.kwh or 0.0) * battery.price_per_kwh
    return StorageCost(price, battery.life_years, battery.replacement_share * price)


def follow_prices(battery: Battery, storage: Storage, year: BilledYear, solar_kwh: Floats) -> Plan:
    """The lowest bill plus wear, knowing the year ahead. It is never above that of self-use."""
    rules, net_kwh = _rules(battery, year), year.met_load_kwh - solar_kwh
    within = _WITHIN_PER_KWH * storage.usable_kwh
    best = self_consumption(storage, year.household.load.kwh - solar_kwh)
    bill = _bill(year, solar_kwh + best)
    cost = _with_wear(bill, best, battery)
    for _ in range(_MOST_OUTLINES):
        outline = outline_of(year, solar_kwh + best, bill)
        plan = cheapest(storage, net_kwh, outline, rules, battery.wear_cost, within)
        new_bill = _bill(year, solar_kwh + plan.discharge_kwh)
        new_cost = _with_wear(new_bill, plan.discharge_kwh, battery)
        if new_cost >= cost:
            break
        # Where the outline foretold the gain, one drawn at the new schedule would be no better.
        foretold = outline.cost_at(net_kwh - best) - outline.cost_at(net_kwh - plan.discharge_kwh)
        gain = (
            bill.total
            - new_bill.total
            - year.tariff.with_tax("demand") * (bill.demand - new_bill.demand)
        )
        best, bill, cost = plan.discharge_kwh, new_bill, new_cost
        if abs(gain.sum() - foretold) < within:
            break
    return replace(plan, discharge_kwh=best)


def follow_prices_without_foresight(
    battery: Battery, storage: Storage, year: BilledYear, solar_kwh: Floats
) -> Floats:
    """At the optimum's marginal prices and peaks. Its owner would fall back on self-use if that did better."""
    prices = follow_prices(battery, storage, year, solar_kwh).prices
    schedules = (
        without_foresight(storage, year.met_load_kwh - solar_kwh, prices, _rules(battery, year)),
        self_consumption(storage, year.household.load.kwh - solar_kwh),
    )
    return min(schedules, key=lambda each: _with_wear(_bill(year, solar_kwh + each), each, battery))


def _rules(battery: Battery, year: BilledYear) -> GridRules:
    limits = (
        math.inf if battery.grid_export else 0.0,
        float(year.account.kw) if battery.export_within_solar else math.inf,
        math.inf if year.tariff.export_limit_kw is None else year.tariff.export_limit_kw,
    )
    return GridRules(battery.grid_charging, min(limits))


def _bill(year: BilledYear, supply_kwh: Floats) -> Bill:
    tariff, household = year.tariff, year.household
    readings = read_meter(Meter.of(tariff, household.calendar), household.load.kwh, supply_kwh)
    charges = price_readings(readings, tariff, household.calendar, year.account)
    if not year.is_first:
        return settle(charges, tariff, year.growth)
    bill = settle(charges.map(lambda line: line[None]), tariff, year.growth, in_sequence=True)
    return Bill(**{name: line[0] for name, line in bill.lines.items()})


def _with_wear(bill: Bill, discharge_kwh: Floats, battery: Battery) -> float:
    return float(bill.total.sum() + battery.wear_cost * np.maximum(discharge_kwh, 0).sum())
