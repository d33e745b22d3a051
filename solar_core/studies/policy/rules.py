"""Laying a rule over a scenario, and the real reforms that the lab can start from."""

from dataclasses import dataclass, replace
from typing import Any

from solar_core import words
from solar_core.cache import memoize
from solar_core.home.inputs.resolve import home_of
from solar_core.home.inputs.variations import (
    under_net_metering,
    with_listed_exports,
    with_use_fixed,
)
from solar_core.scenario import Scenario, load_preset
from solar_core.scenario.policy_inputs import Rule, RuleB
from solar_core.scenario.study_inputs import Payback
from solar_core.tariffs import reshape
from solar_core.tariffs.bill import bill_for_year

_SIZING_PAPER = "as Comello and Reichelstein (2016) describe it, with their costs and homes"
_SELLING = {"battery.control": "prices", "battery.grid_export": True}
_BATTERY_CHANGES: dict[str, dict[str, Any]] = {
    "none": {"battery.grid_export": False},
    "limited": _SELLING | {"battery.export_within_solar": True},
    "free": _SELLING | {"battery.export_within_solar": False, "battery.grid_charging": True},
    "scenario": {},
}


@dataclass(frozen=True)
class Reform:
    name: str
    about: str
    preset: str | None  # None keeps the scenario's place
    values: dict[str, Any]

    def applied_to(self, scenario: Scenario) -> Scenario:
        if self.preset:
            return load_preset(self.preset).with_values(self.values)
        defaults = {
            f"rule_{side}.{key}": value
            for side, rule in (("a", Rule()), ("b", RuleB()))
            for key, value in vars(rule).items()
        }
        return scenario.with_values(defaults | self.values)


REFORMS = {
    "net-billing": Reform(
        "Net metering to net billing", "Exports earn a flat price in place of retail.", None, {}
    ),
    "today": Reform(
        "Today's rule to net billing",
        "From the utility's own export rule to a flat price.",
        None,
        {"rule_a.kind": "scenario"},
    ),
    "nevada-2016": Reform(
        "Nevada, 2016",
        f"The first step of the cut, to 9.2 cents, {_SIZING_PAPER}. Its higher fixed charge is left out.",
        "comello-las-vegas-mid",
        {"rule_b.export_rate": 0.09199},
    ),
    "hawaii-2015": Reform(
        "Hawaii, 2015",
        f"The grid supply tariff of 18 cents, {_SIZING_PAPER}.",
        "comello-honolulu-mid",
        {"rule_b.export_rate": 0.18},
    ),
    "california-nem-2": Reform(
        "California's NEM 2.0",
        "Net metering stays, with a charge of 2.5 cents on purchases, at PG&E's 2026 prices.",
        "california-2026",
        {"rule_b.kind": "net_metering", "rule_b.import_charge": 0.025},
    ),
    "california-net-billing": Reform(
        "California's net billing",
        "From NEM 2.0 to hourly export prices, at PG&E's 2026 prices.",
        "california-2026",
        {
            "rule_a.import_charge": 0.025,
            "rule_b.kind": "scenario",
            "rule_b.battery_export": "limited",
        },
    ),
    "california-fixed-charge": Reform(
        "California's fixed charge by income",
        "From no fixed charge to $24.15 a month, and $6 for low incomes (CPUC, May 2024), at PG&E's "
        "2026 revenue. Our low incomes are a wider group than the real discount's.",
        "california-2026",
        {
            "rule_a.kind": "scenario",
            "rule_a.fixed_monthly": 0,
            "rule_b.kind": "scenario",
            "rule_b.fixed_monthly": 24.15,
            "rule_b.low_income_fixed": 6,
            "territory.old_rule": "net_metering",
        },
    ),
}


def without_rules(scenario: Scenario) -> Scenario:
    """What one rule's results depend on, so that moving the other leaves them in the cache."""
    return replace(scenario, rule_a=Rule(), rule_b=RuleB(), payback=Payback())


