"""The net present value of a system as a function of its size.

As in the paper, one year stands for all. Ageing and price growth enter as discounted averages: that
year has the system's average output, and is billed at levelised prices.
"""

from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import stage
from solar_core.finance.cashflow import discount_factors, yearly_growth
from solar_core.finance.lcoe import ownership_costs
from solar_core.finance.purchase import bends_kw, solar_price
from solar_core.finance.terms import Terms
from solar_core.home.household import Household
from solar_core.home.lifetime_bills import charges_without_solar
from solar_core.home.resolve import (
    Setting,
    lifetime_kwh_per_kw,
    output_by_year,
    setting,
    sizing_terms,
)
from solar_core.profiles.clock import HOURS, average_days
from solar_core.scenario import Scenario
from solar_core.tariffs.bill import Charges, Growth, SolarAccount, price_readings, settle
from solar_core.tariffs.export_prices import export_prices
from solar_core.tariffs.meter import Meter, read_meter
from solar_core.tariffs.model import Tariff

_SUMMER = np.array([0, 0, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0])
_SIZES_AT_ONCE = 8  # larger hourly arrays cost more in fresh memory pages than they save


@dataclass(frozen=True, eq=False)
class SizingProblem:
    setting: Setting
    terms: Terms
    roof_kw: float
    export_price: Floats  # by hour, levelised
    retail_level: float
    surplus_level: float
    average_output: float  # as a share of the first year's
    # What saving 1 a year is worth today after tax: the paper's (1 - alpha) A.
    annuity: float
    # The present cost of owning a system is straight between these sizes.
    cost_kw: Floats
    cost: Floats
    bill_without: float

    @property
    def home(self) -> Household:
        return self.setting.home

    @property
    def tariff(self) -> Tariff:
        return self.setting.with_solar

    def npv(self, kw: Floats, export_scale: Floats | float = 1.0) -> Floats:
        """Sizes and multiples of the export price broadcast together. Building nothing is worth 0."""
        value = self.annuity * self.savings(kw, export_scale) - self.ownership_cost(kw)
        return np.where(kw > 0, value, 0.0)

    def ownership_cost(self, kw: Floats) -> Floats:
        return np.asarray(np.interp(kw, self.cost_kw, self.cost))

    def savings(self, kw: Floats, export_scale: Floats | float) -> Floats:
        sizes, position = np.unique(kw, return_inverse=True)
        home, tariff = self.home, self.tariff
        meter, per_kw = Meter.of(tariff, home.calendar), home.solar_per_kw.kwh
        parts = [
            price_readings(
                read_meter(meter, home.load.kwh, np.outer(some, per_kw)),
                tariff,
                home.calendar,
                SolarAccount(some, self.export_price, per_kw),
            )
            for some in np.array_split(sizes, 1 + sizes.size // _SIZES_AT_ONCE)
        ]
        charges = Charges.joined(parts).map(lambda line: line[position])
        growth = Growth(self.retail_level, export_scale, self.surplus_level)
        return np.asarray(self.bill_without - settle(charges, tariff, growth).total.sum(axis=-1))


@stage(size=128)
def sizing_problem(scenario: Scenario) -> SizingProblem:
    resolved, terms = setting(scenario), sizing_terms(scenario)
    tariff, years = resolved.with_solar, terms.finance.years
    if tariff.surplus_rate is not None and scenario.tariff.reprice_surplus is None:
        tariff = tariff.model_copy(update={"reprice_surplus": True})  # equation 7

    discount = discount_factors(terms)[1:].reshape(years, 12).mean(axis=1)
    annuity = (1 - terms.income_tax_rate) * float(discount.sum())
    weight = discount * output_by_year(scenario)
    average_output = float(weight.sum() / discount.sum())
    home = _average_year(resolved.home, average_output, scenario.sizing.averaged_days)
    weight = weight / weight.sum()
    retail = yearly_growth(terms.finance.rate_escalation, years)
    export = yearly_growth(terms.finance.export_escalation, years)
    prices = export_prices(tariff.export, tariff.periods, home.calendar, years)

    cost_kw = bends_kw(terms.cost, terms.incentive, scenario.sizing.roof_kw)
    yield_kwh = float(home.solar_per_kw.kwh.sum())
    if scenario.sizing.lcoe is None:
        cost = -ownership_costs(terms, cost_kw, lifetime_kwh_per_kw(scenario)).npv
    else:
        fixed = solar_price(replace(terms.cost, per_watt=0.0), cost_kw)
        cost = annuity * scenario.sizing.lcoe * yield_kwh * cost_kw + fixed
    if scenario.sizing.import_charge_basis == "paper":
        charged_kwh = float(home.load.kwh.sum()) * yield_kwh / HOURS
        cost = cost + annuity * tariff.solar_import_charge * charged_kwh  # equation 26
        tariff = tariff.model_copy(update={"solar_import_charge": 0.0})

    retail_level = float(weight @ retail)
    without = settle(charges_without_solar(tariff, home), tariff, Growth(retail_level))
    return SizingProblem(
        # A change of tariff is no return on the panels, so both bills use the solar tariff.
        replace(resolved, home=home, without_solar=tariff, with_solar=tariff),
        terms,
        scenario.sizing.roof_kw,
        (weight * prices.growth(retail, export)) @ prices.hourly,
        retail_level,
        float(weight @ export),
        average_output,
        annuity,
        cost_kw,
        cost,
        float(without.total.sum()),
    )


@stage(size=64)
def _average_year(home: Household, output: float, as_two_days: bool) -> Household:
    load, solar = home.load, replace(home.solar_per_kw, kwh=output * home.solar_per_kw.kwh)
    if as_two_days:
        load, solar = (replace(p, kwh=average_days(p.kwh, _SUMMER)) for p in (load, solar))
    return Household(home.place, load, solar)
