"""A fleet's results cut the ways that the paper's figures show them."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.scenario import Scenario
from solar_core.studies.battery.result import all_designs
from solar_core.studies.battery.setup import battery_setup

# Rows of the self-consumption rule and of market dispatch.
_COMPARED = [0, 5]


@dataclass(frozen=True, eq=False)
class Ladder:
    """By design, per kWh of storage, for the median home."""

    bill_savings: Floats
    energy_value: Floats
    peak_value: Floats
    grid_value: Floats  # (percentile, design)
    co2_avoided_kg: Floats
    export_change: Floats  # against scenario 1
    peak_export_change: Floats
    payback_years: Floats


@dataclass(frozen=True, eq=False)
class Hours:
    dispatch: Floats  # (rule or market, hour): the mean home's discharge over its power
    price: Floats


def spread(values: Floats) -> Floats:
    """The 5th percentile, median and 95th percentile over homes, on a new first axis."""
    return np.asarray(np.percentile(values, [5, 50, 95], axis=-1))


def ladder_values(scenario: Scenario) -> Ladder:
    run = all_designs(scenario)
    savings, energy, peak, co2 = (
        np.median(run.per_kwh(values), axis=-1)
        for values in (run.bill_savings, run.energy_value, run.peak_value, run.co2_avoided_kg)
    )
    yearly, highest = (
        np.median(ratio(values - values[0], values[0]), axis=-1)
        for values in (run.export_kwh, run.peak_export_kw)
    )
    waits = np.where(
        savings > 0.005, scenario.battery.price_per_kwh / np.maximum(savings, 0.005), np.inf
    )
    return Ladder(
        savings, energy, peak, spread(run.per_kwh(run.grid_value)), co2, yearly, highest, waits
    )


def top_hour_output(scenario: Scenario) -> Floats:
    """Shaped (rule or market, percentile, count of top hours)."""
    return spread(all_designs(scenario).capacity_factor[_COMPARED].swapaxes(1, 2)).swapaxes(0, 1)


def days(scenario: Scenario, first: int, count: int) -> Hours:
    hours, designs = slice(24 * first, 24 * (first + count)), battery_setup(scenario).designs
    return Hours(
        all_designs(scenario).mean_dispatch[_COMPARED, hours],
        (designs.energy + designs.peak)[hours],
    )


def average_day_hours(scenario: Scenario) -> Hours:
    year = days(scenario, 0, 365)
    return Hours(
        year.dispatch.reshape(2, -1, 24).mean(axis=1), year.price.reshape(-1, 24).mean(axis=0)
    )


def peak_day_hours(scenario: Scenario) -> tuple[int, int, Hours]:
    """The day and hour of the system's highest load, and that day."""
    day, hour = divmod(int(battery_setup(scenario).system_load.argmax()), 24)
    return day, hour, days(scenario, day, 1)