def as_a_rule(rule: Rule) -> Rule:
    """Of one class, and without an export price that it does not use: equal rules then compare equal."""
    unused: dict[str, Any] = {} if rule.kind == "net_billing" else {"export_rate": Rule.export_rate}
    return Rule(**vars(rule) | unused)


def rule_name(rule: Rule, other: Rule, currency: str) -> str:
    """With what else sets it apart from the other rule."""
    name = {
        "net_metering": "net metering",
        "net_billing": f"{words.cents(rule.export_rate, currency)} exports",
        "scenario": "today's tariff",
    }[rule.kind]
    own = {
        key
        for key, value in vars(rule).items()
        if value not in (getattr(other, key), getattr(Rule, key))
    } - {"kind", "export_rate", "revenue_neutral"}
    if own == {"fixed_monthly"} and rule.fixed_monthly is not None:
        return f"{name} with a {words.money(rule.fixed_monthly, currency)} fixed charge"
    return name + " with changes" * bool(own)


def peak_ratio(scenario: Scenario) -> float:
    """The scenario's own highest first-tier price over its lowest."""
    prices = [period.price for period in home_of(scenario).proposal.tariff.periods]
    return round(4 * max(prices) / min(prices)) / 4 if min(prices) else 1.0


def home_under(scenario: Scenario, rule: Rule) -> Scenario:
    """The scenario's own home. It is taken to have a middle income."""
    return _home_under(without_rules(scenario), rule)


@memoize(size=256)
def _home_under(scenario: Scenario, rule: Rule) -> Scenario:
    home = with_use_fixed(scenario)
    changes = _retail_changes(home, rule) | {"sizing.import_charge_basis": "imports"}
    changes |= _BATTERY_CHANGES[rule.battery_export]
    if rule.import_charge:
        changes["tariff.solar_import_charge"] = rule.import_charge
    if rule.grant_share is not None:
        changes["incentive.grant_share"] = rule.grant_share
    if rule.tax_credit is not None:
        changes |= {"incentive.tax_credit": rule.tax_credit, "investor.tax_credit": rule.tax_credit}
    return _with_exports(home.with_values(changes), rule)


def _with_exports(scenario: Scenario, rule: Rule) -> Scenario:
    if rule.kind == "net_metering":
        return under_net_metering(scenario)
    if rule.kind == "scenario":
        return scenario
    priced = with_listed_exports(scenario).with_values(
        {"tariff.export_rate": rule.export_rate, "tariff.metering": None}
    )
    is_hourly = home_of(priced).proposal.tariff.metering.startswith("net_billing")
    return priced if is_hourly else priced.with_values({"tariff.metering": "net_billing"})


def _retail_changes(scenario: Scenario, rule: Rule) -> dict[str, Any]:
    resolved = home_of(scenario)
    tariff, calendar, load = (
        resolved.proposal.tariff,
        resolved.calendar,
        resolved.load_kwh,
    )
    changes: dict[str, Any] = {}
    if rule.peak_ratio is not None:
        tariff = reshape.with_evening_peak(tariff, calendar, load, rule.peak_ratio)
    if rule.fixed_monthly is not None:
        changes["tariff.fixed_monthly"] = rule.fixed_monthly
        per_kwh_charges = reshape.average_energy_price(tariff, calendar, load) * float(load.sum())
        if rule.revenue_neutral and per_kwh_charges > 0:
            added = 12 * rule.fixed_monthly - float(
                bill_for_year(tariff, calendar, load).fixed.sum()
            )
            tariff = reshape.with_prices_changed(
                tariff, min(max(1 - added / per_kwh_charges, 0), 3)
            )
    if tariff.periods != resolved.proposal.tariff.periods:
        changes |= {
            "tariff.periods": tariff.periods,
            "tariff.structure": "own",
            "tariff.peak_ratio": None,
        }
    return changes
