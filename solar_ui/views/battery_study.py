"""Forrester, Barbose and Miller (2022) on the Studies page."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from solar_core import BatteryResult, words
from solar_core.scenario import AVOIDED_COSTS, Scenario, load_preset
from solar_core.studies.battery import Progress, findings, own_tariff, summarise, year_sweep
from solar_core.studies.sizing import retail_rate
from solar_ui.charts import base, published
from solar_ui.charts import battery_study as charts
from solar_ui.charts.base import show
from solar_ui.inputs import controls, viewing
from solar_ui.inputs.assumptions import more_assumptions
from solar_ui.page import shell, state
from solar_ui.views.battery import designs_view

# The `plain` preset has the paper's battery and system sizes.
PRESET = "plain"
STUDY_MISSES = (
    "The paper's 1,800 homes and its prices are not public, so findings are compared, not digits. Our "
    "peak hours come from the homes' own load, which a home battery serves better than the bulk "
    "system's, and our markets are other years and places."
)
# The keys are the names that appear in URLs.
PARTS = {
    "does-it-pay": "Does it pay?",
    "size": "Size",
    "hour-by-hour": "Hour by hour",
    "peaks-and-carbon": "Peaks and carbon",
    "over-the-years": "Over the years",
    "beside-the-paper": "Beside the paper",
}


def verdict() -> str:
    """Return the study's headline, computed with the paper's battery and sizes."""
    return summarise(load_preset(PRESET)).verdict


def in_dashboard(linked: Scenario) -> str:
    """Say why the Battery page's savings per kWh of storage are not those of the headline."""
    study, own = summarise(linked), own_tariff(linked)
    there, here = (
        words.money(per_kwh, "USD")
        for per_kwh in (own.bill_savings / own.battery_kwh, study.savings_per_kwh)
    )
    return (
        f"It shows {there} per kWh, not {here}, because it is about one home that buys power at "
        f"{words.cents(retail_rate(linked), 'USD')}. The figures here are for the middle one of "
        f"{study.homes} homes that buy at {words.cents(study.retail_rate, 'USD')}."
    )


def picture() -> None:
    """Draw the lead chart, which compares our values with the paper's ranges."""
    with shell.working():
        found = [finding for finding in findings(load_preset(PRESET)) if finding.is_money]
    rows = {finding.name: (finding.value, *finding.paper_range) for finding in found}
    title = f"{sum(f.agrees for f in found)} of our {len(found)} values are in the paper's range"
    x = base.money_axis("A year, per kWh of storage", "USD")
    note = (
        "Design 1 stores spare solar; design 4 follows hourly prices and may sell. Energy and "
        "peak value go to the grid. Ours is the median of other homes than the paper's, at other "
        "prices. Its “near zero” is drawn as within $3."
    )
    show(published.ranges("battery-paper", title, rows, x, note))


def details(scenario: Scenario) -> None:
    """Draw the controls that rerun the study on the visitor's scenario, and the chosen section."""
    shell.finding("Run the study with other homes, sizes and prices")
    shell.caption(
        "From here down, the battery and the market are your scenario's, and these controls change it."
    )
    with shell.working("Homes") as report:
        result = summarise(scenario, Progress(report))
    shell.side_by_side(lambda: _home_controls(scenario), lambda: _price_controls(scenario, result))
    more_assumptions(["Battery", "Market"])
    shell.paragraph(result.verdict)
    shell.notes(result.notes)
    views: list[Callable[[Scenario], None]] = [
        partial(designs_view, result=result),
        size_view,
        days_view,
        peaks_view,
        years_view,
        findings_view,
    ]
    part = viewing.section("More of the battery study", PARTS, state.PART)
    dict(zip(PARTS, views, strict=True))[part](scenario)


def _home_controls(scenario: Scenario) -> None:
    controls.control("fleet.homes")
    with st.container(gap="xsmall"):
        if scenario.fleet.homes == "fleet":
            controls.slider("fleet.battery_share", 0, 2)
            controls.slider("fleet.pv_share", 0, 1.5)


def _price_controls(scenario: Scenario, result: BatteryResult) -> None:
    controls.slider("market.retail_rate", 0, 0.6, shown=round(result.retail_rate, 3))
    if scenario.market.id == AVOIDED_COSTS:
        controls.slider("market.year", 2026, 2045)
    else:
        controls.slider("market.capacity_cost", 0, 200)


def size_view(scenario: Scenario) -> None:
    shell.side_by_side(*(partial(show, chart) for chart in charts.against_size(scenario)))


def days_view(scenario: Scenario) -> None:
    shell.side_by_side(
        lambda: show(charts.average_day(scenario)), lambda: show(charts.peak_day(scenario))
    )
    first = viewing.day_of_year("week", "Week starting", 181, 358)
    show(charts.week(scenario, first))


def peaks_view(scenario: Scenario) -> None:
    shell.side_by_side(
        lambda: show(charts.capacity_factors(scenario)), lambda: show(charts.co2(scenario))
    )


def years_view(scenario: Scenario) -> None:
    show(charts.over_the_years(scenario))
    sweep, shown = year_sweep(scenario), [0, 9, -1]
    shell.table(
        {
            "Prices": [
                *(str(sweep.years[index]) for index in shown),
                "Paper, Los Angeles 2020",
                "Paper, Los Angeles 2050",
            ],
            "Price variation": [
                *(f"{value:.1f}" for value in sweep.price_variation[shown]),
                "2.7",
                "5.4",
            ],
            "Output in the 40 dearest hours: spare solar": [
                *map(words.percent, sweep.capacity_factor[0, shown]),
                "27%",
                "29%",
            ],
            "Following the market": [
                *map(words.percent, sweep.capacity_factor[1, shown]),
                "50%",
                "60%",
            ],
        },
        "price-years",
    )
    shell.caption(
        "Variation is the standard deviation over the mean. Avoided costs are averages by month "
        "and hour, so they vary less than the paper's hourly prices (its Table 1)."
    )


def findings_view(scenario: Scenario) -> None:
    """Draw the table of the paper's findings beside ours and, if they differ, the scenario's."""
    found, yours = findings(load_preset(PRESET)), findings(scenario)
    shell.finding(
        f"{sum(f.agrees for f in found)} of {len(found)} findings agree with Forrester, Barbose "
        f"and Miller (2022)"
    )
    columns = {
        "Finding": [finding.name for finding in found],
        "Paper": [finding.paper for finding in found],
        "Ours": [finding.ours for finding in found],
        "Agrees?": ["Yes" if finding.agrees else "No" for finding in found],
    }
    if (changed := [finding.ours for finding in yours]) != columns["Ours"]:
        columns["With your scenario"] = changed
    shell.table(columns, "battery-study")
    shell.caption(STUDY_MISSES)
