"""Quick inputs, which reach the server before the page has answered the last one."""

import pytest
import streamlit as st

from solar_ui.page import edits, state
from tests.support.pages import run_page

PRICE, SIZE = "control-main-cost.total", "control-slider-pv.kw"


def test_an_input_outlasts_a_run_that_the_next_input_stops(monkeypatch):
    page = run_page("Payback")
    with monkeypatch.context() as interrupted:
        interrupted.setattr(state, "check", lambda _: st.stop())
        page.text_input(key="control-zip").set_value("85701").run()
    assert page.run().session_state["scenario"].preset == "tep-2026"


@pytest.mark.parametrize("next_input", ["slider", "click"])
def test_a_price_that_the_browser_still_shows_is_not_taken_as_a_quote(next_input):
    page = run_page("Payback")
    shown = {key: page.text_input(key=key).value for key in (PRICE, edits.RECEIPT)}
    for kw in (6.0, 7.0, 8.0 if next_input == "slider" else 7.0):
        page.slider(key=SIZE).set_value(kw)
        for key, value in shown.items():
            page.text_input(key=key).set_value(value)
        page.run()
    scenario = page.session_state["scenario"]
    assert (scenario.pv.kw, scenario.cost.total) == (kw, None)


def test_an_earlier_price_can_be_entered_on_purpose():
    page = run_page("Payback")
    earlier = page.text_input(key=PRICE).value
    page.slider(key=SIZE).set_value(6.0).run()
    page.text_input(key=PRICE).set_value(earlier).run()
    assert page.session_state["scenario"].cost.total == float(earlier)


def test_two_new_values_at_once_are_both_used():
    page = run_page("Payback")
    page.slider(key=SIZE).set_value(6.0)
    page.text_input(key=PRICE).set_value("$12,345").run()
    scenario = page.session_state["scenario"]
    assert (scenario.pv.kw, scenario.cost.total) == (6, 12345)


@pytest.mark.parametrize(
    ("key", "topic", "typed", "value"),
    [
        ("finance.discount_rate", "Money", "6,5", 0.065),
        ("finance.discount_rate", "Money", "5 %", 0.05),
        ("tariff.export_rate", "Exports", "8", 0.08),
        ("tariff.export_rate", "Exports", "$0.08", 0.08),
    ],
)
def test_a_box_takes_what_people_type_in_the_unit_of_its_label(key, topic, typed, value):
    page = run_page("Payback", **{"more-assumptions": True, "topics": topic})
    page.text_input(key=f"control-more-{key}").set_value(typed).run()
    assert page.session_state["scenario"][key] == value


def test_a_box_names_what_is_wrong_and_keeps_the_scenario():
    page = run_page("Payback")
    page.text_input(key=PRICE).set_value("18 kW").run()
    assert "not in 'kw'" in page.error[0].value.replace("\\", "")
    assert page.session_state["scenario"].cost.total is None
