"""Battery dispatch for every home of a fleet under each tariff design, reduced to totals."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.cache import memoize
from solar_core.home.evaluation.battery import storage_of
from solar_core.home.grid.markets import marginal_co2_kg_per_kwh, top_hours
from solar_core.profiles.clock import HOURS
from solar_core.studies.battery.setup import Setup

TOP_HOUR_COUNTS = (10, 40, 100)
# The solver releases the GIL, so homes are solved side by side.
_THREADS = min(os.cpu_count() or 1, 8)


@dataclass(frozen=True)
class Progress:
    """A callback that receives the number of homes done and their total.

    All instances compare equal, so that the callback does not affect a cache key.
    """

    report: Callable[[int, int], object] = field(default=lambda done, total: None, compare=False)


@dataclass(frozen=True, eq=False)
class FleetRun:
    """A fleet's yearly results. Arrays are shaped (design, home) unless noted."""

    numbers: tuple[int, ...]
    solar_kw: Floats  # (home,)
    battery_kwh: Floats  # (home,)
    solar_kwh: Floats  # (home,)
    bill_savings: Floats
    energy_value: Floats
    peak_value: Floats
    co2_avoided_kg: Floats
    export_kwh: Floats
    peak_export_kw: Floats
    capacity_factor: Floats  # (design, home, count of top hours)
    # (design, hour): the mean home's discharge as a share of its battery's power.
    mean_dispatch: Floats

    def per_kwh(self, values: Floats) -> Floats:
        return ratio(values, self.battery_kwh)

    @property
    def grid_value(self) -> Floats:
        return self.energy_value + self.peak_value


@memoize(size=48)
def run_fleet(setup: Setup, numbers: tuple[int, ...], progress: Progress) -> FleetRun:
    count = len(setup.homes.loads_kwh)
    top = top_hours(setup.system_load, max(TOP_HOUR_COUNTS))
    per_home, per_design = np.empty((3, count)), np.empty((6, len(numbers), count))
    capacity_factor = np.empty((len(numbers), count, len(TOP_HOUR_COUNTS)))
    mean_dispatch = np.zeros((len(numbers), HOURS))
    solvers = ThreadPoolExecutor(_THREADS)
    try:
        each_of = solvers.map if count > 1 else map  # one home gains nothing from a thread
        for index, run in enumerate(each_of(partial(_run_home, setup, numbers), range(count))):
            per_home[:, index], per_design[..., index], share = run
            capacity_factor[:, index] = np.transpose(
                [share[:, top[:hours]].mean(axis=1) for hours in TOP_HOUR_COUNTS]
            )
            mean_dispatch += share
            progress.report(index + 1, count)
    finally:  # a page stops a run that is no longer wanted by raising from `report`
        solvers.shutdown(cancel_futures=True)
    kw, kwh, solar = per_home
    bill, energy, peak, co2, exported, highest = per_design
    return FleetRun(
        numbers,
        kw,
        kwh,
        solar,
        bill,
        energy,
        peak,
        co2,
        exported,
        highest,
        capacity_factor,
        mean_dispatch / count,
    )


def _run_home(setup: Setup, numbers: tuple[int, ...], index: int) -> tuple[Floats, Floats, Floats]:
    """Dispatch one home's battery under each design.

    Return the home's sizes and output, its results by design (both in the order of `FleetRun`'s
    fields), and its discharge as a share of the battery's power, shaped (design, hour).
    """
    designs, home = setup.designs, setup.sized_home(index)
    storage, net_load = storage_of(setup.battery, home.battery_kwh), home.net_load_kwh
    discharge = np.array([designs.schedule(number, home, storage) for number in numbers])
    exports = np.maximum(discharge - net_load, 0)
    savings = [
        designs.prices[number].bill(net_load) - designs.prices[number].bill(net_load - hourly)
        for number, hourly in zip(numbers, discharge, strict=True)
    ]
    worth = (
        np.vecdot(discharge, each)
        for each in (designs.energy, designs.peak, marginal_co2_kg_per_kwh())
    )
    return (
        np.array([home.solar_kw, home.battery_kwh, home.solar_kwh.sum()]),
        np.array([savings, *worth, exports.sum(axis=1), exports.max(axis=1)]),
        discharge / (storage.power_kw or 1.0),
    )
