"""Measure the repaint time with each of a page's tabs open, other than its default one."""

from collections.abc import Iterator

from playwright.sync_api import Browser

from benchmarks.measuring import Row
from benchmarks.repaint import SLIDERS, browser_and_empty_page, compare
from tests.support.server import dashboard
from tests.support.visitor import Visitor


def further_tabs(browser: Browser) -> Iterator[tuple[str, str]]:
    """Yield (page, tab label) for every tab that is not open by default.

    Payback is left out, as each of its tabs is a page of its own without the size slider.
    """
    with dashboard() as (address, _):
        visitor = Visitor(browser, address)
        for page, (path, _) in SLIDERS.items():
            if page == "Payback":
                continue
            for tab in visitor.open(path).page.get_by_role("tab", selected=False).all_inner_texts():
                yield page, tab
        visitor.page.context.close()


def rows() -> Iterator[Row]:
    with browser_and_empty_page() as (browser, empty):
        for page, tab in list(further_tabs(browser)):
            yield compare(browser, empty, page, moves=9, tab=tab)
