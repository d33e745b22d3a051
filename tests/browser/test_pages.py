import re

import pytest
from playwright.sync_api import expect

from tests.support.server import dashboard


@pytest.mark.parametrize(
    ("path", "slider"),
    [
        ("sizing", "Export price"),
        ("payback", "System size"),
        ("battery", "Battery size"),
        ("equity", "Harm from a tonne"),
        ("policy", "Export price, rule B"),
    ],
)
def test_a_deep_link_opens_and_a_slider_moves_the_answer(visit, path, slider):
    visitor = visit(f"{path}?preset=tucson-2026")
    expect(visitor.page.locator(".js-plotly-plot").first).to_be_visible()
    result = visitor.page.locator("h1.answer, .figures, h2.finding")
    before = result.all_inner_texts()
    visitor.slide(slider, "End")
    expect(result).not_to_have_text(before)
    expect(visitor.page).to_have_url(re.compile(r"preset=tucson-2026&\w+\.\w+="))


def test_the_export_price_moves_the_best_size(visit):
    """Reference: Comello and Reichelstein (2016), Table 1."""
    visitor = visit("sizing?preset=comello-los-angeles-mid&tariff.export_share_of_lcoe=0.85")
    expect(visitor.figure("Best size (k*)")).to_have_text("2.0 kW")
    visitor.slide("Export price", up_to=100)
    visitor.sees("At 11.8¢ per exported kWh")
    expect(visitor.figure("Best size (k*)")).to_have_text("4.8 kW")
    visitor.click("Cents")
    expect(visitor.page).to_have_url(re.compile(r"tariff.export_rate=0.118$"))
    assert (
        visitor.download("Download the data").decode("utf-8-sig").startswith("Home,Retail prices,")
    )


def test_the_scenario_follows_across_pages_and_reloads(visit):
    visitor = visit("payback")
    visitor.type("yearly use", 5000)
    visitor.click("Sizing", role="link")
    expect(visitor.page).to_have_url(re.compile(r"/sizing\?.*load.annual_kwh=5000"))
    visitor.click("A day", role="tab")
    visitor.sees("On 15 April")
    other = visit(visitor.link)
    expect(other.answer).to_have_text(visitor.answer.inner_text())
    other.sees("On 15 April")


def test_an_old_link_to_a_moved_tab_arrives_cold_with_the_rest_of_its_query(visit):
    with dashboard() as (address, _):
        visitor = visit("battery?view=hour-by-hour&view.week=31&pv.kw=7", address)
        visitor.sees("From 1 February it cycles")
        expect(visitor.page).to_have_url(re.compile(r"/studies\?.*pv.kw=7.*view.week=31"))
        visitor.open(visitor.link).sees("From 1 February it cycles")


def test_a_study_opens_in_the_dashboard_and_the_visitors_scenario_is_kept(visit):
    visitor = visit("equity?preset=tucson-2026&pv.kw=7")
    visitor.click("The study behind this page →")
    visitor.sees("Vaishnav, Horner and Azevedo (2017), Was it worthwhile?")
    links = visitor.page.locator(".st-key-navigation a").all()
    assert len({link.bounding_box()["y"] for link in links}) == 1  # one line on a projector
    visitor.click("Payback in Ireland")
    visitor.sees("La Monaca and Ryan (2016)")
    with visitor.page.context.expect_page() as opened:
        visitor.click("Open this in the dashboard")
    expect(opened.value).to_have_url(re.compile(r"/payback\?preset=lamonaca-dublin$"))
    expect(opened.value.locator(".figures").first).to_contain_text("€")
    expect(visitor.page).to_have_url(re.compile(r"preset=tucson-2026&pv.kw=7&view=ireland-study"))
    opened.value.close()


def test_bad_values_are_named_and_the_rest_is_kept(visit):
    visitor = visit("payback?pv.kw=-3&load.annual_kwh=4321&$x$ ![](http://127.0.0.1:9/a.png)=1")
    visitor.sees("“System size” must be a number from 0 to 1,000 kW")
    visitor.sees("Unknown key '$x$ ![](")
    visitor.type("yearly use", -5)
    visitor.sees("Electricity used a year must be from 0 to 1,000,000 kWh, not -5")
    expect(visitor.page).to_have_url(re.compile(r"load.annual_kwh=4321$"))


def test_the_best_size_has_the_same_value_on_the_payback_page(visit):
    visitor = visit("sizing?battery.kwh=13.5&finance.method=loan&cost.total=12000")
    value = visitor.figure("Net value (NPV)").inner_text()
    visitor.page.get_by_role("button", name="on every page").click()
    expect(visitor.page).to_have_url(re.compile(r"pv.kw="))
    visitor.click("Payback", role="link")
    visitor.sees("Breakeven")
    expect(visitor.figure("Net value (NPV)")).to_have_text(value)
