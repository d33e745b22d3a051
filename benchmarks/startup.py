"""From a command to its first result, in new processes."""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.measuring import Row, median_seconds, within
from tests.support.server import CHROMIUM_FLAGS, dashboard, find_chromium

SUNLEDGER = str(Path(sys.executable).with_name("sunledger"))


def rows() -> Iterator[Row]:
    length_s = median_seconds(
        lambda _: subprocess.run([SUNLEDGER, "payback"], check=True, capture_output=True), 7
    )
    yield within("`sunledger payback`", length_s, 2)
    lengths_s = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        for _ in range(5):
            page, start = browser.new_page(), time.perf_counter()
            with dashboard([SUNLEDGER, "--port"]) as (address, _):
                page.goto(address)
                page.wait_for_selector(".js-plotly-plot .trace", state="attached")
                lengths_s.append(time.perf_counter() - start)
            page.close()
    yield within(
        "`sunledger` to the first chart, with an empty browser cache",
        statistics.median(lengths_s),
        6,
    )
