"""The policy lab. Reference: the single studies, which have their own outside references."""

import re
from dataclasses import replace

import numpy as np
import pytest

from solar_core import load_preset, payback, sizing
from solar_core.present.exercises import EXERCISES
from solar_core.studies.policy import scorecard as lab
from solar_core.studies.policy.rules import REFORMS, homes_under
from tests.support.homes import block_home, column_file, scenario

TUCSON = load_preset("tucson-2026")


def mid_size(base, **changes):
    return homes_under(base, replace(base.rule_b, **changes))["mid-size"]


def score(base, **changes):
    return lab.score(base, replace(base.rule_b, **changes))


def test_the_scorecard_agrees_with_the_other_pages():
    same = TUCSON.with_values({"tariff.export_rate": 0.05})
    assert score(TUCSON).payback_years == pytest.approx(payback(same).payback_years)
    assert score(TUCSON).best_kw == pytest.approx(sizing(same).k_star_kw, abs=0.01)


def test_equal_rules_give_equal_scores():
    assert "same result" in lab.verdict(TUCSON.with_values({"rule_a.kind": "net_billing"}))


def test_a_revenue_neutral_fixed_charge_keeps_the_bill():
    before, neutral, added = (
        payback(mid_size(scenario(tariff__fixed_monthly=10), **changes))
        for changes in ({}, {"fixed_monthly": 40}, {"fixed_monthly": 40, "revenue_neutral": False})
    )
    assert neutral.bill_without == pytest.approx(before.bill_without)
    assert added.bill_without == pytest.approx(before.bill_without + 12 * 30)
    assert neutral.npv < before.npv == pytest.approx(added.npv)


def test_a_peak_price_keeps_the_bill():
    flat, peaked = (payback(mid_size(scenario(), peak_ratio=ratio)) for ratio in (None, 3))
    assert peaked.bill_without == pytest.approx(flat.bill_without)
    assert peaked.npv < flat.npv


def test_each_lever_moves_its_measure_the_expected_way():
    base, granted = score(TUCSON), score(TUCSON, grant_share=0.3)
    assert granted.payback_years < base.payback_years
    assert granted.cost_per_tonne > base.cost_per_tonne
    assert granted.cost_shift == base.cost_shift > score(TUCSON, import_charge=0.03).cost_shift
    assert score(TUCSON, tax_credit=0.3).payback_years < base.payback_years
    assert base.battery_gap_per_kwh > 0
    california = load_preset()
    assert (
        len(
            {
                score(california, kind="scenario", battery_export=rule).battery_gap_per_kwh
                for rule in ("none", "limited")
            }
        )
        == 2
    )


def test_a_rule_on_selling_reaches_the_bill_the_size_and_the_cost_shift():
    base = scenario(
        "california-2026",
        battery__kwh=13.5,
        battery__control="prices",
        finance__years=4,
        cost__per_watt=0.7,
    )
    barred, free = (
        score(base, kind="scenario", battery_export=rule) for rule in ("none", "scenario")
    )
    assert barred.bill_with == payback(base.with_values({"battery.grid_export": False})).bill_with
    assert free.bill_with == payback(base).bill_with < barred.bill_with - 50
    assert free.best_kw != barred.best_kw
    assert free.cost_shift != pytest.approx(barred.cost_shift, abs=1)


def test_the_cost_shift_by_hand_with_and_without_a_battery():
    """The block home buys 6,570 of its 8,760 kWh and exports 7,326 at 5 cents; power costs 4 cents.

    A 5 kWh battery turns 4 / WAY kWh of exports a day into 4 x WAY of use.
    """
    flat = {"market__file": column_file(np.full(8760, 0.04)), "market__capacity_cost": 0}
    way = 0.85**0.5
    for kwh, given, taken in ((0, 0, 0), (5, 365 * 4 * way, 365 * 4 / way)):
        bought, sold = 6570 - given, 7326 - taken
        shortfall = 0.15 * (0.16 * (8760 - bought) + 0.01 * sold)
        expected = shortfall * 8760 / (0.85 * 8760 + 0.15 * bought)
        found = score(block_home(battery__kwh=kwh, **flat), kind="scenario")
        assert found.cost_shift == pytest.approx(expected)


def test_dollar_prices_give_no_cost_shift_in_euros():
    ireland = load_preset("ireland-2026")
    assert (score(ireland).cost_shift, lab.trade_off_curve(ireland).cost_shift) == (None, None)
    assert any("US dollars" in note for note in lab.sources(ireland)[0])
    priced = ireland.with_values({"market.file": column_file(np.full(8760, 0.04))})
    assert score(priced).cost_shift > 0


def test_the_trade_off_is_one():
    curve = lab.trade_off_curve(load_preset())
    assert (np.diff(curve.payback_years) <= 1e-9).all()
    assert (np.diff(curve.cost_shift) >= -1e-9).all()
    assert curve.payback_years[0] > curve.payback_years[-1]


@pytest.mark.parametrize(
    ("seek", "name"),
    [(lab.lowest_export_rate, "export_rate"), (lab.lowest_grant_share, "grant_share")],
)
def test_the_goal_seek_finds_the_lowest_that_is_enough(seek, name):
    base = TUCSON.with_values({"payback.target_years": 11})
    lowest = seek(base)
    enough, less = (
        payback(mid_size(base, **{name: value})).payback_years for value in (lowest, lowest - 0.002)
    )
    assert enough <= 11 < less


def test_an_impossible_goal_has_no_answer():
    assert lab.lowest_export_rate(scenario(cost__per_watt=10, payback__target_years=1)) is None


@pytest.mark.parametrize("reform", REFORMS)
def test_each_reform_lengthens_payback_and_lowers_the_cost_shift(reform):
    reformed = REFORMS[reform].applied_to(load_preset())
    a, b = (lab.score(reformed, rule) for rule in (reformed.rule_a, reformed.rule_b))
    assert b.payback_years > a.payback_years
    assert b.cost_shift < a.cost_shift


@pytest.mark.parametrize("exercise", EXERCISES, ids=lambda exercise: exercise.page)
def test_an_exercises_answer_is_computed_from_its_scenario(exercise):
    changes = {
        "pv.kw": 2,
        "sizing.roof_kw": 3,
        "market.capacity_cost": 10,
        "equity.export_share": 0.5,
    }
    answer = exercise.solve(exercise.scenario)
    assert not re.search(r"\b(nan|None|inf)\b", answer)
    assert answer != exercise.solve(exercise.scenario.with_values(changes))
