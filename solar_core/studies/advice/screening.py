"""A first look at every size of one plan and battery, on a few typical years."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats, Ints, ratio
from solar_core.cache import memoize
from solar_core.finance.cashflow import CashFlow, by_year, cash_flow, discount_factors
from solar_core.finance.metrics import breakeven_years, payback_years
from solar_core.home.components import Side
from solar_core.home.evaluation.bills import baseline_bill, charges_at, settled
from solar_core.home.evaluation.projection import generation_of, terms_of
from solar_core.home.evaluation.years import Years, spread_over_life, typical_years, years_of
from solar_core.home.model import Home

# Sizes that are billed, and the runs of years that they are billed for. A battery that follows
# prices is planned anew for each, so its first look is coarser.
_EFFORT, _EFFORT_ON_PRICES = (28, 2), (8, 1)
NEVER_YEARS = 1000


@dataclass(frozen=True, eq=False)
class Screen:
    """By size."""

    npv: Floats
    speed: Floats
    first_year_bill: Floats
    price: Floats
    is_all_billed: bool


def speed_of(flow: CashFlow) -> Floats:
    """Higher is sooner repaid. Of systems that never are, the one that loses least of its price."""
    years = breakeven_years(flow) if flow.loan_balance.any() else payback_years(flow.net)
    share_lost = ratio(flow.npv, flow.lines["purchase"].sum(axis=-1))
    return np.where(np.isfinite(years), -years, -NEVER_YEARS - share_lost)


def screen(home: Home, sizes_kw: Floats) -> Screen:
    """Sizes rise evenly. Where they are many, some are billed and the rest interpolated."""
    billed_count, runs = _EFFORT_ON_PRICES if home.follows_prices else _EFFORT
    terms, years = terms_of(home), years_of(home)
    weights = by_year(discount_factors(terms))[1:]
    members, typical = typical_years(years, weights, runs)
    billed_kw = sizes_kw[_spread(sizes_kw, home.threshold_kw, billed_count)]
    saved = _savings(home.baseline, home.proposal.resized(0.0), typical, billed_kw.tobytes())
    if billed_kw.size < sizes_kw.size:
        from scipy.interpolate import PchipInterpolator  # slow to import, and seldom needed

        saved = PchipInterpolator(billed_kw, saved)(sizes_kw)

    savings = spread_over_life(years, members, weights) @ saved
    generation_kwh = sizes_kw[:, None, None] * generation_of(home.resized(1.0))
    flow = cash_flow(terms, sizes_kw, savings, generation_kwh)
    bill = baseline_bill(home.baseline, years).total[0].sum() - savings[:, 0].sum(axis=-1)
    price = -flow.lines["purchase"].sum(axis=-1)
    return Screen(flow.npv, speed_of(flow), bill, price, billed_kw.size == sizes_kw.size)


def _spread(sizes_kw: Floats, matching_use_kw: float, count: int) -> Ints:
    """Evenly up to half as much again as the home uses, and ever wider apart beyond."""
    if sizes_kw.size <= count:
        return np.arange(sizes_kw.size)
    last = sizes_kw.size - 1
    usual = int(np.clip(np.searchsorted(sizes_kw, 1.5 * matching_use_kw), 2, last))
    near = np.linspace(0, usual, count - count // 4 * (usual < last))
    return np.unique(np.r_[near, np.geomspace(usual, last, count // 4 + 1)].round().astype(int))


@memoize(size=128)
def _savings(baseline: Side, proposal: Side, years: Years, sizes_kw: bytes) -> Floats:
    """Shaped (size, year, month)."""
    with_system = settled(proposal, years, charges_at(proposal, years, np.frombuffer(sizes_kw)))
    return np.asarray(baseline_bill(baseline, years).total - with_system.total)
