"""The best size as the export price runs from zero to retail."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.home.inputs.resolve import home_of
from solar_core.home.inputs.variations import small_mid_and_large, under_net_metering
from solar_core.scenario import Scenario
from solar_core.studies.sizing.breakpoints import hours_are_independent
from solar_core.studies.sizing.optimum import best_size, best_sizes, keeps_size, nearly_best_size
from solar_core.studies.sizing.problem import SizingProblem, sizing_problem
from solar_core.tariffs.reshape import is_time_of_use
from solar_core.tariffs.schedule import energy_schedule

# Within this share of full size counts as full size.
_FULL = 0.999
_CHART_PRECISION_KW = 0.02


@dataclass(frozen=True, eq=False)
class SizeCurve:
    home: str
    structure: str
    is_scenarios_own: bool
    export_rates: Floats
    sizes_kw: Floats


def optimal_sizes(scenario: Scenario, export_rates: Floats | list[float]) -> Floats:
    """The best size in kW at each export price (first-year, per kWh, averaged over all hours)."""
    return _sizes(at_unit_export_price(scenario), np.atleast_1d(np.asarray(export_rates, float)))


def best_size_of(scenario: Scenario) -> float:
    return best_size(sizing_problem(scenario), _at_its_export_price(scenario))


def _at_its_export_price(scenario: Scenario) -> tuple[SizingProblem, float] | None:
    """For a flat export price: the problem whose scan serves every position of its slider."""
    tariff = scenario.tariff
    is_flat = tariff.export_rate is not None and tariff.export_after_lock_rate is None
    if not is_flat or home_of(scenario).follows_prices:
        return None
    scale = (tariff.export_rate or 0.0) * tariff.export_multiplier
    return sizing_problem(at_unit_export_price(scenario)), scale


def retail_rate(scenario: Scenario) -> float:
    """The paper's p: the first tier's price averaged over all hours, before tax."""
    resolved = home_of(scenario)
    schedule = energy_schedule(resolved.proposal.tariff.periods, resolved.calendar)
    return float(schedule.first_tier_price.mean())


def at_unit_export_price(scenario: Scenario) -> Scenario:
    """The scenario with its kind of export price set to 1, for the system's whole life.

    Moving the export price leaves this unchanged, so what is cached for it serves every position.
    """
    is_share = home_of(scenario).proposal.tariff.export.share_of_retail is not None
    key = "tariff.export_share_of_retail" if is_share else "tariff.export_rate"
    return scenario.with_values(
        {key: 1.0, "tariff.export_after_lock_rate": None, "tariff.export_multiplier": 1.0}
    )


@memoize(size=64)
def net_metering_size_kw(unit: Scenario) -> float:
    return nearly_best_size(sizing_problem(under_net_metering(unit)))


def full_size_kw(unit: Scenario) -> float:
    """The size under net metering, up to the largest that never has a surplus."""
    return min(net_metering_size_kw(unit), float(sizing_problem(unit).yearly_thresholds_kw[0]))


@memoize(size=64)
def tipping_point(unit: Scenario) -> float | None:
    """The lowest export price that keeps full size; None if nothing is built or no price does."""
    full_kw, problem, one = full_size_kw(unit), sizing_problem(unit), _unit_price(unit)
    if full_kw == 0:
        return None
    highest = 2 * max(retail_rate(unit), 0.01)
    rates = np.linspace(0, highest, 25)
    for _ in range(4):
        keeps = keeps_size(problem, rates / one, _FULL * full_kw, highest / 2 / one)
        if not keeps.any():
            return None
        first = int(keeps.argmax())
        lowest = float(rates[first])
        if first == 0:
            break
        rates = np.linspace(rates[first - 1], lowest, 9)
    return lowest


def size_curves(scenario: Scenario, highest_rate: float) -> tuple[SizeCurve, ...]:
    """For a small, mid-size and large home, each with flat and with time-of-use retail prices."""
    return _size_curves(at_unit_export_price(scenario), highest_rate)


@memoize(size=32)
def _size_curves(unit: Scenario, highest_rate: float) -> tuple[SizeCurve, ...]:
    resolved = home_of(unit)
    varies = is_time_of_use(resolved.proposal.tariff, resolved.calendar)
    own_structure = "time_of_use" if varies else "flat"
    count = 241 if hours_are_independent(sizing_problem(unit).home) else 49
    rates = np.linspace(0, highest_rate, count)
    curves = []
    for home, variant in small_mid_and_large(unit).items():
        for structure in ("flat", "time_of_use"):
            is_own = variant == unit and structure == own_structure
            shaped = unit if is_own else variant.with_values({"tariff.structure": structure})
            at = np.unique(np.r_[rates, tipping_point(unit) or 0]) if is_own else rates
            sizes = _sizes(shaped, at, _CHART_PRECISION_KW)
            curves.append(SizeCurve(home, structure, is_own, at, sizes))
    return tuple(curves)


def _sizes(unit: Scenario, rates: Floats, within_kw: float = 1e-6) -> Floats:
    return best_sizes(sizing_problem(unit), rates / _unit_price(unit), within_kw)


def _unit_price(unit: Scenario) -> float:
    is_share = unit.tariff.export_share_of_retail is not None
    return max(retail_rate(unit), 1e-9) if is_share else 1.0
