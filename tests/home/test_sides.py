"""Homes with several loads and arrays, and with equipment on the baseline.

Reference: homes of one load and one array, whose differences these must equal, and brute force.
"""

from dataclasses import replace

import numpy as np
import pytest

from solar_core import load_preset
from solar_core.home import home_of
from solar_core.home.components import PvArray
from solar_core.home.evaluation.projection import project
from solar_core.home.search.objective import whole_life_problem
from solar_core.home.search.optimum import best_size

PRESETS = ("plain", "california-2026", "los-angeles-2026")


def simple(preset, kw, kwh=0.0):
    values = {"pv.kw": kw, "battery.kwh": kwh, "pv.degradation": 0.01, "cost.per_watt": 1.5}
    return home_of(load_preset(preset).with_values(values))


def adding_to(owned, kw, kwh=0.0):
    """A home that already has `owned`'s system, and adds panels and storage."""
    baseline = owned.proposal
    proposal = replace(baseline, arrays=(*baseline.arrays, replace(owned.new_array, kw=kw)))
    return replace(owned, baseline=baseline, proposal=proposal).with_battery_kwh(kwh)


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize(
    ("has_kwh", "adds_kw", "adds_kwh"), [(0, 2, 0), (5, 2, 5), (0, 0, 10), (5, 0, 0)]
)
def test_an_addition_saves_the_difference_between_two_whole_systems(
    preset, has_kwh, adds_kw, adds_kwh
):
    owned, whole = simple(preset, 3, has_kwh), simple(preset, 3 + adds_kw, has_kwh + adds_kwh)
    added = project(adding_to(owned, adds_kw, adds_kwh))
    assert added.savings == pytest.approx(project(whole).savings - project(owned).savings, abs=1e-6)
    assert added.terms.storage.kwh == adds_kwh


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("kwh", [0, 5])
def test_the_search_finds_the_best_addition_on_another_roof_face(preset, kwh):
    west = home_of(load_preset(preset).with_values({"pv.azimuth": 270})).new_array.output_per_kw
    home = adding_to(simple(preset, 1), 1, kwh)
    home = replace(
        home,
        proposal=replace(home.proposal, arrays=(*home.baseline.arrays, PvArray(1, west, 0.02))),
    )
    found = project(home.resized(best_size(whole_life_problem(home, 6.0)))).flow.npv
    assert (
        found > max(project(home.resized(kw)).flow.npv for kw in np.linspace(0, 6, 25).tolist()) - 2
    )


def test_loads_add_up():
    home = simple("california-2026", 4, 5)
    (load,) = home.baseline.loads
    parts = tuple(replace(load, kwh=share * load.kwh) for share in (0.25, 0.75))
    split = replace(
        home,
        baseline=replace(home.baseline, loads=parts),
        proposal=replace(home.proposal, loads=parts),
    )
    assert project(split).flow.npv == pytest.approx(project(home).flow.npv)
