"""One rule's effect on the investor, the homeowner, the grid, other ratepayers and the climate."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solar_core import words
from solar_core.arrays import Floats, ratio
from solar_core.cache import stage
from solar_core.finance.loans import level_payment
from solar_core.finance.metrics import payback_years
from solar_core.home.battery import hourly_prices, storage_of
from solar_core.home.place import Origin
from solar_core.home.projection import project
from solar_core.home.resolve import setting
from solar_core.home.variations import lowest_enough
from solar_core.profiles.clock import DAYS, on_calendar
from solar_core.profiles.counties import state_number
from solar_core.scenario import Scenario
from solar_core.scenario.policy_inputs import Rule
from solar_core.storage.dispatch import GridRules, Prices, optimal
from solar_core.studies.equity.cost_shift import customers, market_setup
from solar_core.studies.equity.rates import state_rates
from solar_core.studies.policy.rules import homes_under, without_rules
from solar_core.studies.sizing.optimum import best_sizes
from solar_core.studies.sizing.problem import sizing_problem
from solar_core.studies.sizing.sweep import retail_rate

_TRADE_OFF_POINTS = 11


@dataclass(frozen=True)
class Score:
    best_kw: float
    payback_years: float  # of the home's own system, in cash; infinite if never
    battery_gap_per_kwh: float
    cost_shift: float
    cost_per_tonne: float | None  # None where emission rates are not published


@dataclass(frozen=True, eq=False)
class TradeOff:
    export_rates: Floats
    payback_years: Floats
    cost_shift: Floats


def scores(scenario: Scenario, rule: Rule) -> dict[str, Score]:
    """For a small, a mid-size and a large home."""
    return _scorecard(without_rules(scenario), rule)


def trade_off_curve(scenario: Scenario) -> TradeOff:
    """Rule B for the mid-size home, as its export price runs from nothing to retail."""
    return _trade_off_curve(
        without_rules(scenario), replace(scenario.rule_b, kind="net_billing", export_rate=0.0)
    )


def lowest_export_rate(scenario: Scenario) -> float | None:
    """That keeps the mid-size home's payback under rule B within the target."""
    return _lowest(
        scenario, replace(scenario.rule_b, kind="net_billing", export_rate=0.0), "export_rate", 1.0
    )


def lowest_grant_share(scenario: Scenario) -> float | None:
    return _lowest(scenario, replace(scenario.rule_b, grant_share=0.0), "grant_share", 1.0)


def verdict(scenario: Scenario) -> str:
    a, b = (scores(scenario, rule)["mid-size"] for rule in (scenario.rule_a, scenario.rule_b))
    currency = scenario.currency.code
    if a == b:
        return "Rules A and B give the same result. Move a slider to change one."
    waits = f"from {_years(a.payback_years)} to {_years(b.payback_years)}"
    return (
        f"Going from {rule_name(scenario.rule_a, currency)} to "
        f"{rule_name(scenario.rule_b, currency)} takes payback {waits}, and the yearly "
        f"cost to a home without solar from {words.money(a.cost_shift, currency)} to "
        f"{words.money(b.cost_shift, currency)}."
    )


def sources(scenario: Scenario) -> tuple[tuple[str, ...], tuple[Origin, ...]]:
    """Notes and origins of the scenario's home, and of the market that stands for the utility's costs."""
    resolved, market = setting(scenario), market_setup(scenario)
    others = Origin(
        "Other ratepayers",
        "measured",
        "13 homes in Fontana, California, 2016-17, scaled to each home's use.",
    )
    return resolved.notes + market.notes, (*resolved.origins, others, *market.origins[-2:])


def peak_ratio(scenario: Scenario) -> float:
    """The scenario's own highest first-tier price over its lowest."""
    prices = [period.price for period in setting(scenario).with_solar.periods]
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
def _scorecard(scenario: Scenario, rule: Rule) -> dict[str, Score]:
    return {
        name: Score(
            float(best_sizes(sizing_problem(home), np.ones(1), within_kw=0.002)[0]),
            _payback(home),
            _battery_gap(home, rule),
            _cost_shift(home),
            _cost_per_tonne(home),
        )
        for name, home in homes_under(scenario, rule).items()
    }


