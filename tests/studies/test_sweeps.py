"""A sweep's reference is the study itself, run alone at the same point."""

import csv
import io
import json
import os
import re
import subprocess
import sys
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solar_core import InputError, load_preset, payback, sweep
from solar_core.studies.sweep import cores
from solar_core.studies.sweep.grid import axes_of
from solar_core.studies.sweep.studies import STUDIES
from tests.support.server import ROOT


def at(result, dotted):
    for part in dotted.split("."):
        result = result[int(part) - 1] if isinstance(result, list) else result[part]
    return result


@pytest.mark.parametrize("study", STUDIES)
def test_a_row_is_what_the_studys_own_command_gives(sunledger, study):
    key = "equity.discount_rate" if study == "equity" else "finance.discount_rate"
    rows = json.loads(sunledger("sweep", study, "--vary", f"{key}=4%:4%:1", "--json")[1])
    alone = json.loads(sunledger(study, "--set", f"{key}=0.04", "--json")[1])
    assert [row.pop(key) for row in rows] == [0.04]
    assert rows[0] == {name: at(alone, name) for name in rows[0]}
    assert {name for name, value in alone.items() if isinstance(value, float)} <= set(rows[0])
    nested = {"advise": "best.pv_kw", "battery": "scenarios.5.peak_value"}
    assert study not in nested or nested[study] in rows[0]


def test_csv_is_the_whole_grid_and_nothing_else(sunledger):
    ranges = ["--vary=pv.kw=2:6kW:3", "--vary=finance.years=1:20:2"]
    code, output, error = sunledger("sweep", "payback", "--zip=89501", *ranges, "--csv")
    rows = list(csv.DictReader(io.StringIO(output)))
    assert (code, error) == (0, "")
    assert [tuple(row.values())[:2] for row in rows] == [
        (kw, years) for kw in ("2.0", "4.0", "6.0") for years in ("1", "20")
    ]
    settings = ["--set=pv.kw=4", "--set=finance.years=20"]
    alone = json.loads(sunledger("payback", "--zip=89501", *settings, "--json")[1])
    assert (float(rows[3]["npv"]), rows[0]["payback_years"]) == (alone["npv"], "")


def test_a_varied_key_does_not_unset_a_setting(sunledger):
    """A new tilt makes a fixed cost of solar stale, unless the two are given together."""
    output = sunledger("sweep", "sizing", "--set=sizing.lcoe=0.1", "--vary=pv.tilt=5:45:2")[1]
    changing, constant = output.split("The same at every point:")
    assert changing.split()[0] == "pv.tilt"
    assert "  lcoe: 0.1\n" in constant


def test_the_frame_takes_lists_and_fills_sections_that_some_points_lack(capsys):
    home = load_preset()
    frame = sweep(payback, home, {"battery.kwh": np.array([0, 10])}, progress=True)
    assert list(frame["npv"]) == [
        payback(home.with_values({"battery.kwh": n})).npv for n in (0, 10)
    ]
    assert list(frame["battery_alone.npv"].isna()) == [True, False]
    assert "battery_alone" not in frame
    assert "0/2" in capsys.readouterr().err


def test_the_documented_example_runs():
    text = (ROOT / "docs/library.md").read_text(encoding="utf-8").partition("## Sweeps")[2]
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names := {})
    assert len(names["table"]) == 10


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("tariff.export_rate", "0:40¢:5", [0, 0.1, 0.2, 0.3, 0.4]),
        ("finance.rate_escalation", "2%:-1%:4", [0.02, 0.01, 0, -0.01]),
        ("finance.years", "10:25:3", [10, 18, 25]),
        ("finance.years", "10:12:9", [10, 11, 12]),
    ],
)
def test_ranges_by_hand(key, text, values):
    assert axes_of([(key, text)]) == {key: values}


