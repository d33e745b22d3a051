"""Break-even prices: the most that is worth paying per watt, or under a lease or PPA."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from solar_core.arrays import ratio
from solar_core.cache import memoize
from solar_core.finance.cashflow import CashFlow, cash_flow
from solar_core.finance.metrics import payback_margin
from solar_core.home.evaluation.projection import project
from solar_core.home.model import Home
from solar_core.roots import find_root

_HIGHEST_PER_WATT = 1000.0


@dataclass(frozen=True)
class ContractLimits:
    """The first-year lease and PPA prices at which the NPV is zero, at the scenario's escalator."""

    lease_monthly: float
    ppa_rate: float
    npv_if_free: float


def highest_price_per_watt(home: Home, years: float) -> float | None:
    """Return the highest cash price per watt, VAT included, that pays back within `years`.

    Return None if there are no panels, or if even free ones would not pay back in time.
    """
    return _highest_price(home.in_cash(), lambda flow: payback_margin(flow.net, years))


@memoize(size=512)
def break_even_price_per_watt(home: Home) -> float | None:
    """Return the panels' all-in price per watt at which the NPV is zero.

    Return None if there are no panels, or if the NPV is negative even when they are free.
    """
    return _highest_price(home, lambda flow: float(flow.npv))


@memoize(size=256)
def contract_limits(home: Home) -> ContractLimits:
    projection = project(home.in_cash())
    at_one = replace(home.terms.lease, monthly=1.0, ppa_rate=1.0, prepaid=0.0)
    terms = replace(projection.terms, lease=at_one)
    lease, ppa = (
        cash_flow(
            replace(terms, finance=replace(terms.finance, method=method)),
            home.kw,
            projection.savings,
            projection.generation_kwh,
        )
        for method in ("lease", "ppa")
    )
    is_contract = home.terms.finance.method in ("lease", "ppa")
    saved = lease.present_value("bill_savings") - home.terms.lease.prepaid * is_contract
    monthly, rate = (float(ratio(saved, -flow.present_value("lease"))) for flow in (lease, ppa))
    return ContractLimits(max(monthly, 0.0), max(rate, 0.0), float(saved))


def _highest_price(home: Home, margin: Callable[[CashFlow], float]) -> float | None:
    """Return the highest price per watt at which the margin, which falls with it, is not negative."""
    if not home.kw:
        return None
    projection = project(home)
    cost = replace(projection.terms.cost, per_watt=1 / (1 + home.terms.cost.vat_rate), fixed=0.0)
    terms = replace(projection.terms, cost=cost)

    def margin_at(discount: float) -> float:
        price = _HIGHEST_PER_WATT - discount
        return margin(
            cash_flow(terms, home.kw, projection.savings, projection.generation_kwh, price)
        )

    discount = find_root(margin_at, 0.0, _HIGHEST_PER_WATT, tolerance=1e-6)
    return None if discount is None else _HIGHEST_PER_WATT - discount
