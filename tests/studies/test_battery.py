import re

import numpy as np
import pytest

from solar_core import battery, battery_fleet, payback
from solar_core.home import home_of
from solar_core.home.evaluation.battery import storage_of
from solar_core.home.grid.markets import market_year, peak_price
from solar_core.home.grid.value import grid_of
from solar_core.home.location.place import place_at
from solar_core.profiles.clock import HOUR_OF_DAY
from solar_core.scenario.battery_inputs import MARKET_NAMES
from solar_core.storage.dispatch import GridRules
from solar_core.studies.battery import own_tariff, sweeps
from solar_core.studies.battery.setup import battery_setup
from tests.support.dispatch_programs import linear_program
from tests.support.homes import block_home, column_file, file_of, scenario

EVENING_PRICES = np.where(HOUR_OF_DAY == 18, 0.20, 0.04)
WAY = 0.85**0.5


def test_scenario_1_by_hand():
    """A 5 kWh battery holds 4 kWh, starts full, and fills and empties once a day."""
    result = battery(
        block_home(
            battery__kwh=5, market__file=column_file(EVENING_PRICES), market__capacity_cost=0
        )
    )
    first = result.scenarios[0]
    assert (result.export_rate, result.retail_rate) == pytest.approx((0.04, 0.14))
    assert first.bill_savings == pytest.approx(366 * 4 * WAY * 0.14 - 365 * 4 / WAY * 0.04)
    # It runs from 15:00, so 4 x WAY - 3 kWh is left for 18:00.
    assert first.energy_value == pytest.approx(
        (366 * 4 * WAY - 365 * 4 / WAY) * 0.04 + 365 * (4 * WAY - 3) * 0.16
    )
    assert first.peak_value == 0


@pytest.mark.parametrize(
    ("number", "may_charge", "export_limit_kw"),
    [
        (2, False, 0),
        (3, True, 0),
        (4, True, 5),
        (5, True, np.inf),
        (6, True, np.inf),
        (7, False, 0),
        (8, False, np.inf),
    ],
)
def test_each_design_matches_a_linear_program_with_its_rules(number, may_charge, export_limit_kw):
    """Reference: HiGHS, with the rules of the paper's text."""
    chosen = scenario(battery__kwh=12, market__id="ercot-2022", fleet__homes="own")
    setup = battery_setup(chosen)
    home, prices = setup.sized_home(0), setup.designs.prices[number]
    best = linear_program(
        storage_of(chosen.battery, 12),
        home.net_load_kwh,
        prices,
        GridRules(may_charge, export_limit_kw),
    )()
    assert battery(chosen).scenarios[number - 1].bill_savings == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("market", MARKET_NAMES)
def test_more_freedom_never_lowers_savings_and_the_market_is_best_for_the_grid(market):
    designs = battery(scenario(market__id=market)).scenarios
    savings = [design.bill_savings for design in designs[1:5]]
    assert (np.diff(savings) >= -1e-6).all()
    grid = [design.energy_value + design.peak_value for design in designs]
    assert max(grid) == pytest.approx(grid[5]) == pytest.approx(designs[5].bill_savings)


def test_the_capacity_cost_is_shared_by_load():
    load = np.ones(8760)
    load[[5, 9]] = 30, 10
    assert peak_price(load, 2, 50)[[5, 9, 0]] == pytest.approx([37.5, 12.5, 0])


def test_avoided_costs_get_no_peak_adder():
    assert {
        d.peak_value for d in battery(scenario(market__id="california-avoided-costs")).scenarios
    } == {0}


def test_the_texas_storm_is_in_mid_february():
    """ERCOT's prices stood near their $9 cap from 15 to 19 February 2021."""
    chosen = scenario(market__id="ercot-2021")
    prices = market_year(chosen.market, place_at(chosen.site)).energy
    assert 45 <= prices.argmax() // 24 <= 49
    assert prices.max() == pytest.approx(9, abs=0.1)


def test_no_battery_is_worth_nothing():
    result = battery(scenario(battery__kwh=0))
    assert {(d.bill_savings, d.energy_value, d.peak_value) for d in result.scenarios} == {(0, 0, 0)}
    assert result.payback_years is None


def test_with_no_solar_or_flat_prices_only_the_first_charge_is_worth_anything():
    flat = column_file(np.full(8760, 0.05))
    designs = battery(
        scenario(pv__kw=0, battery__kwh=10, market__file=flat, market__capacity_cost=0)
    ).scenarios
    assert [d.energy_value for d in designs] == pytest.approx([8 * WAY * 0.05] * 8)


