"""Time from starting a command in a new process until its first result."""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.measuring import Row, duration, median_seconds, within
from tests.support.server import CHROMIUM_FLAGS, dashboard, find_chromium, streamlit_command

SUNLEDGER = str(Path(sys.executable).with_name("sunledger"))


def first_chart_seconds(browser: Browser, command: list[str]) -> float:
    """Return the seconds from starting a server with `command` until the browser shows a chart."""
    with browser.new_page() as page:
        page.wait_for_timeout(1000)  # the browser is open and idle, as a user's is
        start = time.perf_counter()
        with dashboard(command) as (address, _):
            page.goto(address)
            page.wait_for_function("document.querySelector('.js-plotly-plot .trace')")
            return time.perf_counter() - start


def rows() -> Iterator[Row]:
    length_s = median_seconds(
        lambda _: subprocess.run([SUNLEDGER, "payback"], check=True, capture_output=True), 7
    )
    yield within("`sunledger payback`", length_s, 2)
    commands = [SUNLEDGER, "--port"], streamlit_command(Path(__file__).with_name("empty_page.py"))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        turns = [[first_chart_seconds(browser, each) for each in commands] for _ in range(5)]
    ours_s, empty_s = map(statistics.median, zip(*turns, strict=True))
    yield Row(
        "`sunledger` to the first chart, with an empty browser cache",
        f"{duration(ours_s)}; empty page {duration(empty_s)}",
        "under 6 s",
        ours_s < 6,
    )
