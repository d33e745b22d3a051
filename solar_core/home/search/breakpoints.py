"""The exact best size where each hour's value is its own.

An hour starts to export once the size passes its load over its yield in that year. The net present
value is linear between those breakpoints, so sorting them once gives it for every size and export
price. See Comello and Reichelstein (2016), equations 9-13 and 20-24.
"""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats, Ints
from solar_core.cache import memoize
from solar_core.home.components import Profile, total_load_kwh
from solar_core.home.evaluation.bills import charges_at
from solar_core.home.search.maximise import first_best
from solar_core.home.search.objective import SizingProblem
from solar_core.profiles.clock import MONTH_OF_HOUR
from solar_core.tariffs.bill import SolarAccount
from solar_core.tariffs.linear_bill import LinearBill, linear_bill

_FEW_ENOUGH = 100_000  # sizes times prices
_AGREEMENT = 1e-6  # as a share of the savings


@dataclass(frozen=True, eq=False)
class ExactCurve:
    """The NPV is `base + export_scale * per_scale` at these sizes, and linear between them."""

    sizes_kw: Floats
    base: Floats
    per_scale: Floats


@memoize(size=12)
def exact_curve(problem: SizingProblem) -> ExactCurve | None:
    """Return the exact curve, or None if a battery, other panels or the tariff rule it out.

    The curve is also declined if it disagrees with the real bill at one size, which guards against
    a change to the bill that no field of the tariff announces.
    """
    side = problem.home.proposal
    bill = linear_bill(side.tariff, side.calendar) if side.has_one_array_only else None
    if bill is None:
        return None
    sizes, base, per_scale = _savings_at_breakpoints(problem, bill)
    checked_kw = np.array([0.0, min(1.1 * problem.threshold_kw, problem.roof_kw)])
    with_any, billed = problem.present_savings(charges_at(side, problem.years, checked_kw))
    summed = np.interp(checked_kw[1], sizes, base + per_scale)
    if abs(with_any + summed - billed) > _AGREEMENT * (1 + abs(summed)):
        return None
    base += with_any - np.interp(sizes, problem.cost_kw, problem.cost)
    return ExactCurve(sizes, base * (sizes > 0), per_scale)


def best_sizes_at_breakpoints(curve: ExactCurve, export_scales: Floats) -> Floats:
    sizes, base, per_scale = curve.sizes_kw, curve.base, curve.per_scale
    # A higher export price never favours a size that earns less from exports. So once the best sizes
    # for two prices are known, only the sizes that earn between them can be best for a price between.
    order, best = np.argsort(export_scales), np.empty_like(export_scales)
    pending = [(order, sizes, base, per_scale)]
    while pending:
        some, sizes, base, per_scale = pending.pop()
        if some.size * sizes.size <= _FEW_ENOUGH or some.size == 1:
            best[some] = sizes[first_best(base + export_scales[some, None] * per_scale)]
            continue
        lower, higher = np.array_split(some, 2)
        earned = per_scale[first_best(base + export_scales[higher[0]] * per_scale)]
        for part, kept in (
            (lower, per_scale <= earned + 1e-6),
            (higher, per_scale >= earned - 1e-6),
        ):
            pending.append((part, sizes[kept], base[kept], per_scale[kept]))
    return best


def _savings_at_breakpoints(
    problem: SizingProblem, bill: LinearBill
) -> tuple[Floats, Floats, Floats]:
    """Return sizes and their present savings: the part that is fixed, and that per export scale."""
    home, years, weights = problem.home, problem.years, problem.weights
    per_kw, listed = home.output_per_kw, years.export.listed_share[:, None]
    retail, export, surplus = (np.asarray(each)[:, None] for each in vars(years.growth).values())
    is_lit = per_kw > 0

    # What a kW more adds in each (year, hour) if its output is used at home, and if it is exported.
    output = (years.output[:, None] * weights)[:, MONTH_OF_HOUR[is_lit]] * per_kw[is_lit]
    used = output * retail * bill.avoided_price[is_lit]
    exported = output * (bill.credit_factor * export) * years.export.hourly[:, is_lit]

    # The same for a year's whole output, once it is all surplus.
    at_true_up = weights[:, bill.true_up_month - 1, None] * bill.credit_factor
    repriced = (bill.surplus_price is not None) * at_true_up * years.output[:, None] * per_kw.sum()
    taken_back = SolarAccount(0.0, years.export, per_kw).take_back_prices()[0]
    steps = [
        np.c_[-used, repriced * surplus * (bill.surplus_price or 0.0)],
        np.c_[exported, -repriced * export * taken_back],
    ]
    if not listed.all():  # The export scale leaves the price after a lock alone.
        steps = [steps[0] + (1 - listed) * steps[1], listed * steps[1]]
    if len(years.ageing) == 1:
        steps = [each.sum(axis=0) for each in steps]

    breakpoints, order = _sorted_breakpoints(
        home.proposal.loads,
        home.new_array.output_per_kw,
        years.ageing.outputs[0],
        bill.sells_all_output,
    )
    within_roof = np.searchsorted(breakpoints, problem.roof_kw)
    breakpoints, order, corners = (
        breakpoints[:within_roof],
        order[:within_roof],
        problem.cost_kw[1:],
    )
    corners = np.r_[0, np.minimum(corners, problem.roof_kw)]
    places = np.searchsorted(breakpoints, corners)
    sizes = np.insert(breakpoints, places, corners)

    fee = (weights * retail).sum() * bill.fee_per_kw_month
    base, per_scale = (
        np.r_[
            0,
            np.cumsum(
                np.diff(sizes) * (first + np.cumsum(np.insert(each.ravel()[order], places, 0))[:-1])
            ),
        ]
        for first, each in zip((used.sum() - fee, 0.0), steps, strict=True)
    )
    return sizes, base, per_scale


@memoize(size=12)
def _sorted_breakpoints(
    loads: tuple[Profile, ...], per_kw: Profile, output: tuple[float, ...], sells_all: bool
) -> tuple[Floats, Ints]:
    """Sort the sizes at which each year's sunlit hours, and then its whole output, turn to surplus."""
    is_lit, load_kwh = per_kw.kwh > 0, total_load_kwh(loads)
    by_hour = load_kwh[is_lit] / per_kw.kwh[is_lit] * (not sells_all)
    breakpoints = np.outer(
        1 / np.array(output), np.r_[by_hour, load_kwh.sum() / per_kw.kwh.sum()]
    ).ravel()
    order = np.argsort(breakpoints)
    return breakpoints[order], order
