"""The two payback studies, ours beside theirs."""

from solar_core import words
from solar_core.studies.payback import (
    IRISH_FINANCING,
    IRISH_SCHEMES,
    irish_table,
    irish_text_figures,
    nevada_table,
)
from solar_ui import shell, viewing
from solar_ui.charts import payback_studies as charts
from solar_ui.charts.base import show
from solar_ui.text import record_columns

_NEVADA_TABLES = {
    5: "Table 5: time-of-use prices help a west-facing roof most",
    6: "Table 6: San Jose's later peak takes away most of that advantage",
    8: "Table 8: permanent standard time delays breakeven; daylight time hardly matters",
}
_NEVADA_CASES = {
    ("hoshen-standard", "local"): "standard",
    ("hoshen-tou", "local"): "time-of-use",
    ("hoshen-sjce", "local"): "San Jose",
    ("hoshen-tou", "standard"): "standard time",
    ("hoshen-tou", "daylight"): "daylight time",
}
IRISH_MISSES = (
    "Net metering does not depend on the load, and matches. The other schemes do: the paper's Irish "
    "load and hourly weather are not available, and with our stand-ins less solar power is used at "
    "home, so values are lower. Where the new inverter causes a dip, we count the last crossing, "
    "while the paper appears to count the years spent behind. It does not say how a loan enters its "
    "payback; we count the cash paid."
)
NEVADA_MISSES = (
    "The author's hourly use is not available, and a flat load stands in, so time-of-use figures "
    "differ more than standard ones. San Jose's are far off: its Table 7 repeats Nevada's winter "
    "prices, although the text says they are higher, and we use them as printed."
)


def _year(year: int | None) -> str:
    return str(year or "26+")


def ireland_view() -> None:
    rows = irish_table()
    shell.finding("La Monaca and Ryan (2016), Table 7: ours, with the paper's in brackets")
    names = {"lamonaca-net-metering": ""} | IRISH_SCHEMES
    scheme = viewing.one_of("scheme", "Export scheme", names)
    shown = [row for row in rows if row.tariff == scheme]
    shell.table(
        {
            "System and yearly use": [f"{row.kw:g} kW, {row.annual_kwh:,.0f} kWh" for row in shown],
            "NPV": [
                f"{words.money(r.npv, 'EUR', 6)} ({words.money(r.published_npv, 'EUR', 6)})"
                for r in shown
            ],
            "IRR": [
                f"{words.percent(r.irr, 2)} ({words.percent(r.published_irr, 2)})" for r in shown
            ],
            "Payback year": [
                f"{_year(r.payback_year)} ({_year(r.published_payback_year)})" for r in shown
            ],
        },
        "irish-table-7",
        record_columns(rows),
    )
    shell.caption(IRISH_MISSES)
    financing = viewing.one_of(
        "financing", "Financing in Figure 3", {name: name for name in IRISH_FINANCING}
    )
    shell.side_by_side(lambda: show(charts.grants(financing)), lambda: show(charts.price_growth()))
    shell.side_by_side(lambda: show(charts.feed_in_rate()), lambda: show(charts.one_part_tariff()))
    cases, ours, theirs = zip(*irish_text_figures(), strict=True)
    shell.table(
        {
            "Payback years that the paper's text gives": cases,
            "Ours": map(_year, ours),
            "Paper": map(_year, theirs),
        },
        "irish-text",
    )


def nevada_view() -> None:
    shell.paragraph("Years to break even: ours, with the paper's in brackets.")
    for number, title in _NEVADA_TABLES.items():
        rows = nevada_table(number)
        columns = {
            "Price growth": list(dict.fromkeys(words.percent(row.rate_escalation) for row in rows))
        }
        for row in rows:
            ours = "Never" if row.breakeven_years is None else f"{row.breakeven_years:.1f}"
            name = f"{row.direction.capitalize()}, {_NEVADA_CASES[row.tariff, row.clock]}"
            columns.setdefault(name, []).append(f"{ours} ({row.published_breakeven_years})")
        shell.finding(f"Hoshen (2023), {title}")
        shell.table(columns, f"nevada-table-{number}", record_columns(rows))
    shell.caption(NEVADA_MISSES)
