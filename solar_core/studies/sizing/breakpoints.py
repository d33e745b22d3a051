"""The exact best size where each hour's value is its own (equations 9-13 and 20-24).

An hour starts to export once the size passes its load over its yield in that year. The net present
value is straight between those sizes, so sorting them once gives it for every size and export price.
"""

import numpy as np

from solar_core.arrays import Floats, Ints
from solar_core.cache import memoize
from solar_core.home.components import Profile, total_load_kwh
from solar_core.home.evaluation.bills import charges_at
from solar_core.home.model import Home
from solar_core.profiles.clock import MONTH_OF_HOUR
from solar_core.studies.sizing.problem import SizingProblem
from solar_core.studies.sizing.search import first_best
from solar_core.tariffs.bill import SolarAccount
from solar_core.tariffs.schedule import energy_schedule

_FEW_ENOUGH = 100_000  # sizes times prices


def hours_are_independent(home: Home) -> bool:
    tariff = home.proposal.tariff
    has_cap = tariff.export_limit_kw is not None or tariff.export_cap_kwh is not None
    return tariff.metering in ("net_billing", "buy_all_sell_all") and not (
        tariff.production_charge
        or home.battery_kwh
        or tariff.has_tiers
        or tariff.has_minimum
        or tariff.demand
        or has_cap
    )


def best_sizes_at_breakpoints(problem: SizingProblem, export_scales: Floats) -> Floats:
    sizes, base, per_scale = _npv_at_breakpoints(problem)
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


@memoize(size=12)
def _npv_at_breakpoints(problem: SizingProblem) -> tuple[Floats, Floats, Floats]:
    """NPV is `base + scale * per_scale` at these sizes, and straight between them."""
    home, years, weights = problem.home, problem.years, problem.weights
    tariff, growth, per_kw = home.proposal.tariff, years.growth, home.output_per_kw
    retail, export, surplus = (np.asarray(each)[:, None] for each in vars(growth).values())
    is_lit = per_kw > 0

    # What a kW more adds in each (year, hour) if its output is used at home, and if it is exported.
    output = (years.output[:, None] * weights)[:, MONTH_OF_HOUR[is_lit]] * per_kw[is_lit]
    price = energy_schedule(tariff.periods, home.calendar).first_tier_price[is_lit]
    avoided = (price - tariff.non_bypassable_rate) * tariff.with_tax("energy") + (
        tariff.non_bypassable_rate + tariff.solar_import_charge
    ) * tariff.with_tax("non_bypassable")
    used = output * retail * avoided
    exported = output * export * years.export.hourly[:, is_lit] * tariff.with_tax("export_credit")

    # The same for a year's whole output, once it is all surplus.
    at_true_up = weights[:, tariff.true_up_month - 1, None] * tariff.with_tax("export_credit")
    repriced = tariff.reprice_surplus * at_true_up * years.output[:, None] * per_kw.sum()
    taken_back = SolarAccount(0.0, years.export, per_kw).take_back_prices()[0]
    steps = [
        np.c_[-used, repriced * surplus * (tariff.surplus_rate or 0.0)],
        np.c_[exported, -repriced * export * taken_back],
    ]
    if len(years.ageing) == 1:
        steps = [each.sum(axis=0) for each in steps]

    sells_all = tariff.metering == "buy_all_sell_all"
    breakpoints, order = _sorted_breakpoints(
        home.proposal.loads, home.new_array.output_per_kw, years.ageing.outputs[-1], sells_all
    )
    within_roof = np.searchsorted(breakpoints, problem.roof_kw)
    breakpoints, order, bends = breakpoints[:within_roof], order[:within_roof], problem.cost_kw[1:]
    bends = np.r_[0, np.minimum(bends, problem.roof_kw)]
    places = np.searchsorted(breakpoints, bends)
    sizes = np.insert(breakpoints, places, bends)

    fee = (weights * retail).sum() * tariff.solar_fee_per_kw_month * tariff.with_tax("fixed")
    base, per_scale = (
        np.r_[
            0,
            np.cumsum(
                np.diff(sizes) * (first + np.cumsum(np.insert(each.ravel()[order], places, 0))[:-1])
            ),
        ]
        for first, each in zip((used.sum() - fee, 0.0), steps, strict=True)
    )
    on_any_system = problem.present_savings(charges_at(home.proposal, years, np.zeros(1)))
    base += on_any_system - np.interp(sizes, problem.cost_kw, problem.cost)
    return sizes, base * (sizes > 0), per_scale


@memoize(size=12)
def _sorted_breakpoints(
    loads: tuple[Profile, ...], per_kw: Profile, output: tuple[float, ...], sells_all: bool
) -> tuple[Floats, Ints]:
    """Of each year's sunlit hours, and then of its surplus."""
    is_lit, load_kwh = per_kw.kwh > 0, total_load_kwh(loads)
    by_hour = load_kwh[is_lit] / per_kw.kwh[is_lit] * (not sells_all)
    breakpoints = np.outer(
        1 / np.array(output), np.r_[by_hour, load_kwh.sum() / per_kw.kwh.sum()]
    ).ravel()
    order = np.argsort(breakpoints)
    return breakpoints[order], order
