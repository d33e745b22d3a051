"""A scenario's battery, run on the home's own tariff through every year."""

import math
from dataclasses import replace

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import stage
from solar_core.finance.cashflow import yearly_growth
from solar_core.finance.terms import StorageCost
from solar_core.home.household import Household
from solar_core.home.lifetime_bills import Supply
from solar_core.home.resolve import setting
from solar_core.scenario import Scenario
from solar_core.scenario.battery_inputs import Battery
from solar_core.storage.dispatch import GridRules, Prices, Storage, optimal, self_consumption
from solar_core.tariffs.export_prices import export_prices
from solar_core.tariffs.model import NETTED_MONTHLY, Tariff
from solar_core.tariffs.schedule import energy_schedule


def storage_of(battery: Battery, kwh: float) -> Storage:
    usable_kwh = kwh * (battery.highest_charge - battery.lowest_charge)
    return Storage(usable_kwh, kwh / battery.hours, battery.efficiency)


def storage_cost(battery: Battery) -> StorageCost:
    price = (battery.kwh or 0.0) * battery.price_per_kwh
    return StorageCost(price, battery.life_years, battery.replacement_share * price)


def with_battery(scenario: Scenario, solar: Supply) -> Supply:
    if not scenario.battery.kwh:
        return solar
    resolved, finance = setting(scenario), scenario.finance
    battery = replace(
        scenario.battery, price_per_kwh=0.0, replacement_share=0.0
    )  # not in the cache's key
    if battery.control == "self_consumption":
        return _dispatched(battery, resolved.home, solar, None, (0.0, 0.0))
    growth = finance.rate_escalation, finance.export_escalation
    return _dispatched(battery, resolved.home, solar, resolved.with_solar, growth)


@stage(size=16)
def _dispatched(
    battery: Battery,
    home: Household,
    solar: Supply,
    tariff: Tariff | None,
    growth: tuple[float, float],
) -> Supply:
    new = replace(storage_of(battery, battery.kwh or 0.0), starts_full=False)
    net_load = home.load.kwh - solar.kwh
    ages = np.arange(len(net_load)) % battery.life_years
    aged = [replace(new, usable_kwh=new.usable_kwh * (1 - battery.fade) ** age) for age in ages]
    if tariff is None:
        discharge = list(map(self_consumption, aged, net_load))
    else:
        if tariff.metering == "buy_all_sell_all":  # the battery sits behind the solar meter
            net_load = -solar.kwh
        limit_kw = math.inf if tariff.export_limit_kw is None else tariff.export_limit_kw
        rules = GridRules(battery.grid_charging, limit_kw if battery.grid_export else 0.0)
        buy, sell = hourly_prices(tariff, home, growth, len(net_load))
        discharge = [
            optimal(
                storage, net_load[year], Prices(buy[year], sell[year], battery.wear_cost), rules
            )
            for year, storage in enumerate(aged)
        ]
    return Supply(solar.kw, solar.kwh + np.array(discharge))


def hourly_prices(
    tariff: Tariff, home: Household, growth: tuple[float, float], years: int
) -> tuple[Floats, Floats]:
    """What one more kWh bought or sold does to the bill, in the first tier, by (year, hour)."""
    retail, export = (yearly_growth(rate, years) for rate in growth)
    listed = energy_schedule(tariff.periods, home.calendar).first_tier_price
    with_tax = retail[:, None] * (1 + tariff.tax_rate)
    buy = with_tax * (listed + tariff.solar_import_charge)
    if tariff.metering in NETTED_MONTHLY:  # an export cancels an import of the same period
        return buy, with_tax * (listed - tariff.non_bypassable_rate)
    prices = export_prices(tariff.export, tariff.periods, home.calendar, years)
    tax = 1 + tariff.tax_rate * ("export_credit" in tariff.taxed)
    return buy, prices.hourly * (tax * prices.growth(retail, export))[:, None]
