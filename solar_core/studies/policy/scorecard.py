"""One rule's effect on the investor, the homeowner, the grid, other ratepayers and the climate."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solar_core import words
from solar_core.arrays import Floats
from solar_core.cache import stage
from solar_core.finance.cashflow import CashFlow, cash_flow
from solar_core.finance.loans import level_payment
from solar_core.finance.metrics import payback_years
from solar_core.home.first_year import first_year
from solar_core.home.grid import grid_of
from solar_core.home.markets import market_currency
from solar_core.home.place import Origin
from solar_core.home.projection import generation_of, project, quick_flow, terms_of
from solar_core.home.resolve import home_of
from solar_core.home.variations import lowest_enough
from solar_core.profiles.counties import state_number
from solar_core.scenario import Scenario
from solar_core.scenario.policy_inputs import Rule
from solar_core.studies.battery.own import battery_way, best_grid_value, home_with_battery
from solar_core.studies.equity.cost_shift import NO_COST_SHIFT, customers
from solar_core.studies.equity.rates import state_rates
from solar_core.studies.policy.rules import homes_under, without_rules
from solar_core.studies.sizing.sweep import best_size_of, retail_rate, rough_size_of

_TRADE_OFF_POINTS = 11


@dataclass(frozen=True)
class Score:
    """Bills are the first year's. None means that the figure is not known."""

    best_kw: float
    payback_years: float  # of the home's own system, in cash; infinite if never
    npv: float  # of the same, as it is paid for
    bill_without: float
    bill_with: float
    # Of the home's battery or, if it has none, of a usual one that follows prices.
    battery_savings_per_kwh: float
    battery_gap_per_kwh: float  # grid value missed, in the market's currency
    cost_shift: float | None
    cost_per_tonne: float | None


@dataclass(frozen=True, eq=False)
class TradeOff:
    export_rates: Floats
    payback_years: Floats
    cost_shift: Floats | None


def score(scenario: Scenario, rule: Rule, home: str = "mid-size") -> Score:
    """The scenario's own home is the mid-size one, and gets the very figures of the other pages."""
    return _score(homes_under(scenario, rule)[home], is_own=home == "mid-size")


def trade_off_curve(scenario: Scenario) -> TradeOff:
    """Rule B for the mid-size home, as its export price runs from nothing to retail."""
    return _trade_off_curve(
        without_rules(scenario), replace(scenario.rule_b, kind="net_billing", export_rate=0.0)
    )


def lowest_export_rate(scenario: Scenario) -> float | None:
    """That keeps the mid-size home's payback under rule B within the target."""
    rule = replace(scenario.rule_b, kind="net_billing", export_rate=0.0)
    return _lowest_rate(without_rules(scenario), rule, scenario.payback.target_years)


def lowest_grant_share(scenario: Scenario) -> float | None:
    """A grant changes no bill, so only the cash flow is redone."""
    home = home_of(homes_under(scenario, scenario.rule_b)["mid-size"]).in_cash()
    terms, generation_kwh = terms_of(home), generation_of(home)
    savings = quick_flow(home).lines["bill_savings"][1:].reshape(-1, 12)

    def is_enough(share: float) -> bool:
        granted = replace(terms, incentive=replace(terms.incentive, grant_share=share))
        flow = cash_flow(granted, home.kw, savings, generation_kwh)
        return _payback(flow) <= scenario.payback.target_years

    return lowest_enough(is_enough, 0.0, 1.0)


def verdict(scenario: Scenario) -> str:
    a, b = (score(scenario, rule) for rule in (scenario.rule_a, scenario.rule_b))
    currency = scenario.currency.code
    if a == b:
        return "Rules A and B give the same result. Move a slider to change one."
    what, before, after = "the yearly bill with solar", a.bill_with, b.bill_with
    if a.cost_shift is not None and b.cost_shift is not None:
        what, before, after = "the yearly cost to a home without solar", a.cost_shift, b.cost_shift
    return (
        f"Going from {rule_name(scenario.rule_a, currency)} to "
        f"{rule_name(scenario.rule_b, currency)} takes payback from {_years(a.payback_years)} to "
        f"{_years(b.payback_years)}, and {what} from {words.money(before, currency, 5)} to "
        f"{words.money(after, currency, 5)}."
    )