@stage(size=32)
def _trade_off_curve(scenario: Scenario, rule: Rule) -> TradeOff:
    highest = min(max(retail_rate(homes_under(scenario, rule)["mid-size"]), 0.01), 2)
    rates = np.linspace(0, highest, _TRADE_OFF_POINTS)
    homes = [
        homes_under(scenario, replace(rule, export_rate=float(rate)))["mid-size"] for rate in rates
    ]
    return TradeOff(
        rates, np.array(list(map(_payback, homes))), np.array(list(map(_cost_shift, homes)))
    )


def _lowest(scenario: Scenario, rule: Rule, name: str, highest: float) -> float | None:
    return _lowest_for(without_rules(scenario), rule, name, highest, scenario.payback.target_years)


@stage(size=32)
def _lowest_for(
    scenario: Scenario, rule: Rule, name: str, highest: float, years: int
) -> float | None:
    def is_enough(value: float) -> bool:
        changed = replace(rule, **{name: value})  # type: ignore[arg-type]
        return _payback(homes_under(scenario, changed)["mid-size"]) <= years

    return lowest_enough(is_enough, 0.0, highest)


def _payback(home: Scenario) -> float:
    net = project(home).flow.net
    return float(payback_years(net)) if net.any() else math.inf


def _cost_shift(home: Scenario) -> float:
    """Among metered homes scaled to this home's use, with as much solar for their use as it has."""
    household = setting(home).home
    use_kwh = float(household.load.kwh.sum())
    share = round(home.pv.kw / household.threshold_kw, 6) if use_kwh else 0.0
    return float(
        customers(home, use_kwh, share).cross_subsidy(home.equity.adoption, home.equity.sharing)[0]
    )


def _market_prices(home: Scenario) -> Floats:
    market = market_setup(home)
    return on_calendar(
        market.designs.energy + market.designs.peak,
        market.market.calendar,
        setting(home).home.calendar,
    )


def _battery_gap(home: Scenario, rule: Rule) -> float:
    """What the grid misses, a year per kWh, when a battery follows this tariff and not the market."""
    resolved, market = setting(home), _market_prices(home)
    load, solar = resolved.home.load.kwh, home.pv.kw * resolved.home.solar_per_kw.kwh
    kwh = home.fleet.battery_share * float(solar.sum() or load.sum()) / DAYS
    storage, wear = storage_of(home.battery, kwh), home.battery.wear_cost
    buy, sell = hourly_prices(resolved.with_solar, resolved.home, (0.0, 0.0), 1)
    rules = GridRules(
        rule.battery_export == "free",
        {"none": 0.0, "limited": home.pv.kw, "free": math.inf}[rule.battery_export],
    )
    on_tariff = optimal(storage, load - solar, Prices(buy[0], sell[0], wear), rules)
    on_market = optimal(storage, load - solar, Prices(market, market, wear), GridRules())
    return float(ratio(market @ (on_market - on_tariff), np.array(kwh)))


def _cost_per_tonne(home: Scenario) -> float | None:
    """Incentives spread over the life, plus bill savings beyond the utility's avoided cost, in year one."""
    projection, household = project(home), setting(home).home
    state = state_number(household.place.state or "")
    tonnes = float(projection.generation_kwh[0].sum() * state_rates(2023).co2_tonnes_per_kwh[state])
    if not tonnes > 0:
        return None
    incentives = float(projection.flow.present_value("grant", "tax_credit"))
    beyond_cost = float(
        projection.savings[0].sum() - _market_prices(home) @ projection.supply.kwh[0]
    )
    return (
        incentives * level_payment(home.finance.discount_rate, home.finance.years) + beyond_cost
    ) / tonnes