def test_the_fleet_reports_progress_and_falls_in_the_papers_ranges():
    """Reference: Forrester, Barbose and Miller (2022), Figures 1 and 2."""
    seen = []
    result = battery_fleet(scenario(fleet__battery_share=0.2001), lambda *count: seen.append(count))
    assert seen == [(done, 13) for done in range(1, 14)]
    assert 19 <= result.savings_per_kwh <= 33
    sweep = sweeps.size_sweep(scenario())
    assert 0.47 <= sweep.exported_by_pv_share[1, 4] <= 0.72
    assert (np.diff(sweep.savings_by_battery_share[1]) < 0).all()


def test_a_year_of_the_sweep_equals_that_year_run_in_full():
    chosen = scenario(market__id="california-avoided-costs", market__year=2035, fleet__homes="own")
    result = battery(chosen)
    expected = [result.grid_value_per_kwh, result.best_grid_value_per_kwh]
    assert sweeps.year_sweep(chosen).value_per_kwh[:, 9] == pytest.approx(expected)


def test_the_payback_pages_battery_by_hand():
    """It starts empty; each day it turns 4 / WAY kWh worth 5 cents into 4 x WAY worth 20."""
    result = payback(block_home(battery__kwh=5, battery__price_per_kwh=200, battery__life_years=25))
    savings = 365 * (4 * WAY * 0.20 - 4 / WAY * 0.05)
    assert result.battery_alone.first_year_savings == pytest.approx(savings)
    assert result.battery_alone.payback_years == pytest.approx(1000 / savings, abs=0.01)
    assert result.solar_alone.npv + result.battery_alone.npv == pytest.approx(result.npv)
    assert result.solar_alone.npv == pytest.approx(payback(block_home()).npv)


def test_a_worn_out_battery_is_replaced():
    long, short = (
        payback(block_home(battery__kwh=5, battery__life_years=life)) for life in (25, 10)
    )
    assert long.npv - short.npv == pytest.approx(0.6 * 5750 * (1.05**-10 + 1.05**-20))


def test_the_own_tariff_by_hand():
    """It starts empty, fills from 9:00 at 4 cents, and has 4 x WAY - 3 kWh left for 18:00's 20 cents."""
    own = battery(
        block_home(
            battery__kwh=5, market__file=column_file(EVENING_PRICES), market__capacity_cost=0
        )
    ).own_tariff
    energy = 365 * ((4 * WAY - 4 / WAY) * 0.04 + (4 * WAY - 3) * 0.16)
    savings = 365 * (4 * WAY * 0.20 - 4 / WAY * 0.05)
    assert (own.bill_savings, own.energy_value, own.peak_value) == pytest.approx(
        (savings, energy, 0)
    )
    assert own.value_gap == pytest.approx(savings - energy)
    # For the grid it would give its full 2.5 kW at 18:00, and nothing at other times.
    assert own.best_grid_value == pytest.approx(365 * 2.5 * (0.20 - 0.04 / 0.85))


@pytest.mark.parametrize(
    ("preset", "market", "words"),
    [
        ("california-2026", "california-avoided-costs", "avoided costs for 2026."),
        ("california-2026", "california-2015", ": another year, scaled to an assumed 3.5¢."),
        ("tucson-2026", "california-avoided-costs", ": another region."),
        ("ireland-2026", "ercot-2022", ": another region and year, in US dollars."),
    ],
)
def test_the_grids_value_says_whose_prices_it_rests_on(preset, market, words):
    assert own_tariff(scenario(preset, market__id=market)).grid_prices.endswith(words)


def test_dollars_are_never_shown_as_euros():
    result = battery(scenario("ireland-2026"))
    own = result.own_tariff
    assert (own.currency, own.grid_currency, result.currency) == ("EUR", "USD", "USD")
    assert (own.value_gap, result.payback_years) == (None, None)
    assert re.search(r"you €\d+ a year and .* \$\d+", result.verdict)
    priced = battery(scenario("ireland-2026", market__file=column_file(EVENING_PRICES)))
    assert (priced.currency, priced.own_tariff.grid_currency) == ("EUR", "EUR")


def test_paying_per_kwh_with_no_panels_does_not_give_the_battery_away():
    result = payback(scenario(pv__kw=0, battery__kwh=10, finance__method="ppa"))
    assert result.price == 11_500


def test_undated_prices_go_hour_by_hour_with_a_dated_meter_file():
    """2025 begins on a Wednesday, and the blank sheet on a Monday."""
    stamps = np.datetime64("2025-01-01T00:00") + np.arange(8760).astype("timedelta64[h]")
    meter = file_of("Time,kWh\n" + "".join(f"{stamp},1\n" for stamp in stamps))
    prices = np.random.default_rng(0).uniform(0.02, 0.2, 8760).round(4)
    chosen = block_home().with_values({"load.file": meter, "market.file": column_file(prices)})
    on_the_homes_days = grid_of(chosen).prices_on(home_of(chosen).calendar)[0]
    assert on_the_homes_days == pytest.approx(prices)
