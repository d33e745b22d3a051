"""The best size for one scenario, and what it earns."""

from dataclasses import dataclass

import numpy as np

from solar_core import words
from solar_core.arrays import Floats, ratio
from solar_core.cache import stage
from solar_core.finance.cashflow import cash_flow
from solar_core.finance.lcoe import Lcoe, ownership_costs
from solar_core.finance.metrics import rates_of_return
from solar_core.finance.purchase import solar_price
from solar_core.home.lifetime_bills import Supply, lifetime_charges
from solar_core.home.place import Origin
from solar_core.home.resolve import (
    calculated_lcoe,
    lcoe_in_use,
    lifetime_kwh_per_kw,
    output_by_year,
)
from solar_core.scenario import Scenario
from solar_core.studies.sizing import sweep
from solar_core.studies.sizing.optimum import best_sizes
from solar_core.studies.sizing.problem import SizingProblem, sizing_problem
from solar_core.tariffs.export_prices import export_prices
from solar_core.tariffs.schedule import energy_schedule


@dataclass(frozen=True)
class SizingResult:
    """Prices are per kWh. Figures that describe the best system are None when it is none."""

    currency: str
    k_star_kw: float
    k_threshold_kw: float
    k_net_metering_kw: float
    roof_kw: float
    npv: float
    profit_margin: float | None  # NPV over the price, equation 25
    irr: float | None
    self_consumption: float | None  # z, equation 10
    marginal_self_consumption: float | None  # z-minus: of the next kW's output
    contribution_margin: float | None  # equations 11, 21 and 24
    co_variation: float  # equation 17
    lcoe: float
    lcoe_is_pinned: bool
    lcoe_calculated: float
    lcoe_parts: Lcoe
    retail_rate: float
    export_rate: float
    export_prices_are_hourly: bool
    tipping_point: float | None
    safe_export_rate: float | None
    verdict: str
    notes: tuple[str, ...]
    origins: tuple[Origin, ...]


@stage(size=128)
def sizing(scenario: Scenario) -> SizingResult:
    """The size with the highest net present value, from nothing up to the roof's limit."""
    problem, unit = sizing_problem(scenario), sweep.at_unit_export_price(scenario)
    home, parts = problem.home, calculated_lcoe(scenario)
    size = best_sizes(problem, np.ones(1))
    kw, npv = float(size[0]), float(problem.npv(size)[0])
    per_kw, load = home.solar_per_kw.kwh, home.load.kwh
    output_kwh = kw * float(per_kw.sum())
    price = float(solar_price(problem.terms.cost, size)[0])
    retail, export = sweep.retail_rate(scenario), current_export_rate(scenario)
    hourly_retail = energy_schedule(problem.tariff.periods, home.calendar).first_tier_price
    tipping, net_metering_kw = sweep.tipping_point(unit), sweep.net_metering_size_kw(unit)
    return SizingResult(
        currency=scenario.currency.code,
        k_star_kw=kw,
        k_threshold_kw=home.threshold_kw,
        k_net_metering_kw=net_metering_kw,
        roof_kw=problem.roof_kw,
        npv=npv,
        profit_margin=npv / price if price else None,
        irr=_irr(scenario, problem, kw) if kw else None,
        self_consumption=float(np.minimum(load, kw * per_kw).sum()) / output_kwh if kw else None,
        marginal_self_consumption=float(per_kw @ (kw * per_kw < load) / per_kw.sum())
        if kw
        else None,
        contribution_margin=npv / problem.annuity / output_kwh if kw else None,
        co_variation=float(hourly_retail @ per_kw / per_kw.sum()) / retail if retail else 1.0,
        lcoe=lcoe_in_use(scenario),
        lcoe_is_pinned=scenario.sizing.lcoe is not None,
        lcoe_calculated=parts.total,
        lcoe_parts=parts,
        retail_rate=retail,
        export_rate=export,
        export_prices_are_hourly=_is_listed_by_hour(problem),
        tipping_point=tipping,
        safe_export_rate=None if tipping is None else tipping * (1 + scenario.sizing.safety_margin),
        verdict=_verdict(scenario, problem, export, kw, net_metering_kw),
        notes=problem.setting.notes,
        origins=problem.setting.origins,
    )


