import re
from dataclasses import replace

import numpy as np
import pytest

from solar_core import InputError, optimal_sizes, payback, sizing
from solar_core.cache import computations
from solar_core.home import home_of
from solar_core.home.evaluation.bills import charges_at
from solar_core.home.search.breakpoints import exact_curve
from solar_core.home.search.optimum import best_size, best_sizes
from solar_core.studies.sizing.problem import sizing_problem
from solar_core.studies.sizing.sweep import at_unit_export_price, size_curves
from tests.support.homes import block_home, column_file, scenario
from tests.support.random_tariffs import random_home, random_tariff
from tests.support.sam import METERING_OPTIONS


def random_problem(seed, metering, is_simple, **values):
    random = np.random.default_rng(seed)
    load, per_kw = random_home(random)
    tariff, _ = random_tariff(random, metering, tiers=not is_simple, extras=not is_simple)
    chosen = scenario(
        load__file=column_file(load),
        pv__file=column_file(per_kw),
        pv__kw=1,
        cost__per_watt=random.uniform(0.25, 1.25),
        cost__fixed=random.choice([0, random.uniform(0, 1500)]),
        incentive__grant_bands=[
            {"up_to_kw": random.uniform(1, 4), "per_kw": random.uniform(0, 220)}
        ],
        sizing__roof_kw=random.uniform(2, 12),
        finance__rate_escalation=random.uniform(0, 0.04),
        tariff__periods=tariff.periods,
        tariff__metering=metering,
        tariff__surplus_rate=tariff.surplus_rate,
        tariff__reprice_surplus=bool(random.integers(2)),
        tariff__export_file=column_file(random.uniform(0, 0.3, 8760)),
        tariff__tax_rate=random.uniform(0, 0.2),
        tariff__non_bypassable_rate=random.uniform(0, 0.03),
        tariff__solar_import_charge=random.uniform(0, 0.03),
        tariff__solar_fee_monthly=random.uniform(0, 10),
        tariff__solar_fee_per_kw_month=random.uniform(0, 3),
        tariff__minimum_monthly=tariff.minimum_monthly,
        tariff__demand_per_kw=5 * bool(tariff.demand),
        finance__years=4,
        **values,
    )
    return sizing_problem(chosen)


def assert_no_size_is_better(problem, within):
    scales = np.array([0, 0.4, 1, 3])  # 3 puts export prices above retail
    if exact_curve(problem):
        sizes = best_sizes(problem, scales)
    else:
        years = map(problem.years.with_exports_times, scales)
        sizes = np.array([best_size(replace(problem, years=each)) for each in years])
    found = problem.npv(sizes, scales)
    brute_force = problem.npv(np.linspace(0, problem.roof_kw, 401), scales[:, None]).max(axis=1)
    assert (found >= brute_force - within).all()


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("metering", ["net_billing", "buy_all_sell_all"])
def test_the_look_up_beats_a_brute_force_search_of_full_bills(metering, seed):
    ageing = {"pv__degradation": 0.03, "finance__discounting": "monthly"} if seed % 2 else {}
    problem = random_problem(seed, metering, is_simple=True, **ageing)
    assert exact_curve(problem)
    assert_no_size_is_better(problem, within=1e-6)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("metering", METERING_OPTIONS)
def test_tiers_minimums_and_credit_banks_match_brute_force_to_the_cent(metering, seed):
    assert_no_size_is_better(random_problem(seed, metering, is_simple=False), within=0.01)


def test_the_highest_of_several_close_peaks_is_found():
    """Near 27 cents, Los Angeles's monthly minimum puts peaks 0.07 kW apart. Reference: brute force."""
    problem = sizing_problem(at_unit_export_price(scenario("los-angeles-2026", sizing__lcoe=0.17)))
    prices = np.linspace(0.25, 0.31, 31)
    brute_force = problem.npv(np.linspace(4, 5, 501), prices[:, None]).max(axis=1)
    assert (problem.npv(best_sizes(problem, prices), prices) >= brute_force - 0.01).all()


def test_sizes_by_hand():
    """Per kW the block makes 0.4, 0.8 or 1.2 kW, so hours start to export at 2.5, 1.25 and 0.83 kW.

    Past 0.83 kW, 585.6 of 1,903.2 kWh per kW are still used at home; past 1.25 kW, 288. A kW more
    pays while z-minus x 0.20 + (1 - z-minus) x OT exceeds the LCOE of 0.10.
    """
    sizes = optimal_sizes(block_home(sizing__lcoe=0.10), [0.05, 0.06, 0.09, 0.11])
    assert sizes == pytest.approx([1 / 1.2, 1.25, 2.5, 8760 / 1903.2])


def test_a_fixed_cost_can_make_nothing_the_best_size():
    assert sizing(scenario()).npv > 500
    result = sizing(scenario(cost__fixed=2000))
    assert (result.k_star_kw, result.npv, result.irr) == (0, 0, None)


def test_the_roof_limits_the_size():
    result = sizing(scenario(tariff__export_rate=0.2, sizing__roof_kw=3))
    assert result.k_star_kw == 3
    assert "all that fits on the roof" in result.verdict


