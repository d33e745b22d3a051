"""A rule as a whole territory meets it: its plans, with revenue held over all homes."""

from dataclasses import replace
from typing import Any

import numpy as np

from solar_core.cache import memoize
from solar_core.home.inputs.resolve import for_household, home_of
from solar_core.home.model import Home
from solar_core.profiles.clock import DAYS
from solar_core.scenario import Scenario
from solar_core.scenario.policy_inputs import Rule
from solar_core.studies.policy.rules import home_under
from solar_core.tariffs import reshape
from solar_core.tariffs.model import Tariff
from solar_core.territory.bills import Offer, bills_without_solar
from solar_core.territory.population import Population, population_of

_RETAIL = (
    "fixed_monthly",
    "low_income_fixed",
    "high_income_fixed",
    "peak_ratio",
    "revenue_neutral",
)
_EXPORTS = ("kind", "export_rate", "import_charge", "battery_export")
_MOST_PRICE_FACTOR = 3.0


def with_exports_of(old: Rule, rule: Rule) -> Rule:
    return replace(rule, **{name: getattr(old, name) for name in _EXPORTS})


def at_todays_prices(rule: Rule) -> Rule:
    return replace(rule, **{name: getattr(Rule, name) for name in _RETAIL})


def fixed_charge(tariff: Tariff) -> float:
    """A month."""
    return tariff.fixed_monthly + tariff.fixed_daily * DAYS / 12


def offer_under(scenario: Scenario, rule: Rule) -> Offer:
    population = population_of(scenario)
    home, extra = _home(scenario, population, rule)
    # Self-use does not depend on the rule, and a plan hardly on a flat export price or a fixed
    # charge. Leaving them out lets every such rule share one run of the batteries.
    planned = Rule(kind="scenario", battery_export="scenario")
    if home.follows_prices:
        planned = with_exports_of(replace(rule, export_rate=Rule.export_rate), Rule())
        planned = replace(planned, peak_ratio=rule.peak_ratio)
    return Offer(home, _home(scenario, population, planned)[0], extra)


@memoize(size=128)
def _home(scenario: Scenario, population: Population, rule: Rule) -> tuple[Home, tuple[float, ...]]:
    today, ruled = home_of(scenario), home_of(home_under(scenario, at_todays_prices(rule)))
    retail = Rule(**{name: getattr(rule, name) for name in _RETAIL})
    if (
        rule.fixed_monthly is None
        and (rule.low_income_fixed, rule.high_income_fixed) != (None,) * 2
    ):
        retail = replace(retail, fixed_monthly=fixed_charge(today.baseline.tariff))
    extra = tuple(
        0.0 if charge is None else charge - (retail.fixed_monthly or 0.0)
        for charge in (rule.low_income_fixed, None, rule.high_income_fixed)
    )
    without, with_solar = (
        plan.model_copy(update=_retail_changes(listed, population, retail, extra))
        for plan, listed in (
            (today.baseline.tariff, today.baseline.tariff),
            (ruled.proposal.tariff, today.proposal.tariff),
        )
    )
    home = (
        for_household(ruled, population.builders[0]).with_tariffs(without, with_solar).resized(1.0)
    )
    # With a battery, so that its years fade.
    return home.in_cash().with_battery_kwh(1.0), extra


@memoize(size=64)
def _retail_changes(
    plan: Tariff, population: Population, rule: Rule, extra: tuple[float, ...]
) -> dict[str, Any]:
    """Were all homes on this plan without solar, a peak or a neutral charge would raise the same."""
    if rule.fixed_monthly is None and rule.peak_ratio is None:
        return {}

    def revenue(tariff: Tariff, by_income: tuple[float, ...] = extra) -> float:
        bill = bills_without_solar(population, tariff, by_income, np.ones(1))
        return float(population.homes @ (bill.total - bill.tax).sum(axis=(1, 2)))

    changes: dict[str, Any] = {}
    if rule.fixed_monthly is not None:
        changes = {"fixed_monthly": rule.fixed_monthly, "fixed_daily": 0.0}
    changed = plan.model_copy(update=changes)
    wanted = revenue(plan, ()) if rule.revenue_neutral else revenue(changed)
    if rule.peak_ratio is not None:
        average_kwh = population.homes @ population.loads_kwh / population.homes.sum()
        calendar = population.households[0].calendar
        changed = reshape.with_evening_peak(changed, calendar, average_kwh, rule.peak_ratio)
    # Revenue is straight in the prices but for minimum bills, which a second step takes up.
    factor = 1.0
    for _ in range(2):
        here, near = (revenue(reshape.with_prices_changed(changed, factor + d)) for d in (0, 0.01))
        if near > here:
            factor = min(
                max(factor + 0.01 * (wanted - here) / (near - here), 0), _MOST_PRICE_FACTOR
            )
    return changes | {"periods": reshape.with_prices_changed(changed, factor).periods}
