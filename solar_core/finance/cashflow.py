"""The one cash-flow model: money by month, from the purchase in month 0.

Leading axes (system sizes, random draws) pass through.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.finance.loans import loan_schedule
from solar_core.finance.purchase import battery_rebate, grant, solar_price, state_credit_by_year
from solar_core.finance.terms import Investor, StorageCost, Terms

# IRS Publication 946, Table A-1: five-year property, half-year convention.
_MACRS = np.array([0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576])


@dataclass(frozen=True, eq=False)
class CashFlow:
    """Named lines shaped (..., month); money coming in is positive."""

    lines: dict[str, Floats]
    loan_balance: Floats
    discount: Floats

    @cached_property
    def net(self) -> Floats:
        # Small lines first, so that few of the additions run over the leading axes.
        return np.asarray(sum(sorted(self.lines.values(), key=attrgetter("size"))))

    @property
    def npv(self) -> Floats:
        return np.asarray(self.net @ self.discount)

    def present_value(self, *names: str) -> Floats:
        return np.asarray(
            sum(self.lines[n] @ self.discount for n in names if n in self.lines), float
        )


def escalation_factors(rate: Floats | float, years: int) -> Floats:
    """Multipliers by (..., year); the first year is 1."""
    return np.asarray((1 + np.asarray(rate)[..., None]) ** np.arange(years))


def discount_factors(terms: Terms) -> Floats:
    return _discount_factors(terms.discount_rate, terms.finance.years, terms.finance.discounting)


@memoize(size=64)
def _discount_factors(rate: float, years: int, discounting: str) -> Floats:
    month = np.arange(12 * years + 1.0)
    if discounting == "monthly":
        return np.asarray((1 + rate / 12) ** -month)
    return np.asarray((1 + rate) ** -np.ceil(month / 12))


def by_year(monthly: Floats) -> Floats:
    """Month 0, then the sum of each year."""
    return np.add.reduceat(monthly, [0, *range(1, monthly.shape[-1], 12)], axis=-1)


def cash_flow(
    terms: Terms,
    kw: Floats | float,
    savings: Floats,
    generation_kwh: Floats,
    cost_factor: Floats | float = 1.0,
) -> CashFlow:
    """`savings` and `generation_kwh` are shaped (..., year, month). `cost_factor` scales the panels' price."""
    size_kw, factor = np.asarray(kw, float)[..., None], np.asarray(cost_factor)[..., None]
    savings, generation_kwh = _timeline(savings), _timeline(generation_kwh)
    if terms.investor is None and terms.finance.method in ("lease", "ppa"):
        lines = _contract_lines(terms, size_kw, savings, generation_kwh, factor)
        return CashFlow(lines, np.zeros(savings.shape[-1]), discount_factors(terms))

    if size_kw.ndim == factor.ndim == 1:
        owning = _owning_one(terms, size_kw.item(), factor.item())
    else:
        owning = _owning(terms, size_kw, factor)
    lines = owning.purchase | {"bill_savings": savings} | owning.running
    if terms.incentive.production_rate:
        lines["production"] = _production_payments(terms, generation_kwh)
    if terms.investor is not None:
        lines |= _company_lines(terms.investor, lines, owning.net_price, generation_kwh)
    return CashFlow(lines | owning.credits_and_loan, owning.loan_balance, discount_factors(terms))


@dataclass(frozen=True, eq=False)
class _Owning:
    """The lines that depend on neither savings nor output."""

    net_price: Floats
    purchase: dict[str, Floats]
    running: dict[str, Floats]
    credits_and_loan: dict[str, Floats]
    loan_balance: Floats


@memoize(size=64)
def _owning_one(terms: Terms, kw: float, factor: float) -> _Owning:
    return _owning(terms, np.array([kw]), np.array([factor]))


def _owning(terms: Terms, kw: Floats, factor: Floats) -> _Owning:
    month = np.arange(12 * terms.finance.years + 1)
    price = factor * solar_price(terms.cost, kw)
    granted = grant(terms.incentive, price, kw)
    panels_net_price = price - granted
    price = price + (1 + terms.cost.vat_rate) * terms.storage.price
    granted = granted + battery_rebate(terms.incentive, terms.storage)
    purchase = {"purchase": -price * (month == 0), "grant": granted * (month == 0)}
    lines, balance = {}, np.zeros(month.size)
    if terms.investor is None:
        lines["tax_credit"] = terms.incentive.tax_credit * (price - granted) * (month == 12)
        if terms.incentive.state_credit:
            used = state_credit_by_year(terms.incentive, panels_net_price)
            lines["state_credit"] = used @ (12 * np.arange(1, used.shape[-1] + 1)[:, None] == month)
        if terms.finance.method == "loan":
            borrowed = terms.loan.share * (price - granted)
            payments, owed = loan_schedule(terms.loan, month.size - 1)
            lines["loan"] = borrowed * ((month == 0) - payments)
            balance = borrowed * owed
    return _Owning(price - granted, purchase, _running_costs(terms, kw), lines, balance)