@pytest.mark.parametrize(
    "preset", ["plain", "california-2026", "nevada-2026", "comello-honolulu-mid"]
)
def test_the_tipping_point_is_the_lowest_price_that_keeps_full_size(preset):
    """To a tenth of a cent; with ageing it is found on typical years, and holds to a fifth."""
    chosen = scenario(preset)
    result, within = sizing(chosen), 0.002 if chosen.pv.degradation else 0.001
    is_share = home_of(chosen).proposal.tariff.export.share_of_retail is not None
    key, one = ("share_of_retail", result.retail_rate) if is_share else ("rate", 1)
    below, above = (
        sizing(
            chosen.with_values({f"tariff.export_{key}": (result.tipping_point + by) / one})
        ).k_star_kw
        for by in (-within, within)
    )
    full_kw = min(result.k_net_metering_kw, home_of(chosen).threshold_kw)
    assert below < 0.999 * full_kw < above
    assert result.safe_export_rate == pytest.approx(1.1 * result.tipping_point)


def test_three_ways_to_give_one_export_price():
    lcoe = sizing(scenario()).lcoe
    ways = [{"rate": 0.1}, {"share_of_retail": 0.5}, {"share_of_lcoe": 0.1 / lcoe}]
    results = [
        sizing(scenario(**{f"tariff__export_{k}": v for k, v in way.items()})) for way in ways
    ]
    assert [r.npv for r in results] == pytest.approx([results[0].npv] * 3)


def test_a_curve_over_many_prices_matches_the_prices_one_at_a_time():
    """With ageing there are 100,000 kinks, so the look-up passes over most of them."""
    chosen, rates = scenario("tucson-2026"), np.linspace(0, 0.2, 241)
    singly = [optimal_sizes(chosen, [rate])[0] for rate in rates[::20]]
    assert optimal_sizes(chosen, rates)[::20] == pytest.approx(singly)


@pytest.mark.parametrize("values", [{}, {"battery__kwh": 10}, {"tariff__id": "pge-e-tou-c-2026"}])
def test_the_curve_from_typical_years_passes_near_the_best_size(values):
    for rate in (0.03, 0.09):
        chosen = scenario("california-2026", tariff__export_rate=rate, **values)
        assert optimal_sizes(chosen, [rate])[0] == pytest.approx(sizing(chosen).k_star_kw, abs=0.06)


def test_the_papers_conventions_are_named_where_they_part_from_payback():
    assert any(
        "not the Payback page's" in note for note in sizing(scenario("comello-honolulu-mid")).notes
    )
    assert not any("Payback" in note for note in sizing(scenario("california-2026")).notes)


def test_a_battery_that_loses_money_is_said_to():
    stored, plain = (sizing(scenario("california-2026", battery__kwh=kwh)) for kwh in (13.5, 0))
    assert (
        f"is {plain.k_star_kw:.1f} kW, and you would be ${round(plain.npv - stored.npv, -1):,.0f} better off"
        in stored.notes[-1]
    )
    assert (
        "worse off than buying nothing" in sizing(scenario("nevada-2026", battery__kwh=10)).verdict
    )


def test_larger_homes_build_more_and_one_curve_is_the_scenarios_own():
    curves = size_curves(scenario("comello-los-angeles-mid"), 0.18)
    assert [c.sizes_kw[-1] for c in curves if c.structure == "flat"] == pytest.approx(
        [2.51, 4.85, 7.25], abs=0.01
    )
    assert [(c.home, c.structure) for c in curves if c.is_scenarios_own] == [("mid-size", "flat")]


def test_a_price_change_repeats_no_hourly_physics():
    start = scenario("california-2026")
    sizing(start), payback(start)
    before = computations()
    moved = start.with_values({"tariff.export_rate": 0.0731, "cost.per_watt": 2.71})
    sizing(moved), payback(moved)
    ran = {name for name, count in computations().items() if count > before[name]}
    assert "solar_core.home.evaluation.projection.project" in ran
    assert not [name for name in ran if re.search("profiles|loads|solar_output", name)]


def test_cached_arrays_are_read_only():
    with pytest.raises(ValueError, match="read-only"):
        sizing_problem(scenario()).home.load_kwh[0] = 1


def test_an_export_price_ends_kwh_banking_unless_the_rule_is_set():
    priced = scenario("us-ca-2026", tariff__export_rate=0.03)
    assert sizing(priced).k_star_kw < sizing(scenario("us-ca-2026")).k_star_kw
    banked = sizing(replace(priced, tariff=replace(priced.tariff, metering="net_metering_kwh")))
    assert banked.k_star_kw == pytest.approx(banked.k_net_metering_kw)
    assert any("has no effect" in note for note in banked.notes)


def test_sizes_valued_a_few_at_a_time_are_worth_the_same():
    problem = sizing_problem(scenario("los-angeles-2026", tariff__export_rate=1.0))
    sizes, scales = np.linspace(0, 9, 11), np.linspace(0, 0.3, 120)
    table = problem.npv_table(
        charges_at(problem.home.proposal, problem.years, sizes), sizes, scales
    )
    np.testing.assert_allclose(table, problem.npv(sizes, scales[:, None]), atol=1e-7)


@pytest.mark.parametrize("rates", [[np.nan], [0.1, np.inf], ["a"], [None], [[0.1], [0.2]], {}])
def test_prices_that_are_not_numbers_are_refused(rates):
    with pytest.raises(InputError, match="export_rates must be a list of finite prices"):
        optimal_sizes(scenario(), rates)