@given(st.floats(0, 2), st.floats(0, 2), st.integers(2, 40))
def test_a_range_has_its_ends_and_even_steps(first, last, steps):
    (values,) = axes_of([("tariff.rate", f"{first}:{last}:{steps}")]).values()
    assert (values[0], values[-1], len(values)) == (first, last, steps)
    assert np.diff(values) == pytest.approx((last - first) / (steps - 1), abs=1e-10)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("payback", "Name a key"),
        ("paybak --vary pv.kw=1:2:2", "one of advise"),
        ("payback --vary pv.kw", "KEY=FROM:TO:STEPS"),
        ("payback --vary pv.kw=1:2", "FROM:TO:STEPS"),
        ("payback --vary pv.kww=1:2:2", "Did you mean pv.kw"),
        ("payback --vary pv.kw=1:1e9:2", "pv.kw"),
        ("payback --vary pv.kw=1:nan:2", "pv.kw"),
        ("payback --vary tariff.rate=:1:2", "both ends"),
        ("payback --vary pv.kw=1:2:1", "STEPS"),
        ("payback --vary pv.kw=1:2:0.5", "STEPS"),
        ("payback --vary finance.years=1.5:9:2", "whole number"),
        ("payback --vary tariff.id=1:2:2", "only a number"),
        ("payback --vary pv.kw=1:2:2 --vary PV.KW=3:4:2", "twice"),
        ("payback --vary pv.kw=1:2:999 --vary pv.tilt=1:2:999", "at most"),
        ("payback --vary pv.kw=1:2:2 --csv --json", "either"),
        ("payback --vary load.annual_kwh=900:990:2 --set load.monthly_bill=99", "At load.annual"),
    ],
)
def test_bad_input_exits_2_before_any_study_runs(sunledger, monkeypatch, arguments, cause):
    monkeypatch.setitem(STUDIES, "payback", lambda _: pytest.fail("the study ran"))
    code, output, error = sunledger("sweep", *arguments.split())
    assert (code, output, error.count("\n")) == (2, "", 1)
    assert cause in error


def test_a_point_that_fails_at_the_far_end_is_found_at_once(monkeypatch):
    tried = []

    def study(scenario):
        tried.append(scenario["pv.kw"])
        if scenario["pv.kw"] > 8:
            raise InputError("Too large.")
        return payback(scenario)

    monkeypatch.setitem(STUDIES, "payback", study)
    with pytest.raises(InputError, match=r"At pv\.kw=9\.0: Too large"):
        sweep("payback", load_preset(), {"pv.kw": "1:9:500"})
    assert tried == [1, 9]


def test_a_short_list_starts_no_helper(monkeypatch):
    monkeypatch.setattr(cores, "_helpers", lambda *_: pytest.fail("helpers were started"))
    assert cores.run_in_parallel(abs, [-1, -2, -3], 2, lambda: None) == [1, 2, 3]


def test_the_tasks_of_a_helper_that_dies_are_still_done(monkeypatch, tmp_path):
    own, died = os.getpid(), tmp_path / "died"

    def work(number):
        if os.getpid() != own:
            died.touch()
            os._exit(1)
        time.sleep(0 if died.exists() else 0.1)
        return -number

    monkeypatch.setattr(cores, "HELPER_START_S", 0)
    assert cores.run_in_parallel(work, range(300), 2, lambda: None) == [-n for n in range(300)]
    assert died.exists()


SCRIPT = """
import os, time
from solar_core.studies.sweep import cores
print("started")
own, done = os.getpid(), []

def work(number):
    time.sleep(0.1 * (os.getpid() == own))
    return number, os.getpid()

numbers, processes = zip(*cores.run_in_parallel(work, range(300), 2, lambda: done.append(1)))
print(numbers == tuple(range(300)), len(set(processes)), len(done))
"""


def test_a_script_with_no_main_guard_shares_its_work(tmp_path):
    (script := tmp_path / "plain.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("started\nTrue 2 300\n", "")
