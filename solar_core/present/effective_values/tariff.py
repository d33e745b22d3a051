"""What is in force for the unset keys that would change a tariff."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from solar_core import words
from solar_core.arrays import ratio
from solar_core.home.inputs.resolve import home_of
from solar_core.home.inputs.tariff import listed_tariff, stays_on_one_plan
from solar_core.present.effective_values.model import EffectiveValue, Resolver
from solar_core.scenario import Scenario
from solar_core.tariffs.export_prices import export_prices
from solar_core.tariffs.in_words import GRADES
from solar_core.tariffs.model import DemandCharge, ExportWindow, Period, Tariff
from solar_core.tariffs.reshape import is_time_of_use

_NO_CHARGE, _NO_LIMIT = "No charge", "No limit"
_FOLLOWS = "Follows from your other tariff inputs."
_MONTH_DAYS = 365 / 12
Reading = Callable[[Tariff], object]


def _origin(scenario: Scenario, read: Reading, is_rule: bool) -> str:
    """The tariff's source and date, unless other inputs have changed what `read` finds."""
    listed = listed_tariff(scenario.tariff, scenario.preset)
    if read(listed) != read(home_of(scenario).proposal.tariff):
        return _FOLLOWS
    if scenario.tariff.file is not None:
        return f"Your tariff file, {listed.name}."
    known = listed.provenance
    if known is None:
        return f"{listed.name}. {listed.source}"
    grade = GRADES[known.rule_grade if is_rule else known.price_grade].capitalize()
    return (
        f"{listed.name}. {grade}, {known.date}: {known.rule_source if is_rule else listed.source}"
    )


def _term(read: Reading, absent: str = "", is_rule: bool = True) -> Resolver:
    """One figure or choice of the tariff. `absent` words a zero or a missing one."""

    def resolve(scenario: Scenario) -> EffectiveValue:
        value, origin = read(home_of(scenario).proposal.tariff), _origin(scenario, read, is_rule)
        if value is None or (absent and absent != _NO_LIMIT and not value):
            return EffectiveValue(words=absent, origin=origin)
        return EffectiveValue(value, origin=origin)

    return resolve


def _with_default(name: str) -> Resolver:
    """A term that every tariff has, whether or not its source gives it."""

    def resolve(scenario: Scenario) -> EffectiveValue:
        found = _term(lambda tariff: getattr(tariff, name))(scenario)
        if (
            found.origin == _FOLLOWS
            or name in listed_tariff(scenario.tariff, scenario.preset).model_fields_set
        ):
            return found
        return EffectiveValue(
            found.value, origin="Assumption: the tariff's record does not give it."
        )

    return resolve


def _prices(tiered: Iterable[Period | DemandCharge]) -> list[float]:
    return [price for each in tiered for price in (each.price, *(t.price for t in each.tiers))]


def _span(prices: set[float], currency: str) -> str:
    low, high = words.cents(min(prices), currency), words.cents(max(prices), currency)
    return f"{low.removesuffix(words.cent_symbol(currency))} to {high}"


def _retail_origin(scenario: Scenario) -> str:
    return _origin(scenario, lambda tariff: tariff.periods, is_rule=False)


def _retail_rate(scenario: Scenario) -> EffectiveValue:
    home = home_of(scenario)
    tariff, origin = home.proposal.tariff, _retail_origin(scenario)
    prices = set(_prices(tariff.periods))
    if len(prices) == 1:
        return EffectiveValue(prices.pop(), origin=origin)
    by = "use" if tariff.has_tiers else "season"
    by = "hour" if is_time_of_use(tariff, home.calendar) else by
    return EffectiveValue(words=f"{_span(prices, scenario.currency.code)} by {by}", origin=origin)


def own_structure(scenario: Scenario) -> EffectiveValue:
    home = home_of(scenario)
    varies = is_time_of_use(home.proposal.tariff, home.calendar)
    said = f"As priced: {'time-of-use' if varies else 'flat'}"
    return EffectiveValue("own", said, _retail_origin(scenario))


def _periods(scenario: Scenario) -> EffectiveValue:
    return EffectiveValue(
        home_of(scenario).proposal.tariff.periods, origin=_retail_origin(scenario)
    )


def _peak_ratio(scenario: Scenario) -> EffectiveValue:
    """Never a value: entering one would move the peak to other hours."""
    home = home_of(scenario)
    prices = [period.price for period in home.proposal.tariff.periods]
    if not is_time_of_use(home.proposal.tariff, home.calendar):
        said = "No peak hours"
    elif min(prices):
        said = f"Up to {max(prices) / min(prices):.1f} times"
    else:
        said = "Some hours are free"
    return EffectiveValue(words=said, origin=_retail_origin(scenario))


def _demand(per: str, scenario: Scenario) -> EffectiveValue:
    def read(tariff: Tariff) -> list[float]:
        return _prices(charge for charge in tariff.demand if charge.per == per)

    tariff, origin = home_of(scenario).proposal.tariff, _origin(scenario, read, is_rule=False)
    charges, highest = [c for c in tariff.demand if c.per == per], max(read(tariff), default=0)
    if not highest:
        return EffectiveValue(words=_NO_CHARGE, origin=origin)
    if len(read(tariff)) == 1 and charges[0].grid().all():
        return EffectiveValue(highest, origin=origin)
    amount = f"{words.currency_symbol(scenario.currency.code)}{highest:,.2f}"
    return EffectiveValue(words=f"Up to {amount}, by time or peak", origin=origin)


def _plan_without_solar(scenario: Scenario) -> EffectiveValue:
    origin = _origin(scenario, lambda tariff: tariff.before, is_rule=True)
    if not stays_on_one_plan(scenario.tariff):
        return EffectiveValue(listed_tariff(scenario.tariff, scenario.preset).before, origin=origin)
    return EffectiveValue(words="The same plan as with solar", origin=origin)


