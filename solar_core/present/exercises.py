"""Five workshop exercises, one for each study, with answers that are computed when asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solar_core import words
from solar_core.scenario import Scenario, load_preset
from solar_core.studies.battery.result import battery_fleet
from solar_core.studies.equity.result import equity
from solar_core.studies.payback.result import payback
from solar_core.studies.sizing.result import sizing


@dataclass(frozen=True)
class Exercise:
    """A workshop question, with its starting page and scenario and a function that answers it."""

    question: str
    steps: str
    page: str
    preset: str
    values: dict[str, Any]
    solve: Callable[[Scenario], str]
    # The section of the page to open, if not its first.
    view: str = ""

    @property
    def scenario(self) -> Scenario:
        return load_preset(self.preset).with_values(self.values)


def _tipping(scenario: Scenario) -> str:
    start, lower = sizing(scenario), sizing(scenario.with_values({"tariff.export_rate": 0.10}))
    return (
        f"Size holds at {words.kilowatts(start.k_star_kw)} down to "
        f"{words.cents(start.tipping_point or 0, 'USD')}, just under solar's own "
        f"cost of {words.cents(start.lcoe, 'USD')}. At 10¢ it is only {words.kilowatts(lower.k_star_kw)}."
    )


def _grant_or_metering(scenario: Scenario) -> str:
    changes: list[dict[str, Any]] = [
        {},
        {"incentive.grant_share": 0.3},
        {"tariff.id": "lamonaca-net-metering"},
    ]
    base, grant, metering = (
        payback(scenario.with_values(change)).payback_years or 99 for change in changes
    )
    return (
        f"{'Net metering' if metering < grant else 'The grant'}. Payback is {words.years(base)} "
        f"with neither, "
        f"{words.years(grant)} with the grant, and {words.years(metering)} with net metering."
    )


def _east_or_west(scenario: Scenario) -> str:
    east, west = (payback(scenario.with_values({"pv.azimuth": azimuth})) for azimuth in (90, 270))
    return (
        f"{'West' if west.npv > east.npv else 'East'}. It breaks even in "
        f"{words.years(west.breakeven_years)} facing west and "
        f"{words.years(east.breakeven_years)} facing east, because the summer peak price falls in "
        f"the afternoon."
    )


def _battery_gap(scenario: Scenario) -> str:
    result = battery_fleet(scenario)
    hourly, selling = (
        (result.scenarios[row].energy_value + result.scenarios[row].peak_value) / result.battery_kwh
        for row in (1, 3)
    )
    flat, best = (
        words.money(value, "USD")
        for value in (result.grid_value_per_kwh, result.best_grid_value_per_kwh)
    )
    return (
        f"Of a possible {best} a year per kWh, the grid gets {flat} at flat prices, "
        f"{words.money(hourly, 'USD')} with hourly "
        f"prices, and {words.money(selling, 'USD')} once the battery may also sell."
    )


def _carbon_price(scenario: Scenario) -> str:
    result = equity(scenario)
    price = scenario.equity.co2_price * (1 - result.net_public / result.co2_benefit)
    return (
        f"About {words.money(price, 'USD', 2)} per tonne. At the paper's $40, the public's "
        f"balance is {words.large_money(result.net_public)}."
    )


EXERCISES = (
    Exercise(
        "How far can Los Angeles cut its export price before systems get smaller?",
        "Drag the export price down from retail, and watch the best size.",
        "sizing",
        "comello-los-angeles-mid",
        {"tariff.export_rate": 0.159},
        _tipping,
    ),
    Exercise(
        "Which shortens a Dublin home's payback more: a 30% grant, or net metering?",
        "Choose the net metering tariff. Then go back, and set a 30% grant under More "
        "assumptions, Costs.",
        "payback",
        "lamonaca-dublin",
        {},
        _grant_or_metering,
    ),
    Exercise(
        "A Nevada house on time-of-use prices has an east and a west roof. Which should get the panels?",
        "Change the way the roof faces, and compare the breakeven.",
        "payback",
        "hoshen-sparks",
        {"tariff.id": "hoshen-tou", "pv.azimuth": 90},
        _east_or_west,
    ),
    Exercise(
        "What does more for the grid: hourly prices, or letting home batteries sell?",
        "Scroll down to the ladder of six designs, and read down it. Then set the capacity cost to zero.",
        "studies",
        "california-2026",
        {},
        _battery_gap,
        view="battery-study",
    ),
    Exercise(
        "How much harm must a tonne of CO₂ do for US solar subsidies to 2015 to have paid off?",
        "Raise the harm from a tonne until the public's balance reaches zero.",
        "equity",
        "vaishnav-2015",
        {},
        _carbon_price,
    ),
)
