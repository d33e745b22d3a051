"""What an installer would have to assume to arrive at the payback that they claim."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solar_core import words
from solar_core.cache import memoize
from solar_core.finance.metrics import payback_margin, payback_years
from solar_core.home.chosen import with_chosen_system
from solar_core.home.evaluation.projection import quick_flow
from solar_core.home.inputs.resolve import home_of
from solar_core.home.inputs.variations import with_use_fixed
from solar_core.roots import find_root
from solar_core.scenario import KEYS, Scenario
from solar_core.studies.payback.limits import highest_price_per_watt
from solar_core.studies.payback.result import payback

_EXPORTS_AT_RETAIL = {
    "tariff.metering": "net_billing",
    "tariff.export_share_of_retail": 1.0,
    "tariff.export_multiplier": 1.0,
    "tariff.export_lock_years": 0,
    "tariff.export_step_down": 0.0,
}
_SHORTCUTS: dict[str, dict[str, Any]] = {
    "Valuing each kWh at the all-in average price, fixed charges included": {
        "tariff.one_part": True
    },
    "Paying the retail price for exports": _EXPORTS_AT_RETAIL,
    "Leaving out upkeep, repairs and ageing": dict.fromkeys(
        (
            "cost.upkeep_per_kw",
            "cost.upkeep_fixed",
            "cost.inverter_per_kw",
            "cost.inverter_fixed",
            "pv.degradation",
        ),
        0,
    ),
}
_US_CREDIT = {"Counting the 30% US tax credit, which ended in 2025": {"incentive.tax_credit": 0.3}}


@dataclass(frozen=True)
class Requirement:
    """The value that one input would need for the claimed payback, with all else unchanged."""

    name: str
    ours: str
    needed: str


@dataclass(frozen=True)
class PromiseCheck:
    """The result of checking an installer's claimed payback time.

    `shortcuts` maps each optimistic assumption to the payback that it gives. Paybacks are in years
    for a cash purchase, and infinity means never.
    """

    verdict: str
    requirements: tuple[Requirement, ...]
    shortcuts: dict[str, float]


@memoize(size=16)
def check_promise(scenario: Scenario) -> PromiseCheck:
    scenario = with_use_fixed(with_chosen_system(scenario)).with_values({"finance.method": "cash"})
    claimed, ours = scenario.payback.claimed_years, payback(scenario).payback_years
    ours = math.inf if ours is None else ours
    lacks_credit = scenario.currency.code == "USD" and scenario.incentive.tax_credit == 0
    changes = _SHORTCUTS | (_US_CREDIT if lacks_credit else {})
    changes["All of these together"] = {
        k: v for change in changes.values() for k, v in change.items()
    }
    shortcuts = {name: _years(scenario, change) for name, change in changes.items()}
    if not scenario.pv.kw:
        return PromiseCheck("There are no panels in this scenario to check", (), {})
    if ours <= claimed + 0.05:
        verdict = f"A payback of {claimed:g} years is believable: we get {words.years(ours)}"
        return PromiseCheck(verdict, (), shortcuts)
    found = "it never pays back" if math.isinf(ours) else f"we get {words.years(ours)}"
    verdict = f"A promise of {claimed:g} years would be too hopeful: {found}"
    return PromiseCheck(verdict, _requirements(scenario, claimed), shortcuts)


def _requirements(scenario: Scenario, claimed: float) -> tuple[Requirement, ...]:
    result, growth = payback(scenario), scenario.finance.rate_escalation

    def per_watt(price: float) -> str:
        return words.per_watt(price, result.currency)

    def row(
        name: str, ours: float, needed: float | None, text: Callable[[float], str], beyond: str
    ) -> Requirement:
        return Requirement(name, text(ours), beyond if needed is None else text(needed))

    output_kwh = result.generation_kwh
    solar_price = result.solar_alone.price if result.solar_alone else result.price
    return (
        row(
            "Retail prices grow each year by",
            growth,
            _lowest(scenario, "finance.rate_escalation", growth, 0.2, claimed),
            lambda rate: words.percent(rate, 1),
            "More than 20%",
        ),
        row(
            "First-year output",
            output_kwh,
            _lowest(scenario, "pv.annual_kwh", output_kwh, 2 * output_kwh, claimed),
            lambda kwh: f"{round(kwh, -1):,.0f} kWh",
            "More than double",
        ),
        row(
            "Price of the panels",
            solar_price / (1000 * scenario.pv.kw),
            highest_price_per_watt(home_of(scenario), claimed),
            per_watt,
            "Not even if free",
        ),
    )


def _years(scenario: Scenario, changes: dict[str, Any]) -> float:
    return float(payback_years(quick_flow(home_of(scenario.with_values(changes))).net))


def _lowest(scenario: Scenario, key: str, low: float, high: float, years: float) -> float | None:
    def margin(value: float) -> float:
        home = home_of(scenario.with_values({key: KEYS[key].clamped(value)}))
        return payback_margin(quick_flow(home).net, years)

    return find_root(margin, low, high, tolerance=(high - low) / 2000)
