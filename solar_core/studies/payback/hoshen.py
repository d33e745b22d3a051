"""Hoshen's (2023) Nevada house, computed from its preset, beside the figures that he publishes."""

from dataclasses import dataclass
from typing import Any

from solar_core.bundled import read_rows
from solar_core.cache import memoize
from solar_core.profiles.clock import DAYS, DAYS_IN_MONTH
from solar_core.readers.detect import DataFile
from solar_core.scenario import Scenario, load_preset
from solar_core.studies.payback.implied_load import load_with_bill
from solar_core.studies.payback.result import payback

# Table 2 gives each roof's azimuth and the first-year output of 4 kW, in kWh.
_ROOFS = {"east": (90, 5658), "south": (180, 6605), "west": (270, 5491)}
# Table 7's winter rows repeat Nevada's, so its summer rows are the only San Jose prices printed.
_SAN_JOSE_SUMMER = (
    {"name": "Off-peak", "price": 0.14505},
    {"name": "Peak", "hours": "16-21", "price": 0.19708},
)
# The author's summer peak use is inferred from this one bill, and the others serve as checks.
_GIVEN_BILL = ("hoshen-tou", "local", 4.0, "south")


@dataclass(frozen=True)
class NevadaRow:
    table: int
    rate_escalation: float
    direction: str
    tariff: str
    clock: str
    summer_prices_all_year: bool
    breakeven_years: float | None
    published_breakeven_years: float


@dataclass(frozen=True)
class NevadaBill:
    """A first-year bill with solar, as the text gives it for Figures 2 and 4."""

    tariff: str
    clock: str
    kw: float
    direction: str
    bill: float
    bill_at_implied_peak_use: float
    published_bill: float
    sets_the_peak_use: bool


def nevada_house(direction: str, changes: dict[str, Any], kw: float = 4.0) -> Scenario:
    """Return the scenario of Hoshen's house with its roof facing `direction`.

    Daily use is equal in all months, as his standard bills suggest, with a typical home's hours.
    """
    preset = load_preset("hoshen-sparks")
    azimuth, output_kwh = _ROOFS[direction]
    roof = {"pv.kw": kw, "pv.azimuth": azimuth, "pv.annual_kwh": output_kwh * kw / preset.pv.kw}
    monthly_kwh = preset["load.annual_kwh"] * DAYS_IN_MONTH / DAYS
    load = {"load.shape": "typical-us", "load.monthly_kwh": monthly_kwh.tolist()}
    return preset.with_values(roof | load).with_values(changes)


@memoize(size=3)
def nevada_table(table: int) -> tuple[NevadaRow, ...]:
    """Reproduce Hoshen's Table 5, 6 or 8, using the load that his bills imply.

    San Jose's cells appear twice: at the printed prices, and at summer prices all year.
    """
    rows = []
    for row in read_rows("published/hoshen-results.csv"):
        if int(row["table"]) != table:
            continue
        growth, published = float(row["rate_escalation"]), float(row["breakeven_years"])
        direction, tariff, clock = row["direction"], row["tariff"], row["clock"]
        changes = {"finance.rate_escalation": growth, "tariff.id": tariff, "site.clock": clock}
        house = nevada_house(direction, changes | {"load.file": load_at_implied_peak_use()})
        houses = {False: house}
        if tariff == "hoshen-sjce":
            houses[True] = house.with_values({"tariff.periods": _SAN_JOSE_SUMMER})
        for is_summer, scenario in houses.items():
            ours = payback(scenario).breakeven_years
            rows.append(
                NevadaRow(table, growth, direction, tariff, clock, is_summer, ours, published)
            )
    return tuple(rows)


@memoize(size=1)
def nevada_bills() -> tuple[NevadaBill, ...]:
    rows = []
    for case, published in _published_bills().items():
        house = _billed_house(*case)
        ours = payback(house).bill_with
        implied = payback(house.with_values({"load.file": load_at_implied_peak_use()})).bill_with
        rows.append(NevadaBill(*case, ours, implied, published, case == _GIVEN_BILL))
    return tuple(rows)


@memoize(size=1)
def load_at_implied_peak_use() -> DataFile:
    return load_with_bill(_billed_house(*_GIVEN_BILL), _published_bills()[_GIVEN_BILL])


def _billed_house(tariff: str, clock: str, kw: float, direction: str) -> Scenario:
    return nevada_house(direction, {"tariff.id": tariff, "site.clock": clock}, kw)


def _published_bills() -> dict[tuple[str, str, float, str], float]:
    return {
        (row["tariff"], row["clock"], float(row["kw"]), row["direction"]): float(row["bill"])
        for row in read_rows("published/hoshen-bills.csv")
    }
