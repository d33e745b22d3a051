"""The one way in which a policy rule changes a home, whether the user's own or a territory's.

A rule has three parts. Each is a cache key of its own, so moving one leaves the others' work alone.
"""

from dataclasses import dataclass, replace
from typing import Any

from solar_core.cache import memoize
from solar_core.home.customers import LOW_INCOME, MIDDLE_INCOME, Customers, one_customer
from solar_core.home.model import Home
from solar_core.roots import find_root
from solar_core.scenario.policy_inputs import Rule, RuleKind
from solar_core.tariffs import edits, reshape
from solar_core.tariffs.model import Tariff

_MOST_PRICE_FACTOR = 3.0
_SELLING = {"control": "prices", "grid_export": True}
_BATTERY_CHANGES: dict[str, dict[str, Any]] = {
    "none": {"grid_export": False},
    "limited": _SELLING | {"export_within_solar": True},
    "free": _SELLING | {"export_within_solar": False, "grid_charging": True},
    "scenario": {},
}


@dataclass(frozen=True)
class ExportTerms:
    """The terms for solar homes. The defaults leave the scenario's own as they are."""

    kind: RuleKind = "scenario"
    export_rate: float | None = None  # under net billing only
    import_charge: float = 0.0
    battery_export: str = "scenario"


@dataclass(frozen=True)
class RetailTerms:
    """The prices for all homes. None leaves a term as it is in the tariff."""

    fixed_by_income: tuple[float | None, ...] = (None, None, None)
    peak_ratio: float | None = None
    revenue_neutral: bool = True


@dataclass(frozen=True)
class IncentiveTerms:
    grant_share: float | None = None
    tax_credit: float | None = None
    low_income_rebate: float = 0.0


@dataclass(frozen=True)
class RuleTerms:
    exports: ExportTerms = ExportTerms()
    retail: RetailTerms = RetailTerms()
    incentives: IncentiveTerms = IncentiveTerms()

    @classmethod
    def of(cls, rule: Rule) -> "RuleTerms":
        """Return the terms that a section of `rule_*` keys describes."""
        rate = rule.export_rate if rule.kind == "net_billing" else None
        by_income = rule.low_income_fixed, None, rule.high_income_fixed
        fixed = tuple(rule.fixed_monthly if charge is None else charge for charge in by_income)
        return cls(
            ExportTerms(rule.kind, rate, rule.import_charge, rule.battery_export),
            RetailTerms(fixed, rule.peak_ratio, rule.revenue_neutral),
            IncentiveTerms(rule.grant_share, rule.tax_credit, rule.low_income_rebate),
        )


def apply_rule(
    home: Home, rule: RuleTerms, customers: Customers | None = None, income: int = MIDDLE_INCOME
) -> Home:
    """Return a home of one income group under a rule.

    The retail terms reach both sides, and the others only the proposal. A fixed charge is that of
    the plan with solar, and today's plan moves by the same amount. Revenue is held constant over
    `customers`, or else for this home alone.
    """
    customers = customers or one_customer(home.baseline.loads, home.calendar)
    in_force = edits.fixed_charge(home.proposal.tariff)
    today, with_solar = (
        _with_retail_terms(side.tariff, rule.retail, in_force, customers)[income]
        for side in (home.baseline, home.proposal)
    )
    home = home.with_tariffs(today, _with_export_terms(with_solar, rule.exports))
    proposal = home.proposal.with_battery(**_BATTERY_CHANGES[rule.exports.battery_export])
    return _with_incentives(replace(home, proposal=proposal), rule.incentives, income)


@memoize(size=64)
def _with_retail_terms(
    plan: Tariff, terms: RetailTerms, charge_in_force: float, customers: Customers
) -> tuple[Tariff, ...]:
    """Return the plan for each income group.

    Prices per kWh are scaled so that, were all customers on this plan without solar, a new peak or
    a revenue-neutral fixed charge would raise what the plan raised before.
    """
    own = edits.fixed_charge(plan)
    charges = [
        own if new is None else max(own + new - charge_in_force, 0.0)
        for new in terms.fixed_by_income
    ]

    def by_income(tariff: Tariff, factor: float = 1.0) -> tuple[Tariff, ...]:
        scaled = reshape.with_prices_changed(tariff, factor)
        return tuple(edits.with_fixed_charge(scaled, charge) for charge in charges)

    unchanged, recharged = (plan,) * len(charges), by_income(plan)
    held = unchanged if terms.revenue_neutral else recharged
    if (terms.peak_ratio is None and recharged == held) or not customers.loads_kwh.any():
        return recharged
    if terms.peak_ratio is not None:
        average_kwh = customers.homes @ customers.loads_kwh / customers.homes.sum()
        plan = reshape.with_evening_peak(plan, customers.calendar, average_kwh, terms.peak_ratio)
    wanted = customers.revenue(held)

    def surplus(factor: float) -> float:
        """Round off noise, so that the search stops at once where revenue is linear in prices."""
        return round((customers.revenue(by_income(plan, factor)) - wanted) / (abs(wanted) + 1), 14)

    factor = find_root(surplus, 0.0, _MOST_PRICE_FACTOR)
    return by_income(plan, _MOST_PRICE_FACTOR if factor is None else factor)


def _with_export_terms(tariff: Tariff, terms: ExportTerms) -> Tariff:
    if terms.kind == "net_metering":
        tariff = edits.with_net_metering(tariff)
    elif terms.export_rate is not None:
        tariff = edits.with_net_billing(tariff, terms.export_rate)
    if terms.import_charge:
        return tariff.model_copy(update={"solar_import_charge": terms.import_charge})
    return tariff


def _with_incentives(home: Home, new: IncentiveTerms, income: int) -> Home:
    terms, provider = home.terms, home.provider
    if new.grant_share is not None:
        terms = replace(terms, incentive=replace(terms.incentive, grant_share=new.grant_share))
    if new.tax_credit is not None:
        provider = replace(provider, tax_credit=new.tax_credit)
        incentive = replace(terms.incentive, tax_credit=new.tax_credit)
        terms = replace(terms, incentive=incentive, investor=terms.investor and provider)
    if new.low_income_rebate and income == LOW_INCOME:
        terms = replace(terms, rebate_per_kw=new.low_income_rebate)
    return replace(home, terms=terms, provider=provider)