def npv_by_size(scenario: Scenario) -> tuple[Floats, Floats]:
    """Sizes around the best one, and the net present value of each."""
    problem, best_kw = sizing_problem(scenario), sizing(scenario).k_star_kw
    largest_kw = min(problem.roof_kw, max(2 * problem.home.threshold_kw, 1.3 * best_kw, 1))
    landmarks = [best_kw, min(problem.home.threshold_kw, largest_kw), largest_kw / 1000]
    sizes = np.unique(np.r_[np.linspace(0, largest_kw, 41), landmarks])
    return sizes, problem.npv(sizes)


def one_day(scenario: Scenario, kw: float, day: int) -> tuple[Floats, Floats]:
    """The home's use and the solar output in each hour of a day, counted from 0."""
    home, hours = sizing_problem(scenario).home, slice(24 * day, 24 * day + 24)
    return home.load.kwh[hours], kw * home.solar_per_kw.kwh[hours]


def current_export_rate(scenario: Scenario) -> float:
    """The first year's export price as one number. Prices listed by hour are weighted by output."""
    problem = sizing_problem(scenario)
    tariff, home = problem.tariff, problem.home
    if tariff.metering == "net_metering_kwh":
        return sweep.retail_rate(scenario)
    years = scenario.finance.years
    hourly = export_prices(tariff.export, tariff.periods, home.calendar, years).hourly[0]
    if not _is_listed_by_hour(problem):
        return round(float(hourly.mean()), 12)
    return float(ratio(hourly @ home.solar_per_kw.kwh, home.solar_per_kw.kwh.sum()))


def _is_listed_by_hour(problem: SizingProblem) -> bool:
    export = problem.tariff.export
    return bool(export.table or export.hourly or export.windows)


def _irr(scenario: Scenario, problem: SizingProblem, kw: float) -> float | None:
    terms = problem.terms
    size_by_year = kw * output_by_year(scenario) / problem.average_output
    supply = Supply(kw, np.outer(size_by_year, problem.home.solar_per_kw.kwh))
    growth = terms.finance.rate_escalation, terms.finance.export_escalation
    without, with_solar = lifetime_charges(problem.setting, supply).bills(*growth)
    kwh_per_kw = lifetime_kwh_per_kw(scenario)
    # A pinned LCOE and equation 26 are costs outside the cash flow; spread them over the years.
    outside = problem.ownership_cost(np.array(kw)) + ownership_costs(terms, kw, kwh_per_kw).npv
    savings = without.total - with_solar.total - outside / problem.annuity / 12
    return rates_of_return(cash_flow(terms, kw, savings, kw * kwh_per_kw), terms).irr


def _verdict(
    scenario: Scenario, problem: SizingProblem, export: float, kw: float, net_metering_kw: float
) -> str:
    price = words.cents(export, scenario.currency.code)
    best, reference = words.kilowatts(kw), words.kilowatts(net_metering_kw)
    tariff = problem.tariff
    is_net_metering = tariff.metering == "net_metering_kwh" or (
        tariff.export.share_of_retail == 1 and best == reference
    )
    if is_net_metering:
        opening = "Under net metering"
    elif _is_listed_by_hour(problem):
        opening = f"At this tariff's export prices, about {price} per kWh of solar,"
    else:
        opening = f"At {price} per exported kWh"
    answer = f"the best system is {best}" if kw else "it pays best to build nothing"
    if kw and kw == problem.roof_kw:
        answer += ", all that fits on the roof"
    if is_net_metering:
        return f"{opening} {answer}."
    if best == reference:
        return f"{opening} {answer}, the same as under net metering."
    return (
        f"{opening} {answer}, {'down' if kw < net_metering_kw else 'up'} from {reference} under "
        f"net metering."
    )
