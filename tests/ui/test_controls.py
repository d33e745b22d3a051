"""Controls show the value in force and its origin, and a change is marked and can be reset."""

import re

import pytest
from streamlit.testing.v1 import AppTest

from solar_core import load_preset
from solar_core.scenario import KEYS
from tests.support.homes import block_home, scenario
from tests.support.pages import run_page

VAGUE = re.compile(r"'s own|\bNone\b|^none$|^As in the tariff$")


def _controls(script):
    from solar_core.scenario import KEYS
    from solar_ui.inputs import controls, resets
    from solar_ui.inputs.assumptions import inputs
    from solar_ui.page import edits

    edits.apply_queued()
    if script == "every key":
        inputs(KEYS)
    else:
        controls.slider("pv.kw", 0, 15)
        controls.slider("equity.credit_cap", 0, 20_000, shown=20_000)
        controls.choice("finance.method")
        inputs(["tariff.metering", "tariff.fixed_monthly", "load.cooling", "tariff.periods"])
    resets.changes_strip()


def draw(home, script="a few"):
    page = AppTest.from_function(_controls, args=(script,), default_timeout=120)
    page.session_state["scenario"] = home
    page.run()
    assert not page.exception
    return page


def plain(markdown):
    return markdown.replace("\\", "")


def resets_of(page):
    return {button.key for button in page.button if button.key.startswith("reset-")}


@pytest.mark.parametrize(
    "preset",
    ["sdge-2026", "los-angeles-2026", "comello-honolulu-mid", "lamonaca-dublin", "with a file"],
)
def test_every_control_says_what_is_in_force_and_whence_and_sets_nothing(preset):
    home = block_home(load__shape="typical-us") if " " in preset else load_preset(preset)
    page = draw(home, "every key")
    shown = {box.key: box.value or box.placeholder for box in page.text_input}
    shown |= {menu.key: menu.options[menu.index] for menu in page.selectbox}
    optional = [k for k in KEYS.values() if k.is_optional and not k.about.file_kind]
    assert {f"control-more-{key.name}" for key in optional} <= set(shown)
    assert {key: text for key, text in shown.items() if not text or VAGUE.search(text)} == {}
    assert [o for menu in page.selectbox for o in menu.options if re.search("own$|None", o)] == []
    helps = [plain(each.help) for each in (*page.text_input, *page.selectbox, *page.checkbox)]
    assert [text for text in helps if "'s own." in text or not re.search(r"Source: \w", text)] == []
    assert {box.value for box in page.text_input if "site.zip" not in box.key} == {""}
    assert page.session_state["scenario"] == home
    assert resets_of(page) == set()


def test_values_in_force_are_in_the_labels_units():
    """From the Dublin tariff's data file."""
    page = draw(load_preset("lamonaca-dublin"), "every key")
    assert page.text_input(key="control-more-tariff.rate").placeholder == "13.3"
    assert page.text_input(key="control-more-tariff.tax_rate").placeholder == "13.5"
    assert page.text_input(key="control-more-tariff.export_limit_kw").placeholder == "No limit"
    assert page.selectbox(key="control-more-tariff.metering").value == "net_billing"
    assert page.run().session_state["scenario"] == load_preset("lamonaca-dublin")


def test_a_list_of_numbers_is_typed_in_a_box():
    page = draw(load_preset("plain"), "every key")
    page.text_input(key="control-more-advice.battery_sizes_kwh").set_value("5, 13.5").run()
    assert page.session_state["scenario"]["advice.battery_sizes_kwh"] == (5, 13.5)
    assert plain(page.button(key="undo-advice.battery_sizes_kwh").label).endswith(": 5, 13.5 kWh")


def test_a_slider_whose_position_is_not_in_force_says_what_is():
    page = draw(load_preset("plain"))
    slider = page.slider(key="control-slider-equity.credit_cap")
    assert slider.label.endswith(": no cap")
    page = slider.set_value(5000.0).run()
    assert page.slider(key="control-slider-equity.credit_cap").label.endswith("($)")


CHANGES = {
    "slider-pv.kw": ("pv.kw", 6),
    "choice-finance.method": ("finance.method", "loan"),
    "more-tariff.metering": ("tariff.metering", "buy_all_sell_all"),
    "more-tariff.fixed_monthly": ("tariff.fixed_monthly", 30),
    "more-load.cooling": ("load.cooling", False),
    "tariff.periods": ("tariff.periods", [{"price": 0.2}]),
}


@pytest.mark.parametrize("control", CHANGES)
@pytest.mark.parametrize("button", ["reset-{control}", "undo-{key}"])
def test_each_kind_of_control_is_marked_and_resets_alone(control, button):
    start, values = load_preset("lamonaca-dublin"), dict(CHANGES.values())
    page = draw(start.with_values(values))
    assert resets_of(page) == {f"reset-{each}" for each in CHANGES}
    key = CHANGES[control][0]
    page.button(key=button.format(control=control, key=key)).click().run()
    del values[key]
    assert page.session_state["scenario"] == start.with_values(values)
    assert resets_of(page) == {f"reset-{each}" for each in CHANGES if each != control}


def test_a_change_says_what_the_starting_point_has():
    """The Dublin preset has 3 kW, and its tariff 192.25 a year."""
    page = draw(scenario("lamonaca-dublin", pv__kw=6, tariff__fixed_monthly=30))
    size, fixed = page.slider[0], page.text_input(key="control-more-tariff.fixed_monthly")
    assert "Set by you; the starting point has 3 kW." in plain(size.help)
    assert "Set by you; the starting point has €16.02." in plain(fixed.help)
    assert plain(page.button(key="undo-pv.kw").label) == "System size: 6 kW"


def test_choosing_the_tariffs_rule_again_is_no_change():
    page = draw(scenario("lamonaca-dublin", tariff__metering="buy_all_sell_all"))
    page.selectbox(key="control-more-tariff.metering").set_value("net_billing").run()
    assert page.session_state["scenario"] == load_preset("lamonaca-dublin")


def test_a_reset_that_would_leave_no_usable_home_is_refused():
    page = draw(
        scenario(
            "lamonaca-dublin", load__shape="typical-us", load__annual_kwh=9000, load__ev_kwh=8000
        )
    )
    page.button(key="undo-load.annual_kwh").click().run()
    assert "more than the home's whole use of 5,300 kWh" in plain(page.error[0].value)
    assert page.session_state["scenario"].load.annual_kwh == 9000


def test_a_topic_that_the_page_lacks_gives_way_to_its_first():
    page = run_page("Equity", **{"more-assumptions": True, "topics": "Panels"})
    assert page.session_state["topics"] == "Equity"
    assert page.text_input(key="control-more-equity.co2_price").placeholder == "40"
