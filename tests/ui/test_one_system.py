"""Every page, report and workbook is about one system. Reference: the library's figures."""

import html

import pytest

from solar_core import InputError, advise, payback, scenario_for, sizing, to_toml
from solar_core.home import (
    attach,
    detach,
    following_the_advice,
    move_to_zip,
    ready_to_set,
    reattach,
)
from solar_core.present import in_labels
from solar_core.scenario import from_toml, to_query
from solar_ui.downloads import sharing
from solar_ui.page.shell import PAGES
from tests.support.homes import file_of, urdb_file
from tests.support.keys import example_file
from tests.support.pages import control, headline, run_page, text_of
from tests.support.reports import report_of
from tests.support.tables import meter_file, stamps

HOME = scenario_for("92103").with_values({"load.monthly_bill": 300})
FOLLOWING = HOME.with_values({"advice.follow": True})
QUOTES = {
    f"quote_{n}.{key}": n * value for n in (1, 2, 3) for key, value in (("kw", 3), ("price", 9500))
}


@pytest.fixture
def workbooks(monkeypatch):
    """The scenarios that the pages offer workbooks of."""
    offered, draw = [], sharing.sharing_bar
    monkeypatch.setattr(
        "solar_ui.page.shell.sharing_bar",
        lambda page, about: (offered.append(about), draw(page, about)),
    )
    return offered


def test_the_advice_is_the_system_on_every_page(workbooks):
    best = advise(HOME).best
    assert best.battery_kwh
    assert (payback(FOLLOWING).npv, payback(HOME).npv != best.npv) == (
        pytest.approx(best.npv),
        True,
    )
    for name in ("Overview", "Payback", "Battery", "Sizing"):
        said = text_of(run_page(name, to_query(FOLLOWING)))
        assert f"({best.pv_kw:.1f} kW) and a {best.battery_kwh:g} kWh battery" in said, name
    *same, of_sizing = (payback(each).npv for each in workbooks)
    assert same == pytest.approx([best.npv] * 3)
    assert of_sizing == pytest.approx(sizing(FOLLOWING).npv)


def test_a_released_link_keeps_its_system_and_its_overview():
    assert headline(run_page("Payback", to_query(HOME))) == payback(HOME).verdict
    assert headline(run_page("Overview", to_query(HOME))) == advise(HOME).verdict


def test_changing_one_part_of_the_advised_system_keeps_the_rest():
    picked = ready_to_set(FOLLOWING, "pv.kw").with_values({"pv.kw": 6})
    assert picked == HOME.with_values({"pv.kw": 6, "battery.kwh": advise(HOME).best.battery_kwh})
    assert following_the_advice(picked) == FOLLOWING


def test_following_the_advice_keeps_a_quoted_price_as_a_quote():
    priced = HOME.with_values({"pv.kw": 6, "cost.total": 20000})
    (quote,) = advise(following_the_advice(priced)).quotes
    assert quote.option.npv == pytest.approx(payback(priced).npv)


def test_the_quotes_view_its_report_and_its_workbook_are_about_the_quote(workbooks):
    page = run_page("Payback", to_query(HOME) | QUOTES | {"view": "quotes"})
    first = advise(HOME.with_values(QUOTES)).quotes[0]
    assert (headline(page), payback(workbooks[0]).npv) == (first.verdict, first.option.npv)
    report = html.unescape(report_of("Payback", page))
    assert all(f">Quote {n}</th>" in report for n in (1, 2, 3))


def test_a_scenario_with_uploads_asks_for_each_until_it_is_given():
    saved = to_toml(
        HOME.with_values(
            {"load.file": example_file("load.file"), "tariff.file": urdb_file("Net Metering")}
        )
    )
    opened, problems = from_toml(file_of(saved))
    assert ([problem.key for problem in problems], opened) == (["load.file", "tariff.file"], HOME)
    page = run_page(
        "Your data", to_query(HOME) | {"load.file": "uploaded", "tariff.file": "uploaded"}
    )
    page.file_uploader[0].upload(
        "use.csv", meter_file(stamps("2023-01-01", 8760), 0.5).encode()
    ).run()
    assert page.switch_page(PAGES["Payback"]).run().session_state["missing"] == ("tariff.file",)
    assert "uploaded" in page.query_params["tariff.file"]
    assert not page.button(key="without-tariff.file").click().run().session_state["missing"]


def test_each_upload_has_a_card_that_outlasts_another_page():
    def upload(name, text):
        page.file_uploader[0].upload(name, text.encode()).run()
        return [
            (card.names, card.read == page.session_state["scenario"].load.file)
            for card in page.session_state["upload_cards"]
        ]

    page, hours = run_page("Your data"), stamps("2023-01-01", 8760)
    upload("first.csv", meter_file(hours[:4380], 0.5))
    upload("letter.csv", "Dear customer,\nthank you.\n")
    page.switch_page(PAGES["Payback"]).run().switch_page(PAGES["Your data"]).run()
    assert upload("second.csv", meter_file(hours[4380:], 0.5)) == [
        ("first.csv, second.csv", True),
        ("letter.csv", False),
    ]
    assert "letter" in page.error[0].value
    assert upload("other.csv", meter_file(hours, 0.9))[::2] == [
        ("first.csv, second.csv", False),
        ("other.csv", True),
    ]


def test_an_output_file_follows_the_size_and_a_saved_answer_comes_back():
    file = example_file("pv.file")
    uploaded = attach(HOME, file)
    doubled = uploaded.with_values({"pv.kw": 2 * uploaded.pv.kw})
    assert payback(doubled).generation_kwh == pytest.approx(2 * payback(uploaded).generation_kwh)
    for saved in (uploaded.with_values(advise(uploaded).best.set), following_the_advice(uploaded)):
        opened, _ = from_toml(file_of(to_toml(saved)))
        assert payback(reattach(opened, "pv.file", file)).npv == payback(saved).npv


def test_an_output_file_of_no_stated_size_leaves_the_advice_followed():
    uploaded = attach(FOLLOWING, example_file("pv.file"))
    assert uploaded.advice.follow
    # The file makes 9,516 kWh, and a kW here about 1,650.
    assert uploaded.pv.file_kw == pytest.approx(9516 / 1650, rel=0.05)
    assert detach(uploaded, "pv.file") == FOLLOWING


def test_a_purchases_price_is_set_aside_when_the_quote_becomes_a_lease():
    page = run_page("Payback", QUOTES | {"view": "quotes"})
    control(page, "choice-quote_1.method").set_value("lease").run()
    assert page.session_state["message"].text == "That set aside “Quote 1: Price”."


def test_another_kind_of_toml_file_is_refused():
    with pytest.raises(InputError, match="not a Sunledger scenario"):
        from_toml(file_of('[project]\nname = "x"\n[tool.ruff]\nline-length = 9\n'))


def test_one_territorys_avoided_costs_do_not_follow_to_another():
    ohio = scenario_for("43215").with_values({"avoided.energy": 0.09, "pv.tilt": 30})
    assert move_to_zip(ohio, "92103") == scenario_for("92103").with_values({"pv.tilt": 30})


def test_messages_name_inputs_by_their_labels():
    text = "load.ev_kwh (Car charging a year) and rule_a.kind; net_metering_kwh; 'pv.kw' in a.csv"
    assert (
        in_labels(text)
        == "“Car charging a year” and “Rule A: Exports”; “Net metering: kWh are banked”; 'pv.kw' in a.csv"
    )
    assert (
        "no more than the plan's fixed charges"
        in payback(HOME.with_values({"load.monthly_bill": 10})).notes[0]
    )
