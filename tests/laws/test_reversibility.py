"""Reversibility, and nothing invented: a scenario holds what was entered, and gives it back."""

import pytest

from solar_core import load_preset, payback
from solar_core.scenario import KEYS, from_query, presets, to_query, without_change
from solar_core.scenario.presets import overrides
from tests.support.keys import changed_one_by_one

PLACES_AND_STUDIES = [p.id for p in presets().values() if p.group in ("place", "study")]


@pytest.mark.parametrize("preset", presets())
def test_taking_back_any_input_or_file_gives_the_scenario_from_before(preset):
    start = load_preset(preset)
    keys = [
        key
        for key in KEYS.values()
        if preset in PLACES_AND_STUDIES[::4] or key.name.startswith("tariff.")
    ]
    for key, changed in changed_one_by_one(start, keys):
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
