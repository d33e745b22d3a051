"""Time from a key press on a slider until Chromium has drawn the new headline, and the whole page."""

import statistics
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from benchmarks.measuring import Row, duration
from tests.support.server import CHROMIUM_FLAGS, dashboard, find_chromium, streamlit_command
from tests.support.visitor import Visitor

SLIDERS = {
    "Payback": ("payback", "System size"),
    "Sizing": ("sizing", "Export price"),
    "Battery": ("battery", "Battery size"),
    "Equity": ("equity", "Harm from a tonne"),
    "Policy lab": ("policy", "Export price, rule B"),
}
# This script's promise resolves once the page is idle. Its value is the milliseconds from the key
# press to the frame after the last change to the headline, and after the last change anywhere.
_WATCH = """() => { window.repainted = new Promise((resolve, reject) => {
  setTimeout(reject, 20000, 'The page did not repaint.');
  const app = document.querySelector('[data-testid=stApp]');
  let start, headlineAt, pageAt, timer, hasRun;
  addEventListener('keydown', event => { start = event.timeStamp }, {once: true, capture: true});
  const observer = new MutationObserver(changes => {
    const headline = document.querySelector('.answer')?.parentElement;
    const isHeadline = changes.some(({target}) => headline?.contains(target));
    requestAnimationFrame(() => { pageAt = performance.now(); if (isHeadline) headlineAt = pageAt });
    const isIdle = app.dataset.testScriptState === 'notRunning';
    hasRun ||= isHeadline || !isIdle;
    clearTimeout(timer);
    if (hasRun && isIdle) timer = setTimeout(() => {
      observer.disconnect();
      resolve([(headlineAt ?? pageAt) - start, pageAt - start]);
    }, 400);
  });
  const attributeFilter = ['data-test-script-state', 'd'];
  observer.observe(app, {attributeFilter, childList: true, characterData: true, subtree: true});
}) }"""


def move_seconds(visitor: Visitor, label: str) -> np.ndarray:
    """Move a slider one step, and return the seconds until the headline and the page are drawn."""
    visitor.page.bring_to_front()
    visitor.page.evaluate(_WATCH)
    visitor.page.get_by_role("slider", name=label).first.press("ArrowRight")
    return np.array(visitor.page.evaluate("window.repainted")) / 1000


@contextmanager
def browser_and_empty_page() -> Iterator[tuple[Browser, str]]:
    """Start Chromium and a server for the baseline page, and yield the browser and its address."""
    empty_command = streamlit_command(Path(__file__).with_name("empty_page.py"))
    with sync_playwright() as playwright, dashboard(empty_command) as (empty, _):
        yield (
            playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS),
            empty,
        )


def compare(browser: Browser, empty: str, page: str, moves: int, tab: str | None = None) -> Row:
    """Return a row that compares a page's median repaint time with that of an empty one with as many charts.

    It starts a new server, so that no other page has left results in the caches.
    """
    path, label = SLIDERS[page]
    with dashboard() as (address, _):
        ours = Visitor(browser, address).open(f"{path}?preset=california-2026")
        if tab:
            ours.click(tab, "tab")
        charts = ours.page.locator(".js-plotly-plot").count()
        sides = [(ours, label), (Visitor(browser, empty).open(f"?charts={charts}"), "Value")]
        # Alternate the two pages so that both meet the same machine load. Each move is to a new
        # position, and the first two are warm-ups.
        turns = [[move_seconds(*side) for side in sides] for _ in range(moves + 2)][2:]
        for visitor, _ in sides:
            visitor.page.context.close()
    (headline_s, ours_s), (_, empty_s) = np.median(turns, axis=0)
    measured = (
        f"headline {duration(headline_s)}, whole page {duration(ours_s)}; "
        f"empty page with {charts} chart(s) {duration(empty_s)}: {ours_s / empty_s:.2f} times"
    )
    what = f"{page}: {tab}" if tab else page
    return Row(what, measured, "within 1.5 times", bool(ours_s <= 1.5 * empty_s))


def zip_change(browser: Browser) -> Row:
    """Return a row for the Payback page's repaint time after a new ZIP code is entered."""
    codes = ["92101", "43215", "85004", "10025", "33101", "60601", "80202", "77002", "98101"]
    with dashboard() as (address, _):
        page = Visitor(browser, address).open("payback").page
        seconds = []
        for code in codes:
            box = page.get_by_role("textbox", name="ZIP code").first
            box.fill(code)
            page.evaluate(_WATCH)
            box.press("Enter")
            seconds.append(page.evaluate("window.repainted")[1] / 1000)
        page.context.close()
    median = statistics.median(seconds)
    measured = f"median {duration(median)}, at most {duration(max(seconds))}"
    return Row(f"Payback, {len(codes)} new ZIP codes", measured, "under 1 s", median < 1)


def rows() -> Iterator[Row]:
    with browser_and_empty_page() as (browser, empty):
        yield zip_change(browser)
        for page in SLIDERS:
            yield compare(browser, empty, page, moves=21)
