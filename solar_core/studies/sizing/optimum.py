"""The size with the highest net present value: at the home's export price, or at many."""

import math

import numpy as np

from solar_core.arrays import Bools, Floats
from solar_core.cache import memoize
from solar_core.home.components import Side
from solar_core.home.evaluation.bills import charges_at
from solar_core.home.evaluation.years import Years
from solar_core.studies.sizing.breakpoints import best_sizes_at_breakpoints, hours_are_independent
from solar_core.studies.sizing.problem import SizingProblem
from solar_core.studies.sizing.search import climb_from, highest_points, peaks, vertices
from solar_core.tariffs.bill import Charges

_TYPICAL_YEARS = 4
# A battery that follows prices is planned anew for each size, year and export price, so its first
# look is coarser.
_SCAN_STEPS, _SCAN_STEPS_ON_PRICES = 36, 9
_PLANNED_PRICES = 3
# Typical years can misjudge one peak against another by this share of the system's cost.
_DOUBT = 0.01


@memoize(size=128)
def best_size(problem: SizingProblem, guide: tuple[SizingProblem, float] | None = None) -> float:
    """k*. It is exact where each hour's value is its own.

    Where a battery, tiers, credit banks, minimums, caps or demand charges tie the hours together,
    typical years show where the peaks are, and each is then climbed on the bills of every year.
    `guide` is a problem that equals this one at a multiple of its export price, to scan in its place.
    """
    if problem.roof_kw == 0 or hours_are_independent(problem.home):
        return float(best_sizes(problem, np.ones(1))[0])
    if _is_cheap(problem):
        return float(highest_points(problem.npv, _scan(problem), np.ones(1), 1e-6)[0])
    step_kw, follows_prices = _step_kw(problem), problem.home.follows_prices
    if follows_prices and len(problem.years) > _TYPICAL_YEARS:
        start = np.array([nearly_best_size(problem)])
        return climb_from(problem.npv, start, problem.roof_kw, step_kw, step_kw / 3, 6.0)
    starts = _likely_sizes(*guide or (problem, 1.0))
    first_step_kw = 4 * step_kw if follows_prices else step_kw
    return climb_from(problem.npv, starts, problem.roof_kw, first_step_kw, step_kw / 8, 0.5)


@memoize(size=128)
def nearly_best_size(problem: SizingProblem) -> float:
    """k*, but on typical years where a battery follows prices: for sizes that are only compared."""
    if (
        not problem.home.follows_prices
        or not problem.roof_kw
        or len(problem.years) <= _TYPICAL_YEARS
    ):
        return best_size(problem)
    typical, step_kw = problem.averaged(_TYPICAL_YEARS), _step_kw(problem)
    return climb_from(
        typical.npv, _likely_sizes(problem, 1.0), problem.roof_kw, 4 * step_kw, step_kw, 2.0
    )


def _likely_sizes(problem: SizingProblem, export_scale: float) -> Floats:
    sizes, values = rough_values(problem, np.array([export_scale]))
    cost = np.interp(problem.threshold_kw, problem.cost_kw, problem.cost)
    return peaks(sizes, values[0], _DOUBT * abs(float(cost)) + 10)


def _step_kw(problem: SizingProblem) -> float:
    return 0.015 * min(max(problem.threshold_kw, 0.5), problem.roof_kw)


def best_sizes(problem: SizingProblem, export_scales: Floats, within_kw: float = 1e-6) -> Floats:
    """k* at each multiple of the problem's export price: exact if it can be, or on typical years."""
    if problem.roof_kw == 0:
        return np.zeros_like(export_scales)
    if hours_are_independent(problem.home):
        return best_sizes_at_breakpoints(problem, export_scales)
    if _is_cheap(problem):
        return highest_points(problem.averaged(1).npv, _scan(problem), export_scales, within_kw)
    return vertices(*rough_values(problem, export_scales))


def keeps_size(problem: SizingProblem, export_scales: Floats, kw: float, highest: float) -> Bools:
    """Whether k* is at least `kw` at each multiple of the export price, up to `highest`."""
    if hours_are_independent(problem.home) or _is_cheap(problem):
        return best_sizes(problem, export_scales, within_kw=kw / 4000 + 1e-6) >= kw
    sizes, values = rough_values(problem, export_scales, (0.995 * kw, kw), highest)
    return np.asarray(sizes[values.argmax(axis=1)] >= kw)


def rough_values(
    problem: SizingProblem,
    export_scales: Floats,
    also_kw: tuple[float, ...] = (),
    highest_scale: float | None = None,
) -> tuple[Floats, Floats]:
    """Sizes from 0 to the roof's limit, and their value on typical years, shaped (scale, size)."""
    home = problem.home
    rough = problem.averaged(1 if home.follows_prices else _TYPICAL_YEARS)
    planned_at = [1.0]
    if home.follows_prices:
        highest = highest_scale or float(export_scales.max())
        is_one = export_scales.size == 1 and not highest_scale
        planned_at = (
            [highest] if is_one else np.linspace(0, highest, 2 * _PLANNED_PRICES + 1)[1::2].tolist()
        )
    scans = [part for part in (np.r_[0, _scan(rough)], np.array(also_kw)) if part.size]
    sizes, order = np.unique(np.concatenate(scans), return_index=True)
    values = []
    for scale in planned_at:
        parts = [
            _charges(home.proposal.resized(0.0), rough.years, scale, part.tobytes())
            for part in scans
        ]
        charges = Charges.joined(parts).map(lambda line: line[order])
        values.append(rough.npv_table(charges, sizes, export_scales))
    # Each plan is one that the battery could follow at any price, so the best of them counts.
    return sizes, np.max(values, axis=0)


def _is_cheap(problem: SizingProblem) -> bool:
    """Whether one year's hourly flows serve for all years."""
    return len(problem.years.ageing) == 1 and not problem.home.follows_prices


def _scan(problem: SizingProblem) -> Floats:
    steps = _SCAN_STEPS_ON_PRICES if problem.home.follows_prices else _SCAN_STEPS
    thresholds = np.minimum(problem.yearly_thresholds_kw, problem.roof_kw)
    usual_kw = min(problem.roof_kw, max(1.5 * problem.home.threshold_kw, 0.1))
    beyond = min(math.ceil(steps / 3 * math.log(problem.roof_kw / usual_kw)), steps // 2)
    spread = np.r_[
        np.linspace(0, usual_kw, steps + 1), np.geomspace(usual_kw, problem.roof_kw, beyond + 1)
    ]
    landmarks = np.r_[problem.cost_kw[1:], thresholds]
    # Two sizes almost alike would leave the search no room on one side of a peak.
    is_apart = np.abs(spread[:, None] - landmarks).min(axis=1) > usual_kw / steps / 2.5
    return np.unique(np.r_[landmarks[landmarks > 0], spread[is_apart]])


@memoize(size=64)
def _charges(side: Side, years: Years, export_scale: float, sizes_kw: bytes) -> Charges:
    return charges_at(side, years.with_exports_times(export_scale), np.frombuffer(sizes_kw))
