"""axe-core on every page in both themes, and controls by keyboard."""

import re

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from solar_ui.page.shell import PAGES

# With changes, so that marks and reset buttons are on the pages, and a bad key, for its message.
LINK = "?pv.kw=6&tariff.export_rate=0.08&equity.co2_price=50&unknown=1"
# No rule is off and nothing is excluded: Streamlit's own faults here are all below "serious".
_VIOLATIONS = """async options => (await axe.run({resultTypes: ["violations"], ...options})).violations
    .filter(found => ["serious", "critical"].includes(found.impact))
    .flatMap(found => found.nodes.map(node => `${found.id}: ${node.html} ${node.failureSummary}`))"""
_STILL = "*, ::before { transition: none !important; }"  # or contrast is measured mid-fade


def violations(page):
    """Themes differ only in colour, so the dark one is checked only for that."""
    found = []
    for theme, options in {"dark": {"runOnly": ["color-contrast"]}, "light": {}}.items():
        page.emulate_media(color_scheme=theme)
        expect(page.locator(".stApp")).to_have_css("color-scheme", theme)
        found += [f"{theme}, {each}" for each in page.evaluate(_VIOLATIONS, options)]
    return found


def test_no_page_has_a_serious_violation(visit):
    visitor, found = visit(LINK), {}
    page = visitor.page
    page.evaluate(AXE_SCRIPT)
    page.add_style_tag(content=_STILL)
    for name in PAGES:
        visitor.go_to(name)
        if name == "Payback":  # with a change, so that Undo is shown from here on
            visitor.type("Monthly bill", 200)
        if name == "Sizing":
            visitor.click("More assumptions")
            visitor.click("Tariff", role="radio")
            visitor.sees("Use this table")
        found[name] = violations(page)
    assert {name: faults for name, faults in found.items() if faults} == {}


def test_a_change_and_its_reset_by_keyboard_keep_the_slider_and_show_the_focus(visit):
    visitor = visit("battery")
    page = visitor.page
    slider = page.get_by_role("slider", name="Solar panels")
    reset = page.get_by_role("button", name="Reset System size")
    element, start = slider.element_handle(), slider.input_value()
    expect(reset).to_have_count(0)
    visitor.slide("Solar panels")
    expect(reset).to_be_visible()
    assert element.evaluate("slider => slider === document.activeElement")
    expect(slider.locator("../..")).to_have_css("outline-style", "solid")  # its thumb
    page.keyboard.press("Tab")
    expect(reset).to_be_focused()
    expect(reset).to_have_css("outline-style", "solid")
    page.keyboard.press("Enter")
    expect(slider).to_have_value(start)
    expect(page).not_to_have_url(re.compile("pv.kw"))
