"""Sweeps of the battery study over sizes and years, and a comparison with the paper."""

from dataclasses import dataclass, replace

import numpy as np

from solar_core import words
from solar_core.arrays import Floats, ratio
from solar_core.cache import memoize
from solar_core.home.evaluation.battery import storage_of
from solar_core.home.grid.markets import AVOIDED_COST_YEARS, market_currency, market_year, top_hours
from solar_core.home.location.place import place_at
from solar_core.scenario import Scenario
from solar_core.scenario.battery_inputs import AVOIDED_COSTS
from solar_core.storage.dispatch import GridRules, Prices, optimal
from solar_core.studies.battery.fleet import FleetRun, Progress, run_fleet
from solar_core.studies.battery.result import all_designs
from solar_core.studies.battery.setup import Setup, battery_setup
from solar_core.studies.battery.views import spread

PV_SHARES = (0.2, 0.4, 0.6, 0.8, 1.0, 1.2)
BATTERY_SHARES = (0.2, 0.35, 0.5, 0.75, 1.0, 1.5, 2.0)


@dataclass(frozen=True, eq=False)
class SizeSweep:
    """Exported shares of solar output and bill savings per kWh of storage, by system size.

    Dispatch is for self-consumption, as in the paper's Figures 1 and 2. Each array is shaped
    (percentile, size).
    """

    exported_by_pv_share: Floats
    exported_by_battery_share: Floats
    savings_by_battery_share: Floats


@dataclass(frozen=True, eq=False)
class YearSweep:
    """A battery's grid value by year of avoided costs, as in the paper's Figure 8 and Table 1.

    Each pair holds self-consumption and then market dispatch.
    """

    years: tuple[int, ...]
    value_per_kwh: Floats  # (pair, year)
    capacity_factor: Floats  # (pair, year), in the 40 highest-priced hours
    price_variation: Floats  # standard deviation over mean


@dataclass(frozen=True)
class Finding:
    name: str
    ours: str
    paper: str
    agrees: bool
    # These numbers are yearly money per kWh of storage if `is_money`, and otherwise shares.
    value: float
    paper_range: tuple[float, float]
    is_money: bool


def size_sweep(scenario: Scenario) -> SizeSweep:
    return _size_sweep(battery_setup(scenario))


@memoize(size=8)
def _size_sweep(setup: Setup) -> SizeSweep:
    def run(pv_share: float, battery_share: float) -> FleetRun:
        sizes = replace(setup.fleet, pv_share=pv_share, battery_share=battery_share)
        return run_fleet(replace(setup, fleet=sizes, own_kw=None), (1,), Progress())

    by_pv = [run(share, 0.0) for share in PV_SHARES]
    by_battery = [run(1.0, share) for share in BATTERY_SHARES]
    return SizeSweep(
        spread(np.array([ratio(each.export_kwh[0], each.solar_kwh) for each in by_pv])),
        spread(np.array([ratio(each.export_kwh[0], each.solar_kwh) for each in by_battery])),
        spread(np.array([each.per_kwh(each.bill_savings[0]) for each in by_battery])),
    )


def year_sweep(scenario: Scenario) -> YearSweep:
    """Value the battery in each year of California's avoided costs, whatever the market chosen."""
    return _year_sweep(
        scenario.with_values(
            {"market.id": AVOIDED_COSTS, "market.year": 2026, "market.average_price": None}
        )
    )


@memoize(size=8)
def _year_sweep(scenario: Scenario) -> YearSweep:
    setup = battery_setup(scenario)
    by_rule = run_fleet(setup, (1,), Progress()).mean_dispatch[0]
    # Against the market alone, a kWh of storage earns the same in any home.
    storage = storage_of(
        setup.battery,
        float(any(setup.sized_home(n).battery_kwh for n in range(len(setup.homes.loads_kwh)))),
    )
    rows = []
    for year in AVOIDED_COST_YEARS:
        price = market_year(replace(scenario.market, year=year), place_at(scenario.site)).energy
        schedule = optimal(
            storage, 0 * price, Prices(price, price, scenario.battery.wear_cost), GridRules()
        )
        shares = np.stack([by_rule, schedule * scenario.battery.hours])
        in_top = shares[:, top_hours(price, 40)].mean(axis=1)
        rows.append(
            [*(shares @ price / scenario.battery.hours), *in_top, price.std() / price.mean()]
        )
    table = np.array(rows).T
    return YearSweep(tuple(AVOIDED_COST_YEARS), table[:2], table[2:4], table[4])


def findings(scenario: Scenario) -> list[Finding]:
    """Compare our results with the paper's. One agrees if it is within the six utilities' range."""
    run, sizes, currency = all_designs(scenario), size_sweep(scenario), market_currency(scenario)
    energy, grid = (
        np.median(run.per_kwh(values), axis=-1) for values in (run.energy_value, run.grid_value)
    )

    def share(name: str, ours: float, low: float, high: float, paper: str = "") -> Finding:
        return Finding(
            name,
            words.percent(ours),
            paper or f"{100 * low:.0f}-{high:.0%}",
            bool(low <= round(ours, 2) <= high),
            float(ours),
            (low, high),
            is_money=False,
        )

    def value(name: str, ours: float, low: float, high: float, paper: str = "") -> Finding:
        agrees = currency == "USD" and low <= round(ours) <= high
        texts = words.money(ours, currency), paper or f"${low}-{high}"
        return Finding(name, *texts, agrees, float(ours), (low, high), is_money=True)

    return [
        share(
            "Solar exported with no battery, at full size",
            sizes.exported_by_pv_share[1, 4],
            0.47,
            0.72,
        ),
        value(
            "Bill savings per kWh of a small battery", sizes.savings_by_battery_share[1, 0], 19, 33
        ),
        value("Energy value per kWh, design 1", energy[0], -3, 3, "Near zero (taken as within $3)"),
        value(
            "Energy and peak value per kWh, design 1",
            grid[0],
            -3,
            3,
            "Near zero (taken as within $3)",
        ),
        share(
            "Output in the top 40 hours, design 1",
            float(np.median(run.capacity_factor[0, :, 1])),
            -1,
            0.3,
            "Under 30% on a feeder",
        ),
        value("Energy and peak value per kWh, design 4", grid[3], 10, 23),
        share("Design 4 as a share of design 6", float(ratio(grid[3], grid[5])), 0.5, 0.7),
    ]
