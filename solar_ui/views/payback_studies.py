"""La Monaca and Ryan (2016) and Hoshen (2023) on the Studies page."""

from collections.abc import Sequence

import streamlit as st

from solar_core import payback, words
from solar_core.scenario import Scenario
from solar_core.studies.payback import (
    IRISH_FINANCING,
    IRISH_SCHEMES,
    IrishRow,
    irish_table,
    irish_text_figures,
    nevada_bills,
    nevada_table,
)
from solar_ui.charts import base, published
from solar_ui.charts import payback_studies as charts
from solar_ui.charts.base import show
from solar_ui.inputs import viewing
from solar_ui.page import shell
from solar_ui.page.text import record_columns

# This is the headline's west roof, with its first-year output from Hoshen's Table 2.
NEVADA_CASE = {"pv.azimuth": 270, "pv.annual_kwh": 5491}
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
# The lead chart's plans, keyed by their names in URLs. Each has a label and (the paper's table,
# tariff, clock, whether summer prices apply all year).
_NEVADA_PLANS = {
    "time-of-use": ("Time-of-use prices", (5, "hoshen-tou", "local", False)),
    "standard": ("The standard, flat plan", (5, "hoshen-standard", "local", False)),
    "san-jose": ("San Jose's prices as printed", (6, "hoshen-sjce", "local", False)),
    "san-jose-summer": ("San Jose's summer prices all year", (6, "hoshen-sjce", "local", True)),
    "standard-time": ("Time-of-use, permanent standard time", (8, "hoshen-tou", "standard", False)),
    "daylight-time": ("Time-of-use, permanent daylight time", (8, "hoshen-tou", "daylight", False)),
}
_IRISH_USES = {"3100": "3,100 kWh", "5300": "5,300 kWh", "8100": "8,100 kWh"}
_IRISH_SHARES = {"paper": "The paper's share", "stand-in": "Our stand-in's"}
IRISH_MISSES = (
    "Net metering does not depend on the load, and matches. The other schemes do: the paper's Irish "
    "load and hourly weather are not available, and with our stand-ins less solar power is used at "
    "home, so values are lower."
)
IRISH_PRINTED_SHARE = (
    "Here part of the use is moved into sunny hours, until the first year's share used at home is "
    "that of the paper's Table 4. The rest is computed as before."
)
IRISH_FIGURES = (
    "Figures 3 to 6 keep the stand-in load. Where the new inverter causes a dip, we count the last crossing, while the "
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


def _irish_base_case() -> dict[str, IrishRow]:
    """Return each export scheme's row for 3 kW and 5,300 kWh, at the paper's self-consumption."""
    return {
        row.tariff: row
        for row in irish_table(at_printed_share=True)
        if (row.kw, row.annual_kwh) == (3, 5300)
    }


def ireland_verdict() -> str:
    rows = _irish_base_case()
    paid, unpaid = rows["lamonaca-net-metering"], rows["lamonaca-none"]
    return (
        "With as much solar used at home as in the paper, 3 kW in Dublin pays back in year "
        f"{_year(paid.payback_year)} under net metering and {_year(unpaid.payback_year)} with "
        "nothing for exports; the paper finds "
        f"{_year(paid.published_payback_year)} and {_year(unpaid.published_payback_year)}."
    )


def ireland_in_dashboard(linked: Scenario) -> str:
    """Say why the Payback page's payback time is not that of the headline."""
    here, there = _irish_base_case()["lamonaca-none"], payback(linked)
    return (
        f"With nothing for exports it shows {words.years(there.payback_years)}, not year "
        f"{_year(here.payback_year)}, because its stand-in home uses "
        f"{words.percent(there.used_directly_kwh / there.generation_kwh)} of the solar power and "
        f"the paper's uses {words.percent(here.published_self_consumption)}."
    )


def ireland_picture() -> None:
    """Draw the lead chart, which compares our net values with La Monaca and Ryan's Table 7."""
    with st.container(horizontal=True):
        use = viewing.one_of("use", "Yearly use", _IRISH_USES, default="5300")
        is_printed = viewing.one_of("share", "Solar used at home", _IRISH_SHARES) == "paper"
    rows = [row for row in irish_table(at_printed_share=is_printed) if row.annual_kwh == int(use)]
    series = {
        name: [published.Pair(r.kw, r.npv, r.published_npv) for r in rows if r.tariff == scheme]
        for scheme, name in IRISH_SCHEMES.items()
    }
    miss = words.money(max(abs(row.npv - row.published_npv) for row in rows), "EUR", 6)
    title = f"Net metering is worth most, and our values are within {miss} of the paper's"
    x = base.axis("System size (kW)", tickvals=sorted({row.kw for row in rows}))
    y = base.money_axis("Net value, NPV", "EUR", zeroline=True, zerolinecolor=base.GRID)
    note = (
        "Lines are ours; diamonds are the paper's Table 7. Its hourly load is not public, so "
        + (
            "ours is reshaped to the share of solar power used at home that its Table 4 gives."
            if is_printed
            else "ours is a stand-in, which uses less of the solar power at home."
        )
    )
    show(published.lines("ireland-paper", title, series, x, y, note, charts.COLOURS.values()))


def ireland_view() -> None:
    """Draw our versions of La Monaca and Ryan's Figures 3 to 6 and Table 7."""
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
    shell.caption(IRISH_FIGURES)
    shell.finding("Table 7 on our stand-in load, with the paper's figures in brackets")
    names = {"lamonaca-net-metering": ""} | IRISH_SCHEMES
    scheme = viewing.one_of("scheme", "Export scheme", names)
    _irish_table(irish_table(), scheme, "irish-table-7")
    shell.caption(IRISH_MISSES)
    shell.finding("With the paper's share of solar power used at home, every scheme agrees")
    _irish_table(irish_table(at_printed_share=True), scheme, "irish-table-7-printed-share")
    shell.caption(IRISH_PRINTED_SHARE)


def nevada_verdict() -> str:
    rows = {
        row.tariff: row
        for row in nevada_table(5)
        if (row.direction, row.rate_escalation) == ("west", 0.05)
    }
    timed, flat = rows["hoshen-tou"], rows["hoshen-standard"]
    return (
        f"A west roof in Nevada breaks even in {words.years(timed.breakeven_years)} on time-of-use "
        f"prices and {words.years(flat.breakeven_years)} on flat ones, if prices grow 5% a year; the "
        f"paper finds {timed.published_breakeven_years} and {flat.published_breakeven_years}."
    )


def nevada_in_dashboard(linked: Scenario) -> str:
    """Say which of the headline's breakeven times the Payback page shows, and why not the other."""
    flat, timed = payback(linked), payback(linked.with_values({"tariff.id": "hoshen-tou"}))
    return (
        f"It shows the same {words.years(flat.breakeven_years)} on flat prices. On time-of-use prices "
        f"it shows {words.years(timed.breakeven_years)}, because its home uses power evenly through "
        "the day, while the one here is fitted to the author's bill."
    )


def nevada_picture() -> None:
    """Draw the lead chart, which compares our breakeven times with Hoshen's for the chosen plan."""
    names = {slug: name for slug, (name, _) in _NEVADA_PLANS.items()}
    name, (table, *case) = _NEVADA_PLANS[viewing.one_of("plan", "Plan", names, as_list=True)]
    series: dict[str, list[published.Pair]] = {}
    for row in nevada_table(table):
        if [row.tariff, row.clock, row.summer_prices_all_year] == case:
            growth = round(100 * row.rate_escalation)
            pair = published.Pair(growth, row.breakeven_years, row.published_breakeven_years)
            series.setdefault(f"Facing {row.direction}", []).append(pair)
    pairs = [pair for line in series.values() for pair in line]
    miss = max(abs(pair.ours - pair.paper) for pair in pairs if pair.ours is not None)
    title = f"{name}: our breakevens are within {miss:.1f} years of the paper's"
    x = base.axis("Yearly growth of retail prices (%)", tickvals=sorted({p.x for p in pairs}))
    y = base.axis("Breakeven (years)")
    note = (
        f"Lines are ours; diamonds are the paper's Table {table}. The author's hourly use is not "
        "public, so ours is a stand-in, fitted to one of his bills."
    )
    show(published.lines("nevada-paper", title, series, x, y, note))


def nevada_view() -> None:
    """Draw our versions of Hoshen's Tables 5, 6 and 8, and of his first-year bills."""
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
        shell.finding(title)
        shell.table(columns, f"nevada-table-{number}", record_columns(rows))
    shell.caption(NEVADA_MISSES)
    _nevada_bills()


def _nevada_bills() -> None:
    rows = nevada_bills()
    shell.finding("Figures 2 and 4: time-of-use bills turn on summer afternoons")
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
