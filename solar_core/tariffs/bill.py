"""From readings to a monthly bill: `price_readings` at first-year prices, then `settle`."""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.profiles.clock import DAYS_IN_MONTH, HOURS, MONTH_SLICES, Calendar
from solar_core.tariffs.export_prices import export_prices
from solar_core.tariffs.meter import Meter, Readings, billing_order, read_meter, running_balance
from solar_core.tariffs.model import CARRIES_CREDIT, NETTED_MONTHLY, Tariff
from solar_core.tariffs.schedule import demand_schedule, energy_schedule


@dataclass(frozen=True, eq=False)
class Charges:
    """Amounts by (..., month), before price growth, carried credit, minimums and tax."""

    energy: Floats
    demand: Floats
    non_bypassable: Floats
    fixed: Floats
    export_credit: Floats
    surplus_payment: Floats  # (..., 1)
    surplus_debit: Floats  # (..., 1)

    def map(self, function: Callable[[Floats], Floats]) -> "Charges":
        return Charges(*(function(getattr(self, line.name)) for line in fields(self)))

    @staticmethod
    def joined(parts: "list[Charges]") -> "Charges":
        """End to end along the first axis."""
        every = [vars(charges).values() for charges in parts]
        return Charges(*(np.concatenate(line) for line in zip(*every, strict=True)))


@dataclass(frozen=True)
class Growth:
    """Multipliers of first-year prices, shaped like the leading axes of the charges."""

    retail: Floats | float = 1.0
    export: Floats | float = 1.0
    surplus: Floats | float = 1.0


@dataclass(frozen=True, eq=False)
class Bill:
    """Line items by (..., month). Credits are negative, and the lines add up to `total`."""

    energy: Floats
    demand: Floats
    non_bypassable: Floats
    fixed: Floats
    export_credit: Floats
    minimum: Floats
    true_up: Floats
    tax: Floats

    @property
    def lines(self) -> dict[str, Floats]:
        return {line.name: getattr(self, line.name) for line in fields(self)}

    @property
    def total(self) -> Floats:
        return np.asarray(sum(self.lines.values()))


@dataclass(frozen=True, eq=False)
class SolarAccount:
    """What a bill needs to know of a home with panels."""

    kw: Floats | float
    export_price: Floats  # (..., hour)
    # The surplus is taken back at the export price averaged over this output.
    output_shape: Floats


def bill_for_year(
    tariff: Tariff,
    calendar: Calendar,
    load_kwh: Floats,
    solar_kwh: Floats | None = None,
    solar_kw: float = 0.0,
) -> Bill:
    """One year's bill at first-year prices, with or without solar."""
    supply = np.zeros(HOURS) if solar_kwh is None else solar_kwh
    account = None
    if solar_kwh is not None:
        price = export_prices(tariff.export, tariff.periods, calendar, 1).hourly[0]
        account = SolarAccount(solar_kw, price, solar_kwh)
    readings = read_meter(Meter.of(tariff, calendar), load_kwh, supply)
    return settle(price_readings(readings, tariff, calendar, account), tariff, Growth())


