"""Dispatching every home under each design, and keeping only what the results need."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.cache import stage
from solar_core.profiles.clock import HOURS
from solar_core.studies.battery.markets import marginal_co2_kg_per_kwh, top_hours
from solar_core.studies.battery.setup import Setup
from solar_core.studies.home_battery import storage_of

TOP_HOUR_COUNTS = (10, 40, 100)
# The solver releases the GIL, so a home's designs are solved side by side.
_SOLVERS = ThreadPoolExecutor(min(os.cpu_count() or 1, 8))


@dataclass(frozen=True)
class Progress:
    """Told the homes done and their number. All are equal, so that it is no part of a cache's key."""

    report: Callable[[int, int], object] = field(default=lambda done, total: None, compare=False)


@dataclass(frozen=True, eq=False)
class FleetRun:
    """Yearly figures shaped (design, home), unless noted."""

    numbers: tuple[int, ...]
    solar_kw: Floats  # (home,)
    battery_kwh: Floats  # (home,)
    solar_kwh: Floats  # (home,)
    export_without_battery_kwh: Floats  # (home,)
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


@stage(size=48)
def run_fleet(setup: Setup, numbers: tuple[int, ...], progress: Progress) -> FleetRun:
    designs, count = setup.designs, len(setup.homes.loads_kwh)
    top = top_hours(setup.system_load, max(TOP_HOUR_COUNTS))
    hourly_worth = np.stack([designs.energy, designs.peak, marginal_co2_kg_per_kwh()])
    per_home, per_design = np.empty((4, count)), np.empty((6, len(numbers), count))
    capacity_factor = np.empty((len(numbers), count, len(TOP_HOUR_COUNTS)))
    mean_dispatch = np.zeros((len(numbers), HOURS))
    for index, home in enumerate(setup.sized_homes()):
        storage, net_load = storage_of(setup.battery, home.battery_kwh), home.net_load_kwh
        spare_kwh = np.maximum(-net_load, 0).sum()
        per_home[:, index] = home.solar_kw, home.battery_kwh, home.solar_kwh.sum(), spare_kwh
        schedules = _SOLVERS.map(partial(designs.schedule, home=home, storage=storage), numbers)
        for row, (number, discharge) in enumerate(zip(numbers, schedules, strict=True)):
            prices = designs.prices[number]
            exports = np.maximum(discharge - net_load, 0)
            savings = prices.bill(net_load) - prices.bill(net_load - discharge)
            per_design[:, row, index] = (
                savings,
                *(hourly_worth @ discharge),
                exports.sum(),
                exports.max(),
            )
            share = discharge / (storage.power_kw or 1.0)
            capacity_factor[row, index] = [share[top[:hours]].mean() for hours in TOP_HOUR_COUNTS]
            mean_dispatch[row] += share
        progress.report(index + 1, count)
    kw, kwh, solar, spare = per_home
    bill, energy, peak, co2, exported, highest = per_design
    return FleetRun(
        numbers,
        kw,
        kwh,
        solar,
        spare,
        bill,
        energy,
        peak,
        co2,
        exported,
        highest,
        capacity_factor,
        mean_dispatch / count,
    )
