"""Payback, breakeven and the internal rate of return."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats, ratio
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
    total = np.cumsum(net, axis=-1)
    return _first_crossing_years(total, _lowest_ahead(total))


def breakeven_years(flow: CashFlow) -> Floats:
    """The first time that the owner could clear any loan and stay ahead, in discounted money."""
    position = np.cumsum(flow.net * flow.discount, axis=-1) - flow.loan_balance * flow.discount
    after_payoff = np.cumsum((flow.net - flow.lines.get("loan", 0)) * flow.discount, axis=-1)
    worst = position + _lowest_ahead(after_payoff) - after_payoff
    return _first_crossing_years(position, worst)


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
    paid = np.flatnonzero(np.abs(flows) > _TOLERANCE)
    if paid.size == 0:
        return Returns(None, ())
    flows = flows[paid[0] : paid[-1] + 1]
    periods = np.arange(flows.size)

    def value(yearly_factors: Floats) -> Floats:
        log_growth = np.log1p((yearly_factors - 1) / periods_a_year)
        return np.exp(-log_growth[:, None] * periods) @ flows

    is_positive = value(_SEARCH) > 0
    roots, falling = [], []
    for index in np.flatnonzero(is_positive[:-1] != is_positive[1:]):
        low, high = _SEARCH[index : index + 2]
        for _ in range(7):
            factors = np.linspace(low, high, 33)
            after = max(1, int(np.argmax((value(factors) > 0) != is_positive[index])))
            low, high = factors[after - 1 : after + 1]
        roots.append(float((low + high) / 2 - 1))
        if is_positive[index]:
            falling.append(roots[-1])
    return Returns(max(falling) if falling and flows[0] < 0 else None, tuple(roots))


def _lowest_ahead(total: Floats) -> Floats:
    return np.minimum.accumulate(total[..., ::-1], axis=-1)[..., ::-1]


def _first_crossing_years(total: Floats, worst_ahead: Floats) -> Floats:
    is_safe = worst_ahead >= -_TOLERANCE
    month = is_safe.argmax(axis=-1)[..., None]
    after = np.take_along_axis(total, month, -1)
    before = np.take_along_axis(total, np.maximum(month - 1, 0), -1)
    early = np.where(before < 0, np.clip(ratio(after, after - before), 0, 1), 0)
    return np.where(is_safe.any(axis=-1), (month - early)[..., 0] / 12, np.inf)
