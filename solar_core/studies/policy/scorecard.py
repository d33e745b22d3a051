"""One rule's effect on the scenario's own home, in the very figures of the other pages."""

import math
from dataclasses import dataclass, replace

from solar_core.cache import memoize
from solar_core.finance.cashflow import CashFlow, cash_flow
from solar_core.finance.metrics import payback_margin, payback_years
from solar_core.home.evaluation.first_year import first_year
from solar_core.home.evaluation.projection import generation_of, project, quick_flow, terms_of
from solar_core.home.grid.value import grid_of
from solar_core.home.inputs.resolve import home_of
from solar_core.roots import find_root
from solar_core.scenario import Scenario
from solar_core.scenario.policy_inputs import Rule
from solar_core.studies.battery.own import battery_way, best_grid_value, home_with_battery
from solar_core.studies.policy.rules import home_under
from solar_core.studies.sizing.sweep import best_size_of


@dataclass(frozen=True)
class Score:
    """Bills are the first year's."""

    best_kw: float
    payback_years: float  # in cash; infinite if never
    npv: float  # as it is paid for
    bill_without: float
    bill_with: float
    # Of the home's battery or, if it has none, of a usual one that follows prices.
    battery_savings_per_kwh: float
    battery_gap_per_kwh: float  # grid value missed, in the market's currency


def score(scenario: Scenario, rule: Rule) -> Score:
    return _score(home_under(scenario, rule))


def own_payback(scenario: Scenario, rule: Rule, is_quick: bool = False) -> float:
    """In years, in cash; infinite if never. `is_quick` is for searches: see `quick_flow`."""
    home = home_of(home_under(scenario, rule)).in_cash()
    return _payback(quick_flow(home) if is_quick else project(home).flow)


def lowest_export_rate(scenario: Scenario, rule: Rule) -> float | None:
    """That keeps the home's payback within the target, to a tenth of a cent."""

    def margin(rate: float) -> float:
        priced = replace(rule, kind="net_billing", export_rate=round(rate, 3))
        return _margin(quick_flow(home_of(home_under(scenario, priced)).in_cash()), scenario)

    rate = find_root(margin, 0.0, 1.0, step=0.001)
    return None if rate is None else round(rate, 3)


def lowest_grant_share(scenario: Scenario) -> float | None:
    """The same under rule B. A grant changes no bill, so only the cash flow is redone."""
    home = home_of(home_under(scenario, scenario.rule_b)).in_cash()
    terms, generation_kwh = terms_of(home), generation_of(home)
    savings = quick_flow(home).lines["bill_savings"][1:].reshape(-1, 12)

    def margin(share: float) -> float:
        granted = replace(terms, incentive=replace(terms.incentive, grant_share=share))
        flow = cash_flow(granted, home.kw, savings, generation_kwh)
        return _margin(flow, scenario)

    return find_root(margin, 0.0, 1.0, tolerance=0.0005)


@memoize(size=128)
def _score(scenario: Scenario) -> Score:
    home, grid = home_of(scenario), grid_of(scenario)
    year, stored = first_year(home), home
    if not home.battery_kwh:
        unset = scenario.with_values({"battery.kwh": None})
        stored = home_with_battery(unset).with_control("prices")
    battery = battery_way(stored.proposal.battery.control, stored, first_year(stored), grid)
    kwh = stored.battery_kwh or math.inf
    return Score(
        best_size_of(scenario),
        _payback(project(home.in_cash()).flow),
        float(project(home).flow.npv),
        float(year.bill_without.total.sum()),
        float(year.bill_with.total.sum()),
        battery.bill_savings / kwh,
        (best_grid_value(stored, grid) - battery.grid_value) / kwh,
    )


def _margin(flow: CashFlow, scenario: Scenario) -> float:
    return payback_margin(flow.net, scenario.payback.target_years) if flow.net.any() else -1.0


def _payback(flow: CashFlow) -> float:
    return float(payback_years(flow.net)) if flow.net.any() else math.inf