def _timeline(by_year_and_month: Floats) -> Floats:
    """Flatten (..., year, month) and put an empty month 0 in front."""
    *leading, years, months = by_year_and_month.shape
    timeline = np.zeros((*leading, years * months + 1))
    timeline[..., 1:] = by_year_and_month.reshape(*leading, -1)
    return timeline


@memoize(size=64)
def _monthly_growth(rate: float, years: int) -> Floats:
    return np.append(0.0, np.repeat(escalation_factors(rate, years), 12))


def _production_payments(terms: Terms, generation_kwh: Floats) -> Floats:
    incentive = terms.incentive
    rate = incentive.production_rate * _monthly_growth(
        -incentive.production_decline, terms.finance.years
    )
    is_paid = np.arange(rate.size) <= 12 * incentive.production_years
    return np.asarray(rate * is_paid * generation_kwh)


def _running_costs(terms: Terms, kw: Floats) -> dict[str, Floats]:
    cost, years = terms.cost, terms.finance.years
    upkeep = cost.upkeep_per_kw * kw + cost.upkeep_fixed * (kw > 0)
    inverter = cost.inverter_per_kw * kw + cost.inverter_fixed * (kw > 0)
    # Nobody replaces anything on the system's last day.
    month = np.arange(12 * years + 1)
    is_inside = (month > 0) & (month < 12 * years)
    new_inverter = inverter * (month == 12 * cost.inverter_year)
    new_battery = terms.storage.replacement * (month % (12 * terms.storage.life_years) == 0)
    return {
        "upkeep": -upkeep / 12 * _monthly_growth(cost.upkeep_escalation, years),
        "replacements": -(new_inverter + new_battery) * is_inside,
    }


def _company_lines(
    investor: Investor, lines: dict[str, Floats], net_price: Floats, generation_kwh: Floats
) -> dict[str, Floats]:
    """Comello and Reichelstein (2016), equations 6 and 28.

    Bonus depreciation comes after one year, not at once as their text says: only that gives the tax
    factors of their Table A.2.
    """
    month = np.arange(generation_kwh.shape[-1])
    share_by_year = (1 - investor.bonus_depreciation) * _MACRS
    share_by_year[0] += investor.bonus_depreciation
    written_off = np.zeros(month.size)
    np.add.at(written_off, np.minimum(12 * np.arange(1, 7), month[-1]), share_by_year)
    value = investor.markup * net_price
    basis = value * (1 - investor.tax_credit / 2)
    rent = -investor.roof_rent * generation_kwh
    income = lines["bill_savings"] + lines["upkeep"] + lines["replacements"] + rent
    income = income + lines.get("production", 0.0)
    return {
        "roof_rent": rent,
        "tax_credit": investor.tax_credit * value * (month == 0),
        "depreciation_relief": investor.income_tax_rate * basis * written_off,
        "income_tax": -investor.income_tax_rate * income,
    }


def _contract_lines(
    terms: Terms, kw: Floats, savings: Floats, generation_kwh: Floats, factor: Floats
) -> dict[str, Floats]:
    lease = terms.lease
    in_force = np.arange(savings.shape[-1]) <= 12 * lease.years
    first_year = (
        (lease.monthly or 0.0) * ((kw > 0) | (terms.storage.price > 0))
        if terms.finance.method == "lease"
        else (lease.ppa_rate or 0.0) * generation_kwh
    )
    payments = factor * first_year * _monthly_growth(lease.escalation, terms.finance.years)
    return {"bill_savings": savings * in_force, "lease": -payments * in_force}


def discount_weights(terms: Terms) -> Floats:
    """What saving 1 in each (year, month) adds to the net present value."""
    years, terms = terms.finance.years, replace(terms, storage=StorageCost())
    savings = np.eye(12 * years + 1, 12 * years, -1).reshape(-1, years, 12)
    npv = cash_flow(terms, 0.0, savings, np.zeros((years, 12))).npv
    return np.asarray(npv[1:] - npv[0]).reshape(years, 12)
