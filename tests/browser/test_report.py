"""Reports as Chromium prints them. pypdf counts the pages."""

import io

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from solar_ui.downloads.report.assumptions import KEY_INPUTS
from solar_ui.downloads.report.elements import parse
from solar_ui.downloads.report.heights import height_px
from tests.support.pages import run_page
from tests.support.reports import crowded_report, report_of


@pytest.fixture
def reader(browser):
    """A tab to open reports in. Afterwards, none may have asked for anything."""
    page, requests = browser.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.route("**", lambda route: route.abort())
    yield page
    page.close()
    assert [url for url in requests if not url.startswith("data:")] == []


def assert_prints_on_two_sheets(reader, html):
    assert len(html.encode()) < 150_000
    reader.set_content(html)
    assert reader.locator("script").count() == 0
    for paper in ("Letter", "A4"):
        sheets = PdfReader(io.BytesIO(reader.pdf(format=paper))).pages
        assert len(sheets) <= 2, paper
        assert "estimates from a model" in sheets[-1].extract_text()


@pytest.mark.parametrize("name", KEY_INPUTS)
def test_a_page_prints_on_two_sheets(name, reader):
    page = run_page(name, {"preset": "sdge-2026"})
    assert not page.exception
    assert_prints_on_two_sheets(reader, report_of(name, page))


@pytest.mark.parametrize("length", [1, 3, 8])
def test_so_does_a_crowded_page_with_a_long_link(length, reader):
    periods = [{"name": f"Hour {n}", "hours": f"{n}-{n + 1}", "price": 0.3} for n in range(8)]
    html = crowded_report(length=length, tariff__periods=[{"price": 0.2}, *periods])
    assert_prints_on_two_sheets(reader, html)


@pytest.mark.parametrize("length", [1, 4])
def test_no_block_is_taller_than_predicted(length, reader):
    reader.emulate_media(media="print")
    reader.set_content(crowded_report("Workshop", length))
    measure = "all => all.map(each => [each.outerHTML, each.offsetHeight])"
    for html, real_px in reader.locator("section > :not(svg)").evaluate_all(measure):
        assert real_px <= height_px(parse(html)[0]) <= 1.5 * real_px + 17, html


def test_the_buttons_give_a_report_that_fits_a_phone_and_a_workbook(visit, reader):
    visitor = visit("payback?pv.kw=4.2")
    reader.set_viewport_size({"width": 390, "height": 800})
    reader.set_content(visitor.download("Download a report").decode())
    assert reader.locator("h1").inner_text() == visitor.answer.inner_text()
    assert reader.locator("svg").first.is_visible()
    assert reader.evaluate("document.documentElement.scrollWidth") == 390
    book = CalamineWorkbook.from_filelike(io.BytesIO(visitor.download("Download a workbook")))
    assert "4.2 kW" in book.get_sheet_by_name("Summary").to_python()[1][0]
