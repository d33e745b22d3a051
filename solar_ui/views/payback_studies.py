"""The two payback studies, ours beside theirs."""

from collections.abc import Sequence

from solar_core import words
from solar_core.studies.payback import (
    IRISH_FINANCING,
    IRISH_SCHEMES,
    IrishRow,
    irish_table,
    irish_text_figures,
    nevada_bills,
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
    "home, so values are lower."
)
IRISH_PRINTED_SHARE = (
    "Here part of the use is moved into sunny hours, until the first year's share used at home is "
    "that of the paper's Table 4. The rest is computed as before. The figures below keep the "
    "stand-in load. Where the new inverter causes a dip, we count the last crossing, while the "
    "paper appears to count the years spent behind. It does not say how a loan enters its payback; "
    "we count the cash paid."
)
NEVADA_MISSES = (
    "The author's hourly use is not available. His yearly total is spread evenly over the months, "
    "with a typical home's hours and the summer peak use that one of his bills implies. For San Jose, "
    "his Table 7 repeats Nevada's winter prices, although the text says that they are higher. We show "
    "them as printed, and with San Jose's summer prices all year, which is our assumption."
)
NEVADA_BILLS = (
    "Our stand-in uses too little in the summer peak. The last column moves use into those hours "
    "until one bill, marked as given, is the paper's. The others then follow, except under "
    "permanent standard time, which moves the peak to an hour that this bill says little about."
)


def _year(year: int | None) -> str:
    return str(year or "26+")


def _irish_table(rows: Sequence[IrishRow], scheme: str, name: str) -> None:
    shown = [row for row in rows if row.tariff == scheme]
    shell.table(
        {
            "System and yearly use": [f"{row.kw:g} kW, {row.annual_kwh:,.0f} kWh" for row in shown],
            "Used at home": [
                f"{words.percent(r.self_consumption)} "
                f"({words.percent(r.published_self_consumption)})"
                for r in shown
            ],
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
        name,
        record_columns(rows),
    )


def ireland_view() -> None:
    shell.finding("La Monaca and Ryan (2016), Table 7: ours, with the paper's in brackets")
    names = {"lamonaca-net-metering": ""} | IRISH_SCHEMES
    scheme = viewing.one_of("scheme", "Export scheme", names)
    _irish_table(irish_table(), scheme, "irish-table-7")
    shell.caption(IRISH_MISSES)
    shell.finding("With the paper's share of solar power used at home, every scheme agrees")
    _irish_table(irish_table(at_printed_share=True), scheme, "irish-table-7-printed-share")
    shell.caption(IRISH_PRINTED_SHARE)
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
            if row.summer_prices_all_year:
                name += " at summer prices"
            columns.setdefault(name, []).append(f"{ours} ({row.published_breakeven_years})")
        shell.finding(f"Hoshen (2023), {title}")
        shell.table(columns, f"nevada-table-{number}", record_columns(rows))
    shell.caption(NEVADA_MISSES)
    _nevada_bills()


def _nevada_bills() -> None:
    rows = nevada_bills()
    shell.finding("Hoshen (2023), Figures 2 and 4: time-of-use bills turn on summer afternoons")
    shell.table(
        {
            "First-year bill with solar": [
                f"{r.kw:g} kW {r.direction}, {_NEVADA_CASES[r.tariff, r.clock]}" for r in rows
            ],
            "Paper": [words.money(r.published_bill, "USD", 6) for r in rows],
            "Ours": [words.money(r.bill, "USD", 6) for r in rows],
            "Ours, with his peak use": [
                "Given"
                if r.sets_the_peak_use
                else words.money(r.bill_at_implied_peak_use, "USD", 6)
                for r in rows
            ],
        },
        "nevada-bills",
        record_columns(rows),
    )
    shell.caption(NEVADA_BILLS)
