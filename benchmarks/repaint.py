"""Time from a key press on a slider until Chromium has drawn the new headline and main chart."""

import statistics
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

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
# press to the frame after the last change to the headline or the main chart.
_WATCH = """() => { window.repainted = new Promise((resolve, reject) => {
  setTimeout(reject, 20000, 'The page did not repaint.');
  const app = document.querySelector('[data-testid=stApp]');
  let start, last, timer;
  addEventListener('keydown', event => { start = event.timeStamp }, {once: true, capture: true});
  const observer = new MutationObserver(changes => {
    const headline = document.querySelector('.answer').parentElement;
    // Looked up each time: Streamlit mounts a new chart for new data.
    const chart = document.querySelector('.js-plotly-plot');
    if (changes.some(({target}) => chart?.contains(target) || headline.contains(target))) {
      last ??= 0;
      requestAnimationFrame(() => { last = performance.now() });
    }
    if (last === undefined) return;
    clearTimeout(timer);
    if (app.dataset.testScriptState === 'notRunning')
      timer = setTimeout(() => { observer.disconnect(); resolve(last - start) }, 400);
  });
  const attributeFilter = ['data-test-script-state', 'd'];
  observer.observe(app, {attributeFilter, childList: true, characterData: true, subtree: true});
}) }"""


def move_seconds(visitor: Visitor, label: str) -> float:
    """Move a slider one step, and return the seconds until the page has repainted."""
    visitor.page.bring_to_front()
    visitor.page.evaluate(_WATCH)
    visitor.page.get_by_role("slider", name=label).first.press("ArrowRight")
    return visitor.page.evaluate("window.repainted") / 1000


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
    """Return a row that compares a page's median repaint time with that of the baseline page.

    It starts a new server, so that no other page has left results in the caches.
    """
    path, label = SLIDERS[page]
    with dashboard() as (address, _):
        ours = Visitor(browser, address).open(path)
        if tab:
            ours.click(tab, "tab")
        sides = [(ours, label), (Visitor(browser, empty).open(""), "Value")]
        # Alternate the two pages so that both meet the same machine load. Each move is to a new
        # position, and the first two are warm-ups.
        turns = [[move_seconds(*side) for side in sides] for _ in range(moves + 2)][2:]
        for visitor, _ in sides:
            visitor.page.context.close()
    ours_s, empty_s = map(statistics.median, zip(*turns, strict=True))
    measured = f"{duration(ours_s)}; empty page {duration(empty_s)}: {ours_s / empty_s:.2f} times"
    what = f"{page}: {tab}" if tab else page
    return Row(what, measured, "within 1.2 times", ours_s <= 1.2 * empty_s)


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
            seconds.append(page.evaluate("window.repainted") / 1000)
        page.context.close()
    median = statistics.median(seconds)
    measured = f"median {duration(median)}, at most {duration(max(seconds))}"
    return Row(f"Payback, {len(codes)} new ZIP codes", measured, "under 1 s", median < 1)


def rows() -> Iterator[Row]:
    with browser_and_empty_page() as (browser, empty):
        yield zip_change(browser)
        for page in SLIDERS:
            yield compare(browser, empty, page, moves=21)
