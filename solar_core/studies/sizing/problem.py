"""The net present value of a home's system as a function of the size of its panels.

It is the Payback page's: the home's own bills, weighted as its cash flow weighs them, less what that
cash flow costs. Only the paper's conventions (see `follows_the_paper`) change that.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.finance.cashflow import cash_flow, discount_weights
from solar_core.finance.purchase import cost_breakpoints_kw, solar_price
from solar_core.home.evaluation.bills import baseline_bill, charges_at, settled
from solar_core.home.evaluation.projection import generation_of, terms_of
from solar_core.home.evaluation.years import Years, typical_years, years_of
from solar_core.home.inputs.household import Household, household_of
from solar_core.home.inputs.resolve import for_household, home_of
from solar_core.home.inputs.solar_cost import sizing_terms
from solar_core.home.model import Home
from solar_core.profiles.clock import HOURS, average_days
from solar_core.scenario import Scenario
from solar_core.tariffs.bill import Charges

_SUMMER = np.array([0, 0, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0])
_MONTHS_AT_ONCE = 150_000


@dataclass(frozen=True, eq=False)
class SizingProblem:
    home: Home
    years: Years
    # Or the utility's cap, if that is lower.
    roof_kw: float
    # By (year, month): what saving 1 then is worth today, after tax.
    weights: Floats
    # The present cost of the system is straight between these sizes. The first is 0: no panels.
    cost_kw: Floats
    cost: Floats

    @property
    def annuity(self) -> float:
        """What saving 1 a year is worth: the paper's (1 - alpha) A."""
        return float(self.weights.sum() / 12)

    @property
    def average_output(self) -> float:
        return float(self.weights.sum(axis=1) @ self.years.output / self.weights.sum())

    @property
    def threshold_kw(self) -> float:
        """The size whose output matches the home's use over its life."""
        return self.home.threshold_kw / self.average_output

    @property
    def yearly_thresholds_kw(self) -> Floats:
        """The sizes at which each year begins to have a surplus."""
        return np.asarray(self.home.threshold_kw / np.array(self.years.ageing.outputs[-1]))

    def npv(self, kw: Floats, export_scale: Floats | float = 1.0) -> Floats:
        """Sizes and multiples of the export price broadcast together.

        A battery runs as it would at a multiple of 1.
        """
        sizes, position = np.unique(kw, return_inverse=True)
        charges = charges_at(self.home.proposal, self.years, sizes).map(lambda line: line[position])
        return self.npv_with(charges, kw, export_scale)

    def npv_with(self, charges: Charges, kw: Floats, export_scale: Floats | float = 1.0) -> Floats:
        savings = self.present_savings(charges, export_scale) * (
            (kw > 0) | self.home.follows_prices
        )
        return np.asarray(savings - np.interp(kw, self.cost_kw, self.cost))

    def npv_table(self, charges: Charges, kw: Floats, export_scales: Floats) -> Floats:
        """Shaped (scale, size). A few sizes at a time, so that the bills stay in the CPU's cache."""
        count = math.ceil(kw.size * export_scales.size * self.weights.size / _MONTHS_AT_ONCE)
        if count == 1:
            return self.npv_with(charges, kw, export_scales[:, None])
        parts = np.array_split(np.arange(kw.size), min(count, kw.size))
        return np.hstack(
            [
                self.npv_with(charges.map(itemgetter(some)), kw[some], export_scales[:, None])
                for some in parts
            ]
        )

    def present_savings(self, charges: Charges, export_scale: Floats | float = 1.0) -> Floats:
        """Of paying these charges in place of the bill without solar."""
        with_system = settled(
            self.home.proposal, self.years.with_exports_times(export_scale), charges
        )
        return np.asarray(
            self._bills_without - np.einsum("...ym,ym", with_system.total, self.weights)
        )

    @cached_property
    def _bills_without(self) -> float:
        return float((baseline_bill(self.home.baseline, self.years).total * self.weights).sum())

    def averaged(self, count: int) -> "SizingProblem":
        """With typical years in place of the life's."""
        members, years = typical_years(self.years, self.weights.sum(axis=1), count)
        return replace(self, years=years, weights=members @ self.weights)


def follows_the_paper(scenario: Scenario) -> bool:
    """With any of these, one levelised year stands for all, and equation 7 reprices a surplus."""
    sizing = scenario.sizing
    return sizing.averaged_days or sizing.lcoe is not None or sizing.import_charge_basis == "paper"


@memoize(size=128)
def sizing_problem(scenario: Scenario) -> SizingProblem:
    problem = whole_life_problem(scenario)
    return problem.averaged(1) if follows_the_paper(scenario) else problem


def whole_life_problem(scenario: Scenario) -> SizingProblem:
    sizing, home = scenario.sizing, replace(home_of(scenario), terms=sizing_terms(scenario))
    tariff, terms = home.proposal.tariff, home.terms
    if follows_the_paper(scenario) and scenario.tariff.reprice_surplus is None:
        tariff = tariff.model_copy(update={"reprice_surplus": tariff.surplus_rate is not None})

    weights, years = discount_weights(terms.finance, terms.lease, terms.investor), years_of(home)
    largest_kw = min(sizing.roof_kw, home.allowed_kw)
    cost_kw = np.r_[0, cost_breakpoints_kw(terms.cost, terms.incentive, largest_kw)]
    cost = np.array([present_cost(home.resized(kw)) for kw in cost_kw.tolist()])
    # What 1 on every kWh of the panels' output is worth.
    per_kwh = cost_kw * home.output_per_kw.sum() * (weights.mean(axis=1) @ years.output)
    if sizing.lcoe is not None:
        fixed = solar_price(replace(terms.cost, per_watt=0.0), cost_kw)
        cost = cost[0] + sizing.lcoe * per_kwh + fixed
    if sizing.import_charge_basis == "paper":  # equation 26
        charged_kwh = np.sign(cost_kw) * home.load_kwh.sum() * per_kwh[-1] / cost_kw[-1] / HOURS
        cost = cost + tariff.solar_import_charge * charged_kwh
        tariff = tariff.model_copy(update={"solar_import_charge": 0.0})
    home = home.with_plan(tariff)
    if sizing.averaged_days:
        home = for_household(home, _as_two_days(household_of(scenario)))
    return SizingProblem(home, years, largest_kw, weights, cost_kw, cost)


def present_cost(home: Home) -> float:
    generation_kwh = generation_of(home)
    return -float(cash_flow(terms_of(home), home.kw, 0 * generation_kwh, generation_kwh).npv)


@memoize(size=16)
def _as_two_days(household: Household) -> Household:
    hourly = household.load, household.solar_per_kw
    return Household(
        household.place, *(replace(p, kwh=average_days(p.kwh, _SUMMER)) for p in hourly)
    )
