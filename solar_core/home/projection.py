"""A homeowner's bills and cash flow over the system's life."""

from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.cache import stage
from solar_core.finance.cashflow import CashFlow, cash_flow
from solar_core.finance.terms import Terms
from solar_core.home.battery import storage_cost, with_battery
from solar_core.home.lifetime_bills import LifetimeCharges, Supply, lifetime_charges, solar_supply
from solar_core.home.resolve import Setting, lifetime_kwh_per_kw, money_terms, setting
from solar_core.scenario import Scenario
from solar_core.tariffs.bill import Bill


@dataclass(frozen=True, eq=False)
class Projection:
    setting: Setting
    terms: Terms
    supply: Supply
    generation_kwh: Floats  # (year, month)
    charges: LifetimeCharges
    bill_without: Bill
    bill_with: Bill
    savings: Floats  # (year, month)
    flow: CashFlow


@stage(size=32)
def project(scenario: Scenario) -> Projection:
    resolved, pv, finance = setting(scenario), scenario.pv, scenario.finance
    supply = home_supply(scenario)
    charges = lifetime_charges(resolved, supply)
    without, with_solar = charges.bills(finance.rate_escalation, finance.export_escalation)
    savings = without.total - with_solar.total
    generation_kwh = pv.kw * lifetime_kwh_per_kw(scenario)
    terms = _with_contract_prices(scenario, generation_kwh)
    flow = cash_flow(terms, pv.kw, savings, generation_kwh)
    return Projection(
        resolved, terms, supply, generation_kwh, charges, without, with_solar, savings, flow
    )


def home_supply(scenario: Scenario, output_factor: float = 1.0) -> Supply:
    pv, per_kw = scenario.pv, setting(scenario).home.solar_per_kw
    return with_battery(
        scenario, solar_supply(per_kw, pv.kw, pv.degradation, scenario.finance.years, output_factor)
    )


def _with_contract_prices(scenario: Scenario, generation_kwh: Floats) -> Terms:
    """Without a quoted lease or PPA price, use the one at which its provider breaks even."""
    terms = replace(money_terms(scenario), storage=storage_cost(scenario.battery))
    kw = scenario.pv.kw
    name = {"lease": "monthly", "ppa": "ppa_rate"}.get(terms.finance.method)
    if name is None or getattr(terms.lease, name) is not None:
        return terms
    nothing = np.zeros_like(generation_kwh)
    at_one = replace(terms, lease=replace(terms.lease, monthly=1.0, ppa_rate=1.0))
    receipts = -cash_flow(at_one, kw, nothing, generation_kwh).lines["lease"][1:].reshape(-1, 12)
    provider = replace(terms, investor=replace(scenario.investor, roof_rent=0.0))
    unpaid, paid = cash_flow(provider, kw, np.stack([nothing, receipts]), generation_kwh).npv
    price = max(0.0, float(ratio(unpaid, unpaid - paid)))
    return replace(terms, lease=replace(terms.lease, monthly=price, ppa_rate=price))