def _export_origin(scenario: Scenario) -> str:
    return _origin(scenario, lambda tariff: (tariff.export, tariff.metering), is_rule=True)


def _export_rate(scenario: Scenario) -> EffectiveValue:
    """In the first year. Prices that vary are averaged over solar output, as Sizing's are."""
    home, currency, origin = home_of(scenario), scenario.currency.code, _export_origin(scenario)
    tariff, solar_kwh = home.proposal.tariff, home.output_per_kw
    export = tariff.export
    if tariff.metering == "net_metering_kwh":
        return EffectiveValue(words="Retail: kWh are banked", origin=origin)
    years = scenario.finance.years
    hourly = export_prices(export, tariff.periods, home.calendar, years).hourly[0]
    mean = words.cents(float(ratio(hourly @ solar_kwh, solar_kwh.sum())), currency)
    if np.ptp(hourly) > 0:
        said = f"Hourly, {mean} on average"
    elif export.share_of_retail is not None:
        said = f"{mean}, tied to retail"
    elif export.steps:
        said = f"{mean} at first, then by year"
    elif scenario.tariff.export_multiplier != 1:  # which would multiply an entered price again
        said = f"{mean} once multiplied"
    else:
        return EffectiveValue(float(hourly[0]), origin=origin)
    return EffectiveValue(words=said, origin=origin)


def _export_windows(scenario: Scenario) -> EffectiveValue:
    export, origin = home_of(scenario).proposal.tariff.export, _export_origin(scenario)
    if not export.windows:
        return EffectiveValue(words="Not used", origin=origin)
    other_hours = (ExportWindow(price=export.rate),) if export.rate else ()
    return EffectiveValue(other_hours + export.windows, origin=origin)


def _after_lock(scenario: Scenario) -> EffectiveValue:
    is_locked = home_of(scenario).proposal.tariff.export.lock_years
    absent = "The same rule goes on" if is_locked else "Not locked"
    found = _term(lambda tariff: tariff.export.after_lock_rate)(scenario)
    return found if found.value is not None else EffectiveValue(words=absent, origin=found.origin)


def _surplus_rate(scenario: Scenario) -> EffectiveValue:
    tariff = home_of(scenario).proposal.tariff
    is_repriced = tariff.reprice_surplus or tariff.metering == "net_metering_kwh"
    absent = "Not paid for" if is_repriced else "As any other export"
    return _term(lambda each: each.surplus_rate, absent)(scenario)


def _fixed(tariff: Tariff) -> float:
    return round(tariff.fixed_monthly + tariff.fixed_daily * _MONTH_DAYS, 2)


def _minimum(tariff: Tariff) -> float:
    a_month = tariff.minimum_daily * _MONTH_DAYS + tariff.minimum_yearly / 12
    return round(tariff.minimum_monthly + a_month, 2)


_fixed_monthly = _term(_fixed, _NO_CHARGE, is_rule=False)
_OF_TARIFF: dict[str, Resolver] = {
    "before_id": _plan_without_solar,
    "rate": _retail_rate,
    "periods": _periods,
    "peak_ratio": _peak_ratio,
    "fixed_monthly": _fixed_monthly,
    "minimum_monthly": _term(_minimum, "No minimum", is_rule=False),
    "demand_per_kw": partial(_demand, "month"),
    "demand_per_kw_day": partial(_demand, "day"),
    "tax_rate": _term(lambda t: t.tax_rate, "No tax added", is_rule=False),
    "non_bypassable_rate": _term(lambda t: t.non_bypassable_rate, "Exports offset all of it"),
    "metering": _term(lambda t: t.metering),
    "export_rate": _export_rate,
    "export_share_of_retail": _term(lambda t: t.export.share_of_retail, "Not set as a share"),
    "export_steps": _term(lambda t: t.export.steps, "Not used"),
    "export_windows": _export_windows,
    "export_share_of_lcoe": lambda s: EffectiveValue(None, "Not set as a share", _export_origin(s)),
    "export_lock_years": _term(lambda t: t.export.lock_years, "Not locked"),
    "export_after_lock_rate": _after_lock,
    "export_step_down": _term(lambda t: t.export.step_down, "Does not fall"),
    "export_limit_kw": _term(lambda t: t.export_limit_kw, _NO_LIMIT),
    "export_cap_kwh": _term(lambda t: t.export_cap_kwh, _NO_LIMIT),
    "surplus_rate": _surplus_rate,
    "reprice_surplus": _with_default("reprice_surplus"),
    "true_up_month": _with_default("true_up_month"),
    "unused_credit": _with_default("unused_credit"),
    "solar_import_charge": _term(lambda t: t.solar_import_charge, _NO_CHARGE),
    "solar_fee_monthly": _term(lambda t: t.solar_fee_monthly, _NO_CHARGE),
    "solar_fee_per_kw_month": _term(lambda t: t.solar_fee_per_kw_month, _NO_CHARGE),
    "production_charge": _term(lambda t: t.production_charge, _NO_CHARGE),
    "size_cap_kw": _term(lambda t: t.size_cap_kw, _NO_LIMIT),
    "size_cap_share_of_use": _term(lambda t: t.size_cap_share_of_use, _NO_LIMIT),
}
RESOLVERS = {f"tariff.{name}": resolver for name, resolver in _OF_TARIFF.items()} | {
    f"{rule}.{name}": _OF_TARIFF[name]
    for rule in ("rule_a", "rule_b")
    for name in ("fixed_monthly", "peak_ratio")
}
