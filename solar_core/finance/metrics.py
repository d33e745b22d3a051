"""Payback, breakeven and the internal rate of return."""

import math
from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Bools, Floats, Ints, ratio
from solar_core.cache import memoize
from solar_core.finance.cashflow import CashFlow, by_year
from solar_core.finance.terms import Terms

# Rounding must not make a balance of exactly zero look negative.
_TOLERANCE = 1e-7
# Yearly growth factors at which to look for a change of sign: -99.9% to +10,000%.
_SEARCH = np.exp(
    np.r_[np.linspace(-7, -0.5, 60), np.linspace(-0.49, 0.7, 240), np.linspace(0.72, 4.6, 60)]
)


@dataclass(frozen=True)
class Returns:
    """`irr` is the highest rate at which the value falls through zero; `roots` has every zero."""

    irr: float | None
    roots: tuple[float, ...]


def payback_years(net: Floats) -> Floats:
    """When the running total of monthly cash last rises through zero; infinite if it ends below."""
    return last_crossing_years(net.cumsum(axis=-1))


def breakeven_years(flow: CashFlow) -> Floats:
    """The first time that the owner could clear any loan and stay ahead, in discounted money."""
    position = (flow.net * flow.discount).cumsum(axis=-1)
    if "loan" not in flow.lines:
        return last_crossing_years(position)
    position = position - flow.loan_balance * flow.discount
    after_payoff = ((flow.net - flow.lines["loan"]) * flow.discount).cumsum(axis=-1)
    worst = position + _lowest_ahead(after_payoff) - after_payoff
    is_safe = worst >= -_TOLERANCE
    return _crossing_years(position, is_safe.argmax(axis=-1), is_safe.any(axis=-1))


def rates_of_return(flow: CashFlow, terms: Terms) -> Returns:
    """On the same basis as the NPV, so that the NPV is zero when discounted at the IRR."""
    if (
        flow.net[0] >= -_TOLERANCE
    ):  # nothing is put down, so any rate would be of a few stray payments
        return Returns(None, ())
    if terms.finance.discounting == "monthly":
        return internal_rates(flow.net, periods_a_year=12)
    return internal_rates(by_year(flow.net))


def internal_rates(flows: Floats, periods_a_year: int = 1) -> Returns:
    """The yearly rates at which cash flows are worth nothing. Only an outlay first has an IRR."""
    paid = (np.abs(flows) > _TOLERANCE).nonzero()[0]
    if paid.size == 0:
        return Returns(None, ())
    flows = flows[paid[0] : paid[-1] + 1]
    is_positive = _search_discounts(flows.size, periods_a_year) @ flows > 0
    roots, falling = [], []
    for index in (is_positive[:-1] != is_positive[1:]).nonzero()[0].tolist():
        low, high = _SEARCH[index : index + 2].tolist()
        rising_flows = -flows if is_positive[index] else flows
        roots.append(_root_between(low, high, rising_flows, periods_a_year) - 1)
        if is_positive[index]:
            falling.append(roots[-1])
    return Returns(max(falling) if falling and flows[0] < 0 else None, tuple(roots))


@memoize(size=16)
def _search_discounts(count: int, periods_a_year: int) -> Floats:
    log_growth = np.log1p((_SEARCH - 1) / periods_a_year)
    return np.asarray(np.exp(-log_growth[:, None] * np.arange(count)))


def _root_between(low: float, high: float, flows: Floats, periods_a_year: int) -> float:
    """The yearly factor at which the value rises through zero: by Newton's steps, or else by halves."""
    last_first, factor = flows[::-1].tolist(), (low + high) / 2
    for _ in range(60):
        discount, value, slope = 1 / (1 + (factor - 1) / periods_a_year), 0.0, 0.0
        for flow in last_first:  # Horner's rule, with the derivative
            value, slope = value * discount + flow, slope * discount + value
        slope *= -(discount**2) / periods_a_year
        low, high = (low, factor) if value > 0 else (factor, high)
        step = value / slope if slope > 0 else math.inf
        if abs(step) < 1e-12 * factor:
            return factor - step
        factor = factor - step if low < factor - step < high else (low + high) / 2
    return factor


def _lowest_ahead(total: Floats) -> Floats:
    return np.minimum.accumulate(total[..., ::-1], axis=-1)[..., ::-1]


def last_crossing_years(total: Floats) -> Floats:
    """`payback_years`, from the running total."""
    is_below = ~(total[..., ::-1] >= -_TOLERANCE)
    month = (total.shape[-1] - is_below.argmax(axis=-1)) % total.shape[-1]
    return _crossing_years(total, month, ~is_below[..., 0])


def _crossing_years(total: Floats, month: Ints, is_reached: Bools | np.bool_) -> Floats:
    """When, in the month up to `month`, the total rose through zero."""
    if total.ndim == 1:  # the same, without the cost of arrays
        at = int(month)
        last, now = total[max(at - 1, 0)].item(), total[at].item()
        share = min(max(now / (now - last), 0), 1) if last < 0 and now != last else 0
        return np.array((at - share) / 12 if is_reached else np.inf)
    at_month = np.arange(0, total.size, total.shape[-1]).reshape(month.shape) + month
    after, before = total.take(at_month), total.take(at_month - (month > 0))
    early = np.where(before < 0, ratio(after, after - before).clip(0, 1), 0)
    return np.where(is_reached, (month - early) / 12, np.inf)
