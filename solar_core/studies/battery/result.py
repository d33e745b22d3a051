"""The battery study's answer: the owner's savings, the grid's value, and the gap."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solar_core import words
from solar_core.arrays import Floats
from solar_core.home.grid.markets import market_currency
from solar_core.home.inputs.quotes import with_quote_applied
from solar_core.provenance import Provenance
from solar_core.scenario import Scenario
from solar_core.studies.battery.designs import DESIGN_NAMES
from solar_core.studies.battery.fleet import FleetRun, Progress, run_fleet
from solar_core.studies.battery.own import OwnTariff, own_tariff
from solar_core.studies.battery.setup import battery_setup


@dataclass(frozen=True)
class DesignResult:
    """One of the paper's tariff designs. Money is a year's, for the median home."""

    scenario: int
    name: str
    bill_savings: float
    energy_value: float
    peak_value: float
    export_kwh: float
    peak_export_kw: float
    co2_avoided_kg: float


@dataclass(frozen=True)
class BatteryResult:
    """The paper's designs, in the market's currency.

    Figures per kWh are a year's, per kWh of nameplate storage, for the median home.
    """

    currency: str
    homes: int
    pv_kw: float
    battery_kwh: float
    retail_rate: float
    export_rate: float
    scenarios: tuple[DesignResult, ...]
    savings_per_kwh: float  # scenario 1
    grid_value_per_kwh: float  # scenario 1
    best_grid_value_per_kwh: float  # scenario 6
    value_gap_per_kwh: float  # what the grid misses: scenario 6 less scenario 1
    payback_years: float | None  # the price over scenario 1's savings, if in one currency
    verdict: str
    notes: tuple[str, ...]
    origins: tuple[Provenance, ...]
    own_tariff: OwnTariff | None = None  # None for a fleet


def battery(scenario: Scenario) -> BatteryResult:
    """The scenario's own home on its own tariff, and under all eight designs."""
    designs, own = summarise(with_own_home(scenario)), own_tariff(scenario)
    notes = tuple(dict.fromkeys(own.notes + designs.notes))
    origins = tuple(dict.fromkeys(own.origins + designs.origins))
    return replace(designs, own_tariff=own, verdict=own.verdict, notes=notes, origins=origins)


def with_own_home(scenario: Scenario) -> Scenario:
    return with_quote_applied(scenario).with_values({"fleet.homes": "own"})


def battery_fleet(
    scenario: Scenario, progress: Callable[[int, int], object] | None = None
) -> BatteryResult:
    """The median home of the fleet. `progress` is told the homes done and their number."""
    return summarise(
        scenario.with_values({"fleet.homes": "fleet"}),
        Progress(progress) if progress else Progress(),
    )


def all_designs(scenario: Scenario, progress: Progress | None = None) -> FleetRun:
    """Row `n - 1` of each figure is design `n`."""
    return run_fleet(battery_setup(scenario), tuple(DESIGN_NAMES), progress or Progress())


def summarise(scenario: Scenario, progress: Progress | None = None) -> BatteryResult:
    setup, run = battery_setup(scenario), all_designs(scenario, progress)
    figures = (
        run.bill_savings,
        run.energy_value,
        run.peak_value,
        run.export_kwh,
        run.peak_export_kw,
        run.co2_avoided_kg,
    )
    medians = np.median(figures, axis=-1).T + 0.0
    savings = _median(run.per_kwh(run.bill_savings[0]))
    grid, best = (_median(run.per_kwh(run.grid_value[row])) for row in (0, 5))
    currency = market_currency(scenario)
    can_pay = savings > 0.005 and currency == scenario.currency.code
    return BatteryResult(
        currency=currency,
        homes=run.battery_kwh.size,
        pv_kw=_median(run.solar_kw),
        battery_kwh=_median(run.battery_kwh),
        retail_rate=setup.designs.retail_rate,
        export_rate=setup.designs.export_rate,
        scenarios=tuple(
            DesignResult(number, name, *row)
            for (number, name), row in zip(DESIGN_NAMES.items(), medians.tolist(), strict=True)
        ),
        savings_per_kwh=savings,
        grid_value_per_kwh=grid,
        best_grid_value_per_kwh=best,
        value_gap_per_kwh=best - grid,
        payback_years=scenario.battery.price_per_kwh / savings if can_pay else None,
        verdict=_verdict(run, savings, grid, best, currency),
        notes=setup.notes,
        origins=setup.origins,
    )


def _median(values: Floats) -> float:
    return float(np.median(values))


def _verdict(run: FleetRun, savings: float, grid: float, best: float, currency: str) -> str:
    if not run.battery_kwh.any():
        return "With no battery there is nothing to save and nothing for the grid to gain."
    saved, worth, possible = (
        words.money(abs(amount), currency) for amount in (savings, grid, best)
    )
    owner = f"{'saves' if savings > -0.5 else 'costs'} its owner {saved} a year"
    return (
        f"Storing spare solar, each kWh of battery {owner} and "
        f"{f'is worth {worth} to the grid' if grid > -0.5 else f'costs the grid {worth}'}; "
        f"following the market it would be worth {possible}."
    )
