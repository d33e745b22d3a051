"""The price of a system and the grant towards it."""

import itertools

import numpy as np

from solar_core.arrays import Floats
from solar_core.finance.terms import Cost, Incentive


def solar_price(cost: Cost, kw: Floats) -> Floats:
    """Nothing built costs nothing, whatever the fixed cost."""
    return (1 + cost.vat_rate) * (1000 * cost.per_watt * kw + cost.fixed * (kw > 0))


def grant(incentive: Incentive, price: Floats, kw: Floats) -> Floats:
    """All kinds of grant add up, to no more than the cap or the price."""
    return np.asarray(np.minimum.reduce(_grant_limits(incentive, price, kw)))


def bends_kw(cost: Cost, incentive: Incentive, largest_kw: float) -> Floats:
    """The sizes, from just above zero, between which price and grant are straight lines."""
    bands = [band.up_to_kw for band in incentive.grant_bands if band.up_to_kw < largest_kw]
    sizes = np.unique([1e-9, *bands, max(largest_kw, 1e-9)])
    limits = _grant_limits(incentive, solar_price(cost, sizes), sizes)
    bends = [sizes]
    for one, other in itertools.combinations(limits, 2):
        gap = one - other
        at = np.flatnonzero(gap[:-1] * gap[1:] < 0)
        bends.append(sizes[at] + np.diff(sizes)[at] * gap[at] / (gap[at] - gap[at + 1]))
    return np.unique(np.concatenate(bends))


def _grant_limits(incentive: Incentive, price: Floats, kw: Floats) -> list[Floats]:
    offered = incentive.grant_share * price + incentive.grant_per_kw * kw
    below_kw = 0.0
    for band in sorted(incentive.grant_bands, key=lambda band: band.up_to_kw):
        offered = offered + band.per_kw * (np.clip(kw, below_kw, band.up_to_kw) - below_kw)
        below_kw = band.up_to_kw
    cap = price if incentive.grant_cap is None else np.full_like(price, incentive.grant_cap)
    return [offered, price, cap]
