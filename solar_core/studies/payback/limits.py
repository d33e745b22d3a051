"""The most that a system is worth paying: per watt, or on a lease or PPA."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Bools, ratio
from solar_core.cache import memoize
from solar_core.finance.cashflow import CashFlow, cash_flow
from solar_core.finance.metrics import payback_years
from solar_core.home.evaluation.projection import project
from solar_core.home.model import Home


@dataclass(frozen=True)
class ContractLimits:
    """First-year prices at which a contract gains nothing. They rise as the scenario's would."""

    lease_monthly: float
    ppa_rate: float
    npv_if_free: float


def highest_price_per_watt(home: Home, years: float) -> float | None:
    """The dearest cash price of the panels, VAT included, that pays back in time; None if not even 0."""
    return _highest_price(home.in_cash(), lambda flow: payback_years(flow.net) <= years)


@memoize(size=512)
def break_even_price_per_watt(home: Home) -> float | None:
    """The price of the panels, all in, at which the net value is zero; None if it is below even at 0."""
    return _highest_price(home, lambda flow: flow.npv >= 0)


@memoize(size=256)
def contract_limits(home: Home) -> ContractLimits:
    projection = project(home.in_cash())
    terms = replace(projection.terms, lease=replace(home.terms.lease, monthly=1.0, ppa_rate=1.0))
    lease, ppa = (
        cash_flow(
            replace(terms, finance=replace(terms.finance, method=method)),
            home.kw,
            projection.savings,
            projection.generation_kwh,
        )
        for method in ("lease", "ppa")
    )
    saved = lease.present_value("bill_savings")
    monthly, rate = (float(ratio(saved, -flow.present_value("lease"))) for flow in (lease, ppa))
    return ContractLimits(max(monthly, 0.0), max(rate, 0.0), float(saved))


def _highest_price(home: Home, is_enough: Callable[[CashFlow], Bools]) -> float | None:
    if not home.kw:
        return None
    projection = project(home)
    cost = replace(projection.terms.cost, per_watt=1 / (1 + home.terms.cost.vat_rate), fixed=0.0)
    terms = replace(projection.terms, cost=cost)
    prices = np.r_[0, np.geomspace(0.01, 1000, 40)]
    for _ in range(4):
        flow = cash_flow(terms, home.kw, projection.savings, projection.generation_kwh, prices)
        count = int(is_enough(flow).sum())
        if count == 0:
            return None
        prices = np.linspace(prices[count - 1], prices[min(count, prices.size - 1)], 33)
    return float(prices[0])
