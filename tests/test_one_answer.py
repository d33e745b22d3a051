"""Every study, and every way of asking, computes the same home. Reference: `payback`."""

import dataclasses
import html
import json
from dataclasses import replace

import numpy as np
import pytest

from solar_core import battery, load_preset, payback, scenario_for, sizing, words
from solar_core.home import home_of, move_to_zip
from solar_core.home.evaluation.projection import project
from solar_core.scenario import to_query
from solar_core.studies.policy import score
from tests.support.pages import run_page, text_of
from tests.support.whole_homes import random_scenario, random_values

SIZING_CASES = [
    *(("none", seed) for seed in range(24)),
    *(("self_consumption", seed) for seed in range(24, 40)),
    *(("prices", seed) for seed in (10, 15, 20, 29)),
]


@pytest.mark.parametrize(("control", "seed"), SIZING_CASES)
def test_sizing_is_the_maximum_of_payback(control, seed):
    scenario = random_scenario(seed, control)
    best = sizing(scenario)
    there = payback(scenario.with_values(best.payback_values))
    assert best.npv == pytest.approx(there.npv, abs=1e-4)
    assert best.irr == pytest.approx(there.irr if best.k_star_kw else None)
    far, near = (4, 4) if control == "prices" else (21, 12)
    sizes = np.r_[np.linspace(0, best.roof_kw, far), best.k_star_kw + np.linspace(-0.2, 0.2, near)]
    homes = (
        home_of(scenario).resized(kw) for kw in np.unique(sizes.clip(0, best.roof_kw)).tolist()
    )
    assert max(project(home).flow.npv for home in homes) <= best.npv + 5


@pytest.mark.parametrize(
    "values",
    [
        {"pv.annual_kwh": 8000, "cost.total": 14000},
        {"finance.method": "lease", "lease.monthly": 90},
        {"pv.kw": 0, "cost.total": 9000, "pv.annual_kwh": 5000},
    ],
)
def test_the_best_systems_keys_carry_an_offer_over_to_payback(values):
    scenario = load_preset().with_values(values)
    best = sizing(scenario)
    assert best.k_star_kw > 0
    assert payback(scenario.with_values(best.payback_values)).npv == pytest.approx(best.npv)


@pytest.mark.parametrize("seed", range(100, 114))
def test_the_battery_saves_what_it_takes_off_paybacks_bill(seed):
    scenario = random_scenario(seed)
    own = battery(scenario).own_tariff
    without, with_it = (
        payback(scenario.with_values({"battery.kwh": kwh})) for kwh in (0, own.battery_kwh)
    )
    assert own.bill_savings == pytest.approx(without.bill_with - with_it.bill_with, abs=1e-6)
    assert own.npv == pytest.approx(with_it.battery_alone.npv)


@pytest.mark.parametrize("seed", range(200, 208))
def test_the_policy_lab_has_paybacks_bills_and_sizings_size(seed):
    scenario = random_scenario(seed).with_values({"finance.years": 9})
    own_rule = {
        "rule_b.kind": "scenario",
        "rule_b.battery_export": "scenario",
        "rule_b.fixed_monthly": None,
    }
    scenario = scenario.with_values(own_rule | {"sizing.import_charge_basis": "imports"})
    found = score(scenario, replace(scenario.rule_b, import_charge=0.02, tax_credit=0.1))
    same = {
        "tariff.solar_import_charge": 0.02,
        "incentive.tax_credit": 0.1,
        "investor.tax_credit": 0.1,
    }
    there = payback(scenario.with_values(same))
    assert (found.bill_without, found.bill_with, found.npv) == pytest.approx(
        (there.bill_without, there.bill_with, there.npv)
    )
    assert found.best_kw == sizing(scenario.with_values(same)).k_star_kw


@pytest.mark.parametrize("seed", range(300, 306))
def test_a_rule_that_changes_nothing_leaves_paybacks_bill(seed):
    scenario = random_scenario(seed, "self_consumption")
    unchanged = dataclasses.replace(scenario.rule_a, kind="scenario", battery_export="scenario")
    assert score(scenario, unchanged).bill_with == pytest.approx(payback(scenario).bill_with)


@pytest.mark.parametrize(
    ("control", "seed"), [("none", 1), ("self_consumption", 2), ("prices", 39)]
)
def test_page_command_and_library_agree(sunledger, control, seed):
    preset, values = random_values(seed, control)
    scenario = load_preset(preset).with_values(values)
    options = ["--preset", preset, *(f"--set={key}={value}" for key, value in values.items())]
    for study in (payback, sizing, battery):
        result = study(scenario)
        printed = json.loads(sunledger(study.__name__, *options, "--json")[1])
        assert printed == json.loads(json.dumps(dataclasses.asdict(result)))
        assert result.verdict in html.unescape(
            text_of(run_page(study.__name__.title(), to_query(scenario)))
        )
    bill = score(scenario, scenario.rule_b).bill_with
    assert words.money(bill, scenario.currency.code, 5) in text_of(
        run_page("Policy lab", to_query(scenario) | {"view": "your-home"})
    )


@pytest.mark.parametrize("code", ["43215", "85701"])
def test_a_zip_code_gives_one_home_on_the_page_the_command_line_and_in_the_library(sunledger, code):
    page = run_page("Payback", {"preset": "california-2026"})
    page.text_input(key="control-zip").set_value(code).run()
    assert page.session_state["scenario"] == scenario_for(code) == move_to_zip(load_preset(), code)
    printed = json.loads(sunledger("payback", "--zip", code, "--set", "pv.kw=7", "--json")[1])
    assert printed["npv"] == payback(scenario_for(code).with_values({"pv.kw": 7})).npv
    assert not any("PG&E" in origin["text"] for origin in printed["origins"])
