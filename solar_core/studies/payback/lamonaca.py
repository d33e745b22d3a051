"""La Monaca and Ryan's (2016) Dublin home, computed from its preset, beside their figures."""

import math
from dataclasses import dataclass
from typing import Any

from solar_core.bundled import read_rows
from solar_core.cache import memoize
from solar_core.readers.detect import DataFile
from solar_core.scenario import load_preset
from solar_core.studies.payback.implied_load import load_with_imports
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
# The paper's text reads these payback years off its Figures 3-6, for 3 kW and 5,300 kWh.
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
    # These are shares of the first year's output. The paper's is derived from its Table 4.
    self_consumption: float
    published_self_consumption: float


def ireland(tariff: str, changes: dict[str, Any]) -> PaybackResult:
    return payback(load_preset("lamonaca-dublin").with_values({"tariff.id": tariff} | changes))


def payback_year(result: PaybackResult) -> int | None:
    """Return the payback time rounded up to a whole year, as the paper counts it."""
    return None if result.payback_years is None else math.ceil(result.payback_years)


@memoize(size=2)
def irish_table(at_printed_share: bool = False) -> tuple[IrishRow, ...]:
    """Reproduce the paper's Table 7 on a stand-in load.

    With `at_printed_share`, the load is first reshaped to give Table 4's self-consumption.
    """
    rows, import_kwh = [], _published_import_kwh()
    for row in read_rows("published/lamonaca-results.csv"):
        kw, kwh = float(row["kw"]), float(row["annual_kwh"])
        load: dict[str, Any] = {"load.annual_kwh": kwh}
        if at_printed_share:
            load = {"load.file": _load_at_printed_share(kw, kwh)}
        ours = ireland(row["tariff"], {"pv.kw": kw} | load)
        rows.append(
            IrishRow(
                tariff=row["tariff"],
                kw=kw,
                annual_kwh=kwh,
                npv=ours.npv,
                published_npv=float(row["npv"]),
                irr=ours.irr,
                published_irr=float(row["irr"]),
                payback_year=payback_year(ours),
                published_payback_year=int(row["payback_year"]) if row["payback_year"] else None,
                self_consumption=ours.used_directly_kwh / ours.generation_kwh,
                published_self_consumption=(kwh - import_kwh[kw, kwh]) / ours.generation_kwh,
            )
        )
    return tuple(rows)


@memoize(size=9)
def _load_at_printed_share(kw: float, annual_kwh: float) -> DataFile:
    home = load_preset("lamonaca-dublin").with_values({"pv.kw": kw, "load.annual_kwh": annual_kwh})
    return load_with_imports(home, _published_import_kwh()[kw, annual_kwh])


def _published_import_kwh() -> dict[tuple[float, float], float]:
    """Return Table 4's yearly imports by (size in kW, yearly use in kWh).

    Imports are printed to a kWh, so they are more precise than the table's whole percentages.
    """
    return {
        (float(row["kw"]), float(row["annual_kwh"])): float(row["import_kwh"])
        for row in read_rows("published/lamonaca-imports.csv")
    }


@memoize(size=8)
def irish_sweep(
    key: str, values: tuple[Any, ...], financing: str = "Cash"
) -> dict[str, list[PaybackResult]]:
    """Return each export scheme's results as one key varies, as in the paper's Figures 3 to 6."""
    return {
        name: [ireland(tariff, IRISH_FINANCING[financing] | {key: value}) for value in values]
        for tariff, name in IRISH_SCHEMES.items()
    }


def irish_text_figures() -> list[tuple[str, int | None, int]]:
    """Return (description, our payback year, the paper's) for each case in the paper's text."""
    return [
        (
            f"{IRISH_SCHEMES[f'lamonaca-{scheme}']}: {case}",
            payback_year(ireland(f"lamonaca-{scheme}", changes)),
            year,
        )
        for case, scheme, changes, year in _IRISH_TEXT
    ]
