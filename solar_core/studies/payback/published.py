"""The two payback studies, computed from their presets, beside the figures that they publish."""

import math
from dataclasses import dataclass
from typing import Any

from solar_core.bundled import read_rows
from solar_core.cache import stage
from solar_core.scenario import load_preset
from solar_core.studies.payback.result import PaybackResult, payback

IRISH_SCHEMES = {
    "lamonaca-none": "Nothing for exports",
    "lamonaca-net-metering": "Net metering",
    "lamonaca-fixed-fit": "Fixed feed-in tariff",
    "lamonaca-declining-fit": "Declining feed-in tariff",
}
IRISH_FINANCING: dict[str, dict[str, Any]] = {
    "Cash": {},
    "Half borrowed at 1%": {"finance.method": "loan", "loan.rate": 0.01},
    "Half borrowed at 5.5%": {"finance.method": "loan", "loan.rate": 0.055},
}
# Payback years that the text reads off its Figures 3-6, for 3 kW and 5,300 kWh.
_IRISH_TEXT: list[tuple[str, str, dict[str, Any], int]] = [
    ("30% grant, cash", "net-metering", {"incentive.grant_share": 0.3}, 11),
    ("30% grant, cash", "none", {"incentive.grant_share": 0.3}, 17),
    ("15% grant, cash", "none", {"incentive.grant_share": 0.15}, 19),
    ("Half borrowed at 5.5%", "net-metering", {"finance.method": "loan"}, 18),
    ("Half borrowed at 5.5%", "none", {"finance.method": "loan"}, 25),
    ("Prices grow 10% a year", "net-metering", {"finance.rate_escalation": 0.1}, 10),
    ("Feed-in tariff of 6c", "fixed-fit", {"tariff.export_rate": 0.06}, 19),
    ("Feed-in tariff of 18c", "fixed-fit", {"tariff.export_rate": 0.18}, 16),
]
# Hoshen's Table 2: azimuth, and the first-year output of 4 kW.
_NEVADA_ROOFS = {"east": (90, 5658), "south": (180, 6605), "west": (270, 5491)}


@dataclass(frozen=True)
class IrishRow:
    """A cell of La Monaca and Ryan's Table 7. A payback year of None is beyond 25."""

    tariff: str
    kw: float
    annual_kwh: float
    npv: float
    published_npv: float
    irr: float | None
    published_irr: float
    payback_year: int | None
    published_payback_year: int | None


@dataclass(frozen=True)
class NevadaRow:
    table: int
    rate_escalation: float
    direction: str
    tariff: str
    clock: str
    breakeven_years: float | None
    published_breakeven_years: float


def ireland(tariff: str, changes: dict[str, Any]) -> PaybackResult:
    return payback(load_preset("lamonaca-dublin").with_values({"tariff.id": tariff} | changes))


def payback_year(result: PaybackResult) -> int | None:
    """The paper counts whole years."""
    return None if result.payback_years is None else math.ceil(result.payback_years)


@stage(size=1)
def irish_table() -> tuple[IrishRow, ...]:
    rows = []
    for row in read_rows("published/lamonaca-results.csv"):
        kw, kwh = float(row["kw"]), float(row["annual_kwh"])
        ours = ireland(row["tariff"], {"pv.kw": kw, "load.annual_kwh": kwh})
        year = int(row["payback_year"]) if row["payback_year"] else None
        figures = (
            ours.npv,
            float(row["npv"]),
            ours.irr,
            float(row["irr"]),
            payback_year(ours),
            year,
        )
        rows.append(IrishRow(row["tariff"], kw, kwh, *figures))
    return tuple(rows)


@stage(size=8)
def irish_sweep(
    key: str, values: tuple[Any, ...], financing: str = "Cash"
) -> dict[str, list[PaybackResult]]:
    """Each export scheme's result as one input changes: Figures 3 to 6."""
    return {
        name: [ireland(tariff, IRISH_FINANCING[financing] | {key: value}) for value in values]
        for tariff, name in IRISH_SCHEMES.items()
    }


def irish_text_figures() -> list[tuple[str, int | None, int]]:
    """A case, our payback year, and the paper's."""
    return [
        (
            f"{IRISH_SCHEMES[f'lamonaca-{scheme}']}: {case}",
            payback_year(ireland(f"lamonaca-{scheme}", changes)),
            year,
        )
        for case, scheme, changes, year in _IRISH_TEXT
    ]


def nevada(direction: str, changes: dict[str, Any]) -> PaybackResult:
    azimuth, output_kwh = _NEVADA_ROOFS[direction]
    roof = {"pv.azimuth": azimuth, "pv.annual_kwh": output_kwh}
    return payback(load_preset("hoshen-sparks").with_values(roof | changes))


@stage(size=3)
def nevada_table(table: int) -> tuple[NevadaRow, ...]:
    """Hoshen's Table 5, 6 or 8."""
    rows = []
    for row in read_rows("published/hoshen-results.csv"):
        if int(row["table"]) == table:
            growth, case = (
                float(row["rate_escalation"]),
                (row["direction"], row["tariff"], row["clock"]),
            )
            changes = {
                "finance.rate_escalation": growth,
                "tariff.id": case[1],
                "site.clock": case[2],
            }
            ours = nevada(case[0], changes).breakeven_years
            rows.append(NevadaRow(table, growth, *case, ours, float(row["breakeven_years"])))
    return tuple(rows)
