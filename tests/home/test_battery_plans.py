"""A battery that follows prices, on whole bills. Reference: HiGHS, or the bill itself."""

import json

import numpy as np
import pytest

from solar_core import payback
from solar_core.home import home_of
from solar_core.home.evaluation.battery import aged_storage
from solar_core.home.evaluation.bills import bill_of
from solar_core.home.evaluation.first_year import first_year, first_year_without_foresight
from solar_core.home.evaluation.projection import project, quick_flow
from solar_core.home.evaluation.supply import Supply
from solar_core.home.evaluation.years import years_of
from solar_core.storage.dispatch import stored_kwh
from solar_core.tariffs.bill import SolarAccount
from solar_core.tariffs.piecewise_bill import BilledYear, piecewise_linear_bill
from tests.support.bill_programs import CASES, home_of_case, lowest_bill
from tests.support.homes import column_file, file_of, scenario
from tests.support.random_tariffs import random_tariff
from tests.support.sam import METERING_OPTIONS


def bill(home):
    return first_year(home).bill_with.total.sum()


def random_home(seed, metering, **tariff_options):
    random = np.random.default_rng(seed)
    home = home_of(
        scenario(
            pv__kw=random.uniform(2, 9),
            battery__kwh=random.uniform(3, 20),
            battery__control="prices",
            battery__grid_charging=bool(random.integers(2)),
            battery__grid_export=bool(random.integers(2)),
        )
    )
    rules = {
        "tax_rate": random.choice([0, 0.1]),
        "non_bypassable_rate": random.choice([0, 0.02]),
        "unused_credit": random.choice(["paid", "lost", "kept"]),
        "true_up_month": int(random.choice([12, 3])),
        "reprice_surplus": bool(random.integers(2)),
        "export_limit_kw": random.choice([None, 3.0]),
    }
    tariff = random_tariff(random, metering, **tariff_options)[0]
    return home.with_plan(tariff.model_copy(update=rules))


# The other two take HiGHS a minute each; `benchmarks agreement` runs them.
@pytest.mark.parametrize("case", [name for name in CASES if not name.startswith("PG&E,")])
def test_the_bill_is_within_half_a_percent_of_an_integer_programs(case):
    home = home_of_case(case)
    lowest = lowest_bill(home)
    assert lowest - 0.1 <= bill(home) <= 1.005 * lowest


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("metering", METERING_OPTIONS)
def test_a_plan_can_be_followed_and_never_loses_to_simpler_ways(metering, seed):
    home = random_home(seed, metering)
    if seed == 0:
        home = home.with_plan(home.proposal.tariff.model_copy(update={"export_cap_kwh": 1500}))
    solar, battery = home.kw * home.output_per_kw, aged_storage(home.proposal.battery, 1)
    discharge = first_year(home).supply_kwh - solar
    held = stored_kwh(battery, discharge)
    assert -1e-6 <= held.min() <= held.max() <= battery.usable_kwh + 1e-6
    assert np.abs(discharge).max() <= battery.power_kw + 1e-6
    assert home.proposal.battery.grid_charging or (-discharge <= solar + 1e-6).all()
    simpler = min(bill(home.with_control("self_consumption")), bill(home.with_battery_kwh(0.0)))
    assert bill(home) <= simpler + 1e-6
    assert first_year_without_foresight(home).bill_with.total.sum() <= simpler + 1e-6


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("metering", METERING_OPTIONS)
def test_the_piecewise_linear_cost_follows_the_bill(metering, seed):
    """For a small step from its reference, within which no concave hinge turns."""
    home = random_home(seed, metering, tiers=metering.startswith("net_metering"))
    home = home.with_plan(home.proposal.tariff.model_copy(update={"demand": ()}))
    years = years_of(home, 1)
    account = SolarAccount(home.kw, years.export.of_year(0), home.output_per_kw)
    year = BilledYear(
        home.proposal.tariff,
        home.calendar,
        home.load_kwh,
        account,
        years.growth_in(0),
        is_first=True,
    )
    reference = home.kw * home.output_per_kw
    moved = reference + np.random.default_rng(seed).normal(1e-4, 1e-3, reference.size)
    before, after = (
        bill_of(home.proposal, years, Supply(each[None])) for each in (reference, moved)
    )
    outline = piecewise_linear_bill(year, reference, before.at(0), False)
    foretold = outline.cost_at(year.met_load_kwh - moved) - outline.cost_at(
        year.met_load_kwh - reference
    )
    assert foretold == pytest.approx((after.total - before.total).sum(), rel=0.02, abs=0.002)


def test_under_net_metering_a_battery_that_follows_prices_rests():
    """Storing loses 15% of what the grid would bank whole."""
    home = home_of(scenario("us-oh-2023", pv__kw=8, battery__kwh=14, battery__control="prices"))
    assert project(home).savings == pytest.approx(
        project(home.with_battery_kwh(0.0)).savings, abs=0.01
    )


def test_a_buyer_sees_a_range_between_self_use_and_perfect_foresight():
    chosen = scenario("california-2026", battery__kwh=13.5)
    simple, planned = payback(chosen), payback(chosen.with_values({"battery.control": "prices"}))
    assert planned.bill_with + 5 < planned.bill_without_foresight < simple.bill_with - 5
    assert simple.bill_without_foresight is None


def test_the_quick_flow_is_within_a_hundredth_of_the_price():
    home = home_of(scenario("california-2026", battery__kwh=13.5, battery__control="prices"))
    assert quick_flow(home).npv == pytest.approx(project(home).flow.npv, abs=305)


def test_a_daily_demand_charge_is_shaved_every_day():
    """By hand: 1 kW, but 5 kW for one hour a day. A lossless battery levels that to 28/24 kW."""
    rate = {
        "energyratestructure": [[{"rate": 0.1}]],
        "flatdemandstructure": [[{"rate": 0.5}]],
        "flatdemandunit": "kW daily",
    }
    home = scenario(
        tariff__file=file_of(json.dumps(rate)),
        load__file=column_file(1 + 4 * (np.arange(8760) % 24 == 23)),
        pv__kw=0,
        battery__kwh=20,
        battery__efficiency=1,
        battery__control="prices",
        battery__grid_charging=True,
    )
    result = payback(home)
    assert result.bill_without == pytest.approx(365 * (2.8 + 0.5 * 5))
    assert result.bill_with == pytest.approx(365 * (2.8 + 0.5 * 28 / 24), rel=0.005)
