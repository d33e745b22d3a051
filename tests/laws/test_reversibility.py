"""Reversibility, and nothing invented: a scenario holds what was entered, and gives it back."""

import pytest

from solar_core import load_preset, load_scenario, payback, to_toml
from solar_core.home import attach, detach
from solar_core.scenario import KEYS, from_query, presets, to_query, without_change
from solar_core.scenario.presets import overrides
from tests.support.keys import changed_one_by_one, example_file, keys_in

PLACES_AND_STUDIES = [p.id for p in presets().values() if p.group in ("place", "study")]


@pytest.mark.parametrize("preset", [*PLACES_AND_STUDIES[::3], "sdge-2026", "aps-2026"])
def test_taking_back_any_input_or_file_gives_the_scenario_from_before(preset):
    start = load_preset(preset)
    for key, changed in changed_one_by_one(start, KEYS.values()):
        assert without_change(changed, key.name) == start, key.name


@pytest.mark.parametrize("preset", ["california-2026", "comello-las-vegas-mid", "lamonaca-dublin"])
def test_only_what_was_entered_reaches_the_link(preset):
    start = load_preset(preset)
    for key, changed in changed_one_by_one(start, KEYS.values()):
        assert set(overrides(changed)) <= {key.name}, key.name


def test_leaving_a_quote_gives_back_our_own_answer():
    quote = {"quote_1.kw": 6, "quote_1.battery_kwh": 10, "quote_1.price": 21000}
    start = load_preset().with_values(quote | {"cost.total": 12000})
    used = start.with_values({"payback.quote": "quote_1"})
    assert payback(used).price == pytest.approx(21000)
    assert from_query(to_query(used))[0] == used
    assert used.with_values({"pv.kw": start.pv.kw}) == start
    assert used.with_values({"finance.method": "cash"}) == start


FILE_KEYS = [
    key for key in KEYS.values() if key.about.file_kind and not key.name.startswith("equity.")
]


@pytest.mark.parametrize("file_key", FILE_KEYS, ids=lambda key: key.name)
@pytest.mark.parametrize("preset", ["sdge-2026", "lamonaca-dublin", "comello-honolulu-mid"])
def test_a_file_covers_what_was_entered_and_gives_it_back(preset, file_key):
    section, file = file_key.name.partition(".")[0], example_file(file_key.name)
    for key, entered in changed_one_by_one(load_preset(preset), keys_in(section, "sizing")):
        if key.about.file_kind and key is not KEYS["site.weather"]:
            continue
        covered = entered.with_values({file_key.name: file})
        assert covered.with_values({file_key.name: None}) == entered, key.name
        again = covered.with_values({file_key.name: file, "payback.seed": 1})
        assert again.with_values({file_key.name: None, "payback.seed": 0}) == entered, key.name


def test_a_covered_input_travels_in_a_link_and_a_saved_scenario(tmp_path):
    (tmp_path / "use.csv").write_text("0.5\n" * 8760)
    billed = load_preset("sdge-2026").with_values({"load.monthly_bill": 400})
    metered = billed.with_values({"load.file": tmp_path / "use.csv"})
    assert payback(metered).use_kwh == pytest.approx(4380)
    assert from_query(to_query(metered))[0] == billed
    (tmp_path / "saved.toml").write_text(to_toml(metered))
    opened = load_scenario(tmp_path / "saved.toml")
    assert (opened, opened.with_values({"load.file": None})) == (metered, billed)
    assert metered.with_values({"load.annual_kwh": 5000}) == billed.with_values(
        {"load.annual_kwh": 5000}
    )


def test_removing_an_upload_undoes_all_that_it_implied():
    start = load_preset().with_values({"pv.annual_kwh": 9000, "load.monthly_bill": 400})
    for name in ("pv.file", "load.file"):
        assert detach(attach(start, example_file(name)), name) == start