def price_readings(
    readings: Readings, tariff: Tariff, calendar: Calendar, solar: SolarAccount | None
) -> Charges:
    schedule, demand = (
        energy_schedule(tariff.periods, calendar),
        demand_schedule(tariff.demand, calendar),
    )
    billed_kwh = readings.above_tier_kwh[..., 0].sum(axis=-1)
    energy = np.einsum("...mpt,mpt->...m", readings.above_tier_kwh, schedule.price_step)
    energy -= tariff.non_bypassable_rate * billed_kwh
    above_kw = np.maximum(readings.peak_kw[..., None] - demand.tier_start_kw, 0)
    non_bypassable = (
        tariff.non_bypassable_rate * readings.import_kwh + tariff.all_use_rate * readings.use_kwh
    )
    fixed = np.zeros_like(energy) + tariff.fixed_monthly + tariff.fixed_daily * DAYS_IN_MONTH
    credit = np.zeros_like(energy)
    surplus_kwh = np.asarray(readings.net_surplus_kwh)[..., None]
    payment = debit = 0 * surplus_kwh

    if solar is not None:
        non_bypassable += tariff.solar_import_charge * readings.import_kwh
        size_kw = np.asarray(solar.kw)[..., None]
        fixed += tariff.solar_fee_monthly + tariff.solar_fee_per_kw_month * size_kw
        if tariff.metering in NETTED_MONTHLY:
            layout = schedule.layout
            price = ratio(layout.by_period(solar.export_price), layout.by_period(np.ones(HOURS)))
            credit = (readings.credited_kwh * price).sum(axis=-1)
        else:
            for month, at in enumerate(MONTH_SLICES):
                credit[..., month] = np.vecdot(
                    readings.credited_kwh[..., at], solar.export_price[..., at]
                )
        if tariff.metering == "net_metering_kwh" or tariff.reprice_surplus:
            payment = (tariff.surplus_rate or 0.0) * surplus_kwh
        if tariff.metering != "net_metering_kwh" and tariff.reprice_surplus:
            earned = np.vecdot(solar.export_price, solar.output_shape)
            debit = ratio(earned, solar.output_shape.sum())[..., None] * surplus_kwh
    demand_charge = (above_kw * demand.price_step).sum(axis=(-1, -2))
    return Charges(energy, demand_charge, non_bypassable, fixed, credit, payment, debit)


def settle(charges: Charges, tariff: Tariff, growth: Growth) -> Bill:
    retail, export, surplus = (
        np.asarray(factor)[..., None] for factor in (growth.retail, growth.export, growth.surplus)
    )
    energy, demand, non_bypassable, fixed, earned = np.broadcast_arrays(
        charges.energy * retail,
        charges.demand * retail,
        charges.non_bypassable * retail,
        charges.fixed * retail,
        charges.export_credit * export,
    )
    is_true_up = np.arange(12) == tariff.true_up_month - 1
    used = _credit_used(earned, energy, tariff)
    left = (earned - used).sum(axis=-1, keepdims=True) - charges.surplus_debit * export
    if tariff.unused_credit != "paid":
        left = np.minimum(left, 0)
    true_up = -(left + charges.surplus_payment * surplus) * is_true_up

    minimum = np.zeros_like(energy)
    if tariff.has_minimum:
        due = energy + demand + non_bypassable + fixed - used
        if tariff.minimum_monthly or tariff.minimum_daily:
            floor = (tariff.minimum_monthly + tariff.minimum_daily * DAYS_IN_MONTH) * retail
            minimum = np.maximum(floor - due, 0)
        if tariff.minimum_yearly:
            paid = (due + minimum).sum(axis=-1, keepdims=True)
            minimum += np.maximum(tariff.minimum_yearly * retail - paid, 0) * is_true_up

    lines = {
        "energy": energy,
        "demand": demand,
        "non_bypassable": non_bypassable,
        "fixed": fixed,
        "export_credit": -used,
        "minimum": minimum,
    }
    tax = np.zeros_like(energy)
    if tariff.tax_rate:
        tax += tariff.tax_rate * sum(lines[name] for name in tariff.taxed)
        if "export_credit" in tariff.taxed:
            tax += tariff.tax_rate * true_up
    return Bill(**lines, true_up=true_up, tax=tax)


def _credit_used(earned: Floats, energy: Floats, tariff: Tariff) -> Floats:
    """Under the rules that carry credit, it offsets energy charges and nothing else."""
    if tariff.metering not in CARRIES_CREDIT:
        return earned
    order = billing_order(tariff.true_up_month, tariff.unused_credit == "kept")
    arriving = earned[..., order]
    if tariff.metering == "net_billing_carryover" and not tariff.credit_usable_at_once:
        arriving = np.roll(arriving, 1, axis=-1)
        arriving[..., 0] = 0
    balance = running_balance(arriving - np.maximum(energy[..., order], 0))
    used: Floats = arriving - np.diff(balance, axis=-1, prepend=0)
    return used[..., -12:][..., np.argsort(order[-12:])]
