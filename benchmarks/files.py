"""Time the reading of generated meter files, and the reading and evaluation of system records."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow
import pyarrow.csv

from benchmarks.measuring import (
    Row,
    duration,
    in_new_process,
    median_seconds,
    peak_memory_gb,
    seconds,
    within,
)
from solar_core import equity, load_preset
from solar_core.profiles.counties import zip_table
from solar_core.studies.equity.records import evaluate
from solar_core.studies.equity.result import breakdown
from tests.support.tables import facts, meter_file, stamps

_UNUSED_COLUMNS = 60
_ROWS_AT_ONCE = 100_000


def write_systems(path: Path, count: int) -> None:
    """Write a CSV file of `count` random systems, in Tracking the Sun's layout and width.

    They are drawn from every US ZIP code and 25 install years.
    """
    random, zips = np.random.default_rng(0), np.flatnonzero(zip_table().state)
    with path.open("wb") as file:
        for start in range(0, count, _ROWS_AT_ONCE):
            kw = random.lognormal(1.8, 0.5, _ROWS_AT_ONCE).round(3)
            columns = {
                "PV_system_size_DC": kw,
                "total_installed_price": (kw * random.uniform(2500, 7000, kw.size)).round(),
                "rebate_or_grant": (kw * random.choice([0, 300], kw.size)).round(),
                "installation_date": np.datetime64("2023-12-31")
                - (9000 * random.random(kw.size) ** 3).astype(int),
                "zip_code": random.choice(zips, kw.size),
                "customer_segment": random.choice(["RES_SF", "COM"], kw.size, p=[0.95, 0.05]),
            } | dict.fromkeys(
                (f"other_{n}" for n in range(_UNUSED_COLUMNS)), np.full(kw.size, 12345678)
            )
            pyarrow.csv.write_csv(
                pyarrow.table(columns), file, pyarrow.csv.WriteOptions(include_header=not start)
            )
        os.fsync(file)  # or the disk would still be writing while the read is timed


def study(path: Path) -> tuple[float, float, float]:
    """Return the seconds from file to result, the seconds per slider move, and peak GB used."""
    opened = []

    def first() -> None:
        opened.append(load_preset("vaishnav-2015").with_values({"equity.systems": path}))
        equity(opened[0])

    def slider(n: int) -> None:
        moved = opened[0].with_values({"equity.credit_cap": 5000 + n, "equity.co2_price": 50 + n})
        equity(moved)
        breakdown(evaluate(moved.equity), "state")

    return seconds(first), median_seconds(slider), peak_memory_gb()


def rows() -> Iterator[Row]:
    for what, count, minutes in (
        ("A year of 15-minute", 35_040, 15),
        ("Five years of 5-minute", 525_600, 5),
    ):
        text = meter_file(
            stamps("2019-01-01", count, minutes, "America/Chicago"),
            np.random.default_rng(0).random(count).round(3),
        )
        length_s = median_seconds(lambda _, text=text: facts(text), 3)
        yield within(f"{what} readings", length_s, 1)
    with tempfile.TemporaryDirectory() as folder:
        path, results = Path(folder, "systems.csv"), []
        for count in (400_000, 4_000_000):
            in_new_process(write_systems, path, count)
            results.append(in_new_process(study, path))
        size_gb = path.stat().st_size / 1e9
    (few_s, _, _), (many_s, slider_s, memory_gb) = results
    measured = f"{duration(many_s)}, {many_s / few_s:.1f} times that of 400,000; {memory_gb:.1f} GB"
    is_met = many_s < min(12, 12.5 * few_s) and memory_gb < 1.5
    yield Row(
        f"4 million systems ({size_gb:.1f} GB of CSV), read and evaluated",
        measured,
        "linear, under 12 s and 1.5 GB",
        is_met,
    )
    yield within("A slider on those systems", slider_s, 0.3)
