"""The homeowner's choices side by side: tariff, roof direction, way of paying, and price."""

from dataclasses import dataclass, replace

import numpy as np

from solar_core.cache import stage
from solar_core.finance.cashflow import by_year, cash_flow
from solar_core.finance.metrics import payback_years
from solar_core.finance.terms import METHOD_NAMES
from solar_core.home.household import south_kwh_per_kw
from solar_core.home.projection import project
from solar_core.home.resolve import home_of
from solar_core.home.tariff import listed_tariff
from solar_core.home.variations import with_use_fixed
from solar_core.scenario import KEYS, Scenario
from solar_core.studies.payback.result import PaybackResult, payback
from solar_core.tariffs.library import bundled_tariff, tariffs_in_region

DIRECTIONS = (90, 135, 180, 225, 270, 0)


@dataclass(frozen=True)
class TariffOption:
    name: str
    is_current: bool
    result: PaybackResult
    # Against going without solar on the current tariff.
    npv: float
    notes: tuple[str, ...]


@dataclass(frozen=True)
class PaymentOption:
    name: str
    upfront: float
    first_year_cash: float
    result: PaybackResult


@stage(size=16)
def ranked_tariffs(scenario: Scenario) -> tuple[TariffOption, ...]:
    """The scenario's tariff and the other bundled ones of its area, best first."""
    scenario, listed = with_use_fixed(scenario), listed_tariff(scenario.tariff)
    current = project(home_of(scenario))
    versions = {listed.name: scenario} | {
        bundled_tariff(key).name: scenario.with_values({"tariff.id": key})
        for key in tariffs_in_region(listed.region)
        if key != scenario.tariff.id
    }
    options = []
    for name, version in versions.items():
        switch = (current.bill_without.total - project(home_of(version)).bill_without.total).ravel()
        npv = payback(version).npv + float(switch @ current.flow.discount[1:])
        notes = listed_tariff(version.tariff).notes
        options.append(TariffOption(name, version is scenario, payback(version), npv, notes))
    return tuple(sorted(options, key=lambda option: -option.npv))


@stage(size=16)
def by_direction(scenario: Scenario) -> dict[tuple[int, str], PaybackResult]:
    """All panels facing each way, under flat and time-of-use prices. Empty if output is not simulated."""
    pv, home = scenario.pv, home_of(scenario).household
    if pv.file or pv.shape or not pv.kw:
        return {}
    if pv.annual_kwh is not None:  # the installer's figure is for one direction; keep its optimism
        simulated = payback(scenario.with_values({"pv.annual_kwh": None})).generation_kwh
        south = south_kwh_per_kw(pv, home.place) * pv.annual_kwh / simulated
        scenario = scenario.with_values(
            {"pv.south_kwh_per_kw": KEYS["pv.south_kwh_per_kw"].clamped(south)}
        )
    return {
        (azimuth, structure): payback(
            scenario.with_values(
                {"pv.azimuth": azimuth, "pv.other_faces": (), "tariff.structure": structure}
            )
        )
        for azimuth in DIRECTIONS
        for structure in ("flat", "time_of_use")
    }


def ways_of_paying(scenario: Scenario) -> list[PaymentOption]:
    options = []
    for method, name in METHOD_NAMES.items():
        version = scenario.with_values({"finance.method": method})
        yearly = by_year(project(home_of(version)).flow.net)
        options.append(
            PaymentOption(name, 0.0 - float(yearly[0]), float(yearly[1]), payback(version))
        )
    return options


def highest_price_per_watt(scenario: Scenario, years: float) -> float | None:
    """The dearest cash price of the panels, VAT included, that pays back in time; None if not even 0."""
    projection = project(home_of(scenario.with_values({"finance.method": "cash"})))
    cost = replace(projection.terms.cost, per_watt=1 / (1 + scenario.cost.vat_rate), fixed=0.0)
    terms = replace(projection.terms, cost=cost)
    prices = np.r_[0, np.geomspace(0.01, 1000, 40)]
    for _ in range(4):
        flow = cash_flow(
            terms, scenario.pv.kw, projection.savings, projection.generation_kwh, prices
        )
        count = int((payback_years(flow.net) <= years).sum())
        if count == 0 or not scenario.pv.kw:
            return None
        prices = np.linspace(prices[count - 1], prices[min(count, prices.size - 1)], 33)
    return float(prices[0])
