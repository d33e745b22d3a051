"""Payback, breakeven and the internal rate of return."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Bools, Floats, Ints, ratio
from solar_core.cache import memoize
from solar_core.finance.cashflow import CashFlow, by_year
from solar_core.finance.terms import Terms
from solar_core.roots import find_root

# Rounding must not make a balance of exactly zero look negative.
_TOLERANCE = 1e-7
# Yearly growth factors at which to look for a change of sign: -99.9% to +10,000%.
_SEARCH = np.exp(
    np.r_[np.linspace(-7, -0.5, 60), np.linspace(-0.49, 0.7, 240), np.linspace(0.72, 4.6, 60)]
)


@dataclass(frozen=True)
class Returns:
    """The rates of return of a cash flow.

    Attributes
    ----------
    irr : float or None
        The highest rate at which the NPV falls through zero. It is None if there is no such rate,
        or if the cash flow does not start with an outlay. [fraction/year]
    roots : tuple of float
        Every rate at which the NPV changes sign, in rising order. [fraction/year]
    """

    irr: float | None
    roots: tuple[float, ...]


def payback_years(net: Floats) -> Floats:
    r"""Calculate the simple payback time: when cumulative cash last rises through zero.

    With undiscounted cumulative cash :math:`C_m`, and :math:`M` the first month from which it is
    never negative, the time is interpolated within that month:

    .. math::

        T = \frac{1}{12} \left( M - \frac{C_M}{C_M - C_{M-1}} \right)

    Parameters
    ----------
    net : numpy.ndarray
        Net cash in each month from the purchase in month 0, shaped (..., month). [currency]

    Returns
    -------
    numpy.ndarray
        The payback time, shaped (...,). It is zero if cumulative cash is never negative, and
        infinite if it ends below zero. [years]
    """
    return last_crossing_years(net.cumsum(axis=-1))


def payback_margin(net: Floats, years: float) -> float:
    """Return how much sooner than `years` one cash flow pays back. It is negative if later.

    It is finite even for a cash flow that never pays back, so that a root finder can use it.
    """
    return years - min(float(payback_years(net)), years + net.size / 12)


def breakeven_years(flow: CashFlow) -> Floats:
    r"""Calculate when the owner could first clear any loan and stay ahead in discounted money.

    With net cash :math:`x`, the same without the loan's line :math:`\tilde x`, loan balance
    :math:`B` and discount factors :math:`v`, this is the first month :math:`m` for which

    .. math::

        \sum_{j \le m} v_j x_j - v_m B_m + \sum_{m < j \le k} v_j \tilde x_j \ge 0
        \quad \text{for all } k \ge m

    It is interpolated within the month. With no loan it is the discounted payback time. Paying off
    the loan at breakeven follows [1]_.

    Parameters
    ----------
    flow : CashFlow
        The monthly cash flow, with lines shaped (..., month). [currency]

    Returns
    -------
    numpy.ndarray
        The breakeven time, shaped (...,), or infinity where it is never reached. [years]

    References
    ----------
    .. [1] Hoshen (2023), "The Impact of Time-of-Use Electricity Rate Plans on Solar Array
       Installation Breakeven Period", :doi:`10.4236/ojbm.2023.114077`.
    """
    position = (flow.net * flow.discount).cumsum(axis=-1)
    if "loan" not in flow.lines:
        return last_crossing_years(position)
    position = position - flow.loan_balance * flow.discount
    after_payoff = ((flow.net - flow.lines["loan"]) * flow.discount).cumsum(axis=-1)
    worst = position + _lowest_ahead(after_payoff) - after_payoff
    is_safe = worst >= -_TOLERANCE
    return _crossing_years(position, is_safe.argmax(axis=-1), is_safe.any(axis=-1))


def rates_of_return(flow: CashFlow, terms: Terms) -> Returns:
    """Calculate a cash flow's internal rate of return (IRR) on the same basis as its NPV.

    `internal_rates` is given monthly or yearly amounts, as the terms discount them, so that the NPV
    is zero when discounted at the IRR.

    Parameters
    ----------
    flow : CashFlow
        One cash flow, with lines shaped (month,). [currency]
    terms : Terms
        The terms on which it was built.

    Returns
    -------
    Returns
        The IRR and all roots. There are none if nothing is paid in month 0. [fraction/year]
    """
    if (
        flow.net[0] >= -_TOLERANCE
    ):  # with no down payment, any rate would reflect only a few stray payments
        return Returns(None, ())
    if terms.finance.discounting == "monthly":
        return internal_rates(flow.net, periods_a_year=12)
    return internal_rates(by_year(flow.net))


def internal_rates(flows: Floats, periods_a_year: int = 1) -> Returns:
    r"""Find the yearly rates at which a series of cash flows has a present value of zero.

    With :math:`n` periods a year, the rates :math:`r` solve

    .. math::

        \sum_k \frac{x_k}{(1 + r/n)^k} = 0

    Roots are bracketed on a grid from about -99.9% to +10,000%, and refined by `find_root`.

    Parameters
    ----------
    flows : numpy.ndarray
        Net cash in each period, shaped (period,). [currency]
    periods_a_year : int, default 1
        The number of periods in a year, :math:`n`.

    Returns
    -------
    Returns
        All roots, and the IRR if the first non-zero flow is an outlay. [fraction/year]
    """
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
    """Return the factor 1 + r at which the NPV rises through zero, between `low` and `high`."""
    last_first = flows[::-1].tolist()

    def npv(factor: float) -> float:
        discount, value = 1 / (1 + (factor - 1) / periods_a_year), 0.0
        for flow in last_first:  # Horner's rule
            value = value * discount + flow
        return value

    return find_root(npv, low, high, tolerance=1e-11) or high


def _lowest_ahead(total: Floats) -> Floats:
    return np.minimum.accumulate(total[..., ::-1], axis=-1)[..., ::-1]


def last_crossing_years(total: Floats) -> Floats:
    """Return `payback_years` for cash that is already cumulative, shaped (..., month)."""
    is_below = ~(total[..., ::-1] >= -_TOLERANCE)
    month = (total.shape[-1] - is_below.argmax(axis=-1)) % total.shape[-1]
    return _crossing_years(total, month, ~is_below[..., 0])


def _crossing_years(total: Floats, month: Ints, is_reached: Bools | np.bool_) -> Floats:
    """Interpolate the time, in years, at which `total` rose through zero in month `month`.

    It is infinite where `is_reached` is false.
    """
    if total.ndim == 1:  # scalar arithmetic is faster for a single cash flow
        at = int(month)
        last, now = total[max(at - 1, 0)].item(), total[at].item()
        share = min(max(now / (now - last), 0), 1) if last < 0 and now != last else 0
        return np.array((at - share) / 12 if is_reached else np.inf)
    at_month = np.arange(0, total.size, total.shape[-1]).reshape(month.shape) + month
    after, before = total.take(at_month), total.take(at_month - (month > 0))
    early = np.where(before < 0, ratio(after, after - before).clip(0, 1), 0)
    return np.where(is_reached, (month - early) / 12, np.inf)
