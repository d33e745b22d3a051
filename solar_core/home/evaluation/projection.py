"""A homeowner's bills and cash flow over the system's life."""

from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.cache import memoize
from solar_core.describe import changed
from solar_core.finance.cashflow import CashFlow, cash_flow
from solar_core.finance.terms import Terms
from solar_core.home.evaluation.battery import storage_cost
from solar_core.home.evaluation.bills import bill_with, bill_without
from solar_core.home.evaluation.supply import Supply, supply_at, supply_of
from solar_core.home.evaluation.years import output_by_year, years_of
from solar_core.home.inputs.household import Profile
from solar_core.home.model import Home
from solar_core.profiles.clock import monthly_sums
from solar_core.tariffs.bill import Bill

_SAMPLED_YEARS = 4


@dataclass(frozen=True, eq=False)
class Projection:
    home: Home
    terms: Terms
    generation_kwh: Floats  # (year, month)
    bill_without: Bill
    bill_with: Bill
    savings: Floats  # (year, month)
    flow: CashFlow

    @property
    def supply(self) -> Supply:
        """Not held here, as its hours are twenty times the rest."""
        return supply_of(self.home, years_of(self.home))


@memoize(size=256)
def project(home: Home) -> Projection:
    years = years_of(home)
    supply = supply_of(home, years)
    without, with_system = bill_without(home, years), bill_with(home, years, supply)
    savings, generation_kwh = without.total - with_system.total, generation_of(home)
    terms = terms_of(home)
    flow = cash_flow(terms, home.kw, savings, generation_kwh)
    return Projection(home, terms, generation_kwh, without, with_system, savings, flow)


def quick_flow(home: Home) -> CashFlow:
    """The projection's cash flow, for searches and what-ifs that need many.

    It differs only for a battery that follows prices: what that adds to self-use is worked out for
    a few years, and interpolated for the rest.
    """
    if not home.follows_prices or home.terms.finance.years <= 2 * _SAMPLED_YEARS:
        return project(home).flow
    simple = project(home.with_control("self_consumption"))
    savings = simple.savings + _gain_over_self_use(home.without_costs())
    return cash_flow(simple.terms, home.kw, savings, simple.generation_kwh)


@memoize(size=128)
def _gain_over_self_use(home: Home) -> Floats:
    years = years_of(home)
    indices = ((np.arange(_SAMPLED_YEARS) + 0.3) * len(years) / _SAMPLED_YEARS).astype(np.int64)
    sample = years.sampled(indices)
    on_self_use, on_prices = (
        bill_with(each, sample, Supply(supply_at(each, sample, home.kw))).total
        for each in (home.with_control("self_consumption"), home)
    )
    weights = [np.interp(range(len(years)), indices, unit) for unit in np.eye(indices.size)]
    return np.asarray(np.transpose(weights) @ (on_self_use - on_prices))


def generation_of(home: Home) -> Floats:
    """Shaped (year, month)."""
    output = home.kw * output_by_year(home.degradation, home.terms.finance.years)
    return np.asarray(output[:, None] * _by_month(home.household.solar_per_kw))


@memoize(size=32)
def _by_month(profile: Profile) -> Floats:
    return monthly_sums(profile.kwh)


def terms_of(home: Home) -> Terms:
    """With the battery's cost. Without a quoted lease or PPA price, its provider breaks even."""
    if home.terms.finance.method == "ppa" and not home.kw:  # there is no output to pay for
        home = home.in_cash()
    terms = changed(home.terms, storage=storage_cost(home.battery))
    name = {"lease": "monthly", "ppa": "ppa_rate"}.get(terms.finance.method)
    if name is None or terms.investor or getattr(terms.lease, name) is not None:
        return terms
    generation_kwh = generation_of(home)
    nothing = np.zeros_like(generation_kwh)
    at_one = replace(terms, lease=replace(terms.lease, monthly=1.0, ppa_rate=1.0))
    payments = cash_flow(at_one, home.kw, nothing, generation_kwh).lines["lease"]
    receipts = np.stack([nothing, -payments[1:].reshape(-1, 12)])
    provider = replace(terms, investor=replace(home.provider, roof_rent=0.0))
    unpaid, paid = cash_flow(provider, home.kw, receipts, generation_kwh).npv
    price = max(0.0, float(ratio(unpaid, unpaid - paid)))
    return replace(terms, lease=replace(terms.lease, monthly=price, ppa_rate=price))
