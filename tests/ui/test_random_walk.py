"""A seeded walk over controls, uploads and pages. Reference: the library, given the page's link."""

import random

import pytest

from solar_core import advise, payback, sizing
from solar_core.home import attached, reattach
from solar_core.present import is_following
from solar_core.scenario import from_query
from solar_core.studies.battery import own_tariff
from solar_ui.page.shell import PAGES
from tests.support.pages import control, headline, run_page
from tests.support.tables import meter_file, stamps

METER = meter_file(
    stamps("2023-01-01", 8760), [0.4 + 0.6 * (hour % 24 > 16) for hour in range(8760)]
)
PLACE = {
    "zip": ["92103", "27601", "85701"],
}
USE = {"main-load.monthly_bill": ["180", "$300", ""], "main-load.annual_kwh": ["6000", "12,000"]}
CONTROLS = {
    "Overview": PLACE | USE,
    "Payback": PLACE
    | USE
    | {
        "slider-pv.kw": [3.0, 6.4],
        "main-cost.total": ["14000", ""],
        "main-battery.kwh": ["10", "0"],
        "choice-finance.method": ["cash", "loan"],
    },
    "Sizing": PLACE | {"main-sizing.roof_kw": ["7", "12"]},
    "Battery": {"slider-battery.kwh": [5.0, 12.0], "slider-pv.kw": [4.0, 7.0]},
    "Your data": {},
}
# A ZIP code brings its utility, a meter file its home, and picking a system keeps its other parts.
IMPLIED = {"preset", "advice.follow", "fleet.homes"}
PICKED = {"pv.kw", "battery.kwh", "tariff.id"}


def link_of(page):
    return {
        key: value if isinstance(value, str) else value[0]
        for key, value in page.query_params.items()
    }


def librarys_verdict(name, page):
    scenario, _ = from_query(
        {key: text for key, text in link_of(page).items() if not key.startswith("view")}
    )
    for key, file in attached(page.session_state["scenario"]).items():
        scenario = reattach(scenario, key, file)
    study = {"Payback": payback, "Sizing": sizing, "Battery": own_tariff}.get(name)
    return (study or (advise if is_following(scenario) else payback))(scenario).verdict


@pytest.mark.parametrize("seed", range(3))
def test_the_link_the_page_and_undo_agree_after_every_step(seed):
    draw, name, entered = random.Random(seed), "Payback", set()
    page = run_page(name)
    for _ in range(16):
        if draw.random() < 0.3:
            name = draw.choice(list(CONTROLS))
            page.switch_page(PAGES[name]).run()
        before = link_of(page), headline(page)
        if name == "Your data":
            page.file_uploader[0].upload("meter.csv", METER.encode()).run()
            entered.add("load.file")
        else:
            which = draw.choice(list(CONTROLS[name]))
            control(page, which).set_value(draw.choice(CONTROLS[name][which])).run()
            key = "site.zip" if which == "zip" else which.partition("-")[2]
            entered |= {key} | (PICKED if key in (*PICKED, "cost.total") else set())
            assert librarys_verdict(name, page)[1:] in headline(page)
        assert not page.exception
        assert set(link_of(page)) <= entered | IMPLIED
        if link_of(page) != before[0] and draw.random() < 0.4:
            page.button(key="undo").click().run()
            assert (link_of(page), headline(page)) == before
        if name == "Your data":
            name = "Payback"
            page.switch_page(PAGES[name]).run()