def sources(scenario: Scenario) -> tuple[tuple[str, ...], tuple[Origin, ...]]:
    """Notes and origins of the scenario's home, and of the market that stands for the utility's costs."""
    home, grid = home_of(scenario), grid_of(scenario)
    others = Origin("Other ratepayers", "assumed", "Homes with the same use as this one.")
    notes = home.notes + grid.notes
    if market_currency(scenario) != scenario.currency.code:
        notes += (NO_COST_SHIFT,)
    return notes, (*home.origins, others, *grid.origins)


def peak_ratio(scenario: Scenario) -> float:
    """The scenario's own highest first-tier price over its lowest."""
    prices = [period.price for period in home_of(scenario).with_solar.periods]
    return round(4 * max(prices) / min(prices)) / 4 if min(prices) else 1.0


def rule_name(rule: Rule, currency: str) -> str:
    name = {
        "net_metering": "net metering",
        "net_billing": f"{words.cents(rule.export_rate, currency)} exports",
        "scenario": "the scenario's tariff",
    }
    is_changed = replace(rule, kind="net_billing", export_rate=0.05, revenue_neutral=True) != type(
        rule
    )(kind="net_billing")
    return name[rule.kind] + " with changes" * is_changed


def _years(count: float) -> str:
    return words.years(count).lower()


@stage(size=128)
def _score(scenario: Scenario, is_own: bool) -> Score:
    home, grid = home_of(scenario), grid_of(scenario)
    flow, in_cash = (
        project(each).flow if is_own else quick_flow(each) for each in (home, home.in_cash())
    )
    year, stored = first_year(home), home
    if not home.battery.kwh:
        unset = scenario.with_values({"battery.kwh": None})
        stored = home_with_battery(unset).with_control("prices")
    battery = battery_way(stored.battery.control, stored, first_year(stored), grid)
    kwh = stored.battery.kwh or math.inf
    return Score(
        best_size_of(scenario) if is_own else rough_size_of(scenario),
        _payback(in_cash),
        float(flow.npv),
        float(year.bill_without.total.sum()),
        float(year.bill_with.total.sum()),
        battery.bill_savings / kwh,
        (best_grid_value(stored, grid) - battery.grid_value) / kwh,
        _cost_shift(scenario),
        _cost_per_tonne(scenario, in_cash),
    )


@stage(size=32)
def _trade_off_curve(scenario: Scenario, rule: Rule) -> TradeOff:
    highest = min(max(retail_rate(homes_under(scenario, rule)["mid-size"]), 0.01), 2)
    rates = np.linspace(0, highest, _TRADE_OFF_POINTS)
    homes = [
        homes_under(scenario, replace(rule, export_rate=float(rate)))["mid-size"] for rate in rates
    ]
    shifts = list(map(_cost_shift, homes))
    years = np.array([_payback(quick_flow(home_of(home).in_cash())) for home in homes])
    return TradeOff(rates, years, None if None in shifts else np.array(shifts))


@stage(size=32)
def _lowest_rate(scenario: Scenario, rule: Rule, years: int) -> float | None:
    def is_enough(rate: float) -> bool:
        home = home_of(homes_under(scenario, replace(rule, export_rate=rate))["mid-size"])
        return _payback(quick_flow(home.in_cash())) <= years

    return lowest_enough(is_enough, 0.0, 1.0)


def _payback(flow: CashFlow) -> float:
    return float(payback_years(flow.net)) if flow.net.any() else math.inf


def _cost_shift(scenario: Scenario) -> float | None:
    homes, inputs = customers(scenario), scenario.equity
    return None if homes is None else float(homes.cross_subsidy(inputs.adoption, inputs.sharing)[0])


def _cost_per_tonne(scenario: Scenario, in_cash: CashFlow) -> float | None:
    """Incentives spread over the life, plus bill savings beyond the utility's avoided cost, in year one.

    None where emission rates are not published.
    """
    home, finance = home_of(scenario), scenario.finance
    household, year = home.household, first_year(home)
    tonnes_per_kwh = state_rates(2023).co2_tonnes_per_kwh[state_number(household.place.state or "")]
    tonnes = float(home.kw * household.solar_per_kw.kwh.sum() * tonnes_per_kwh)
    if not tonnes > 0 or market_currency(scenario) != scenario.currency.code:
        return None
    incentives = float(in_cash.present_value("grant", "tax_credit"))
    avoided = grid_of(scenario).prices_on(household.calendar).sum(axis=0) @ year.supply_kwh
    beyond_cost = float((year.bill_without.total - year.bill_with.total).sum() - avoided)
    return (incentives * level_payment(finance.discount_rate, finance.years) + beyond_cost) / tonnes
