"""The battery study's designs on the Battery page: for the scenario's home, and for a fleet."""

from functools import partial

import streamlit as st

from solar_core import BatteryResult, words
from solar_core.home import grid_caveat
from solar_core.scenario import AVOIDED_COSTS, Scenario
from solar_core.studies.battery import (
    DESIGN_NAMES,
    Progress,
    findings,
    ladder_values,
    summarise,
    with_own_home,
    year_sweep,
)
from solar_ui import controls, shell, viewing
from solar_ui.charts import battery_study as charts
from solar_ui.charts.base import show

STUDY_MISSES = (
    "The paper's 1,800 homes and its prices are not public, so findings are compared, not digits. Our "
    "peak hours come from the homes' own load, which a home battery serves better than the bulk "
    "system's, and our markets are other years and places."
)
# By the names that links use.
SECTIONS = {
    "does-it-pay": "Does it pay?",
    "size": "Size",
    "hour-by-hour": "Hour by hour",
    "peaks-and-carbon": "Peaks and carbon",
    "over-the-years": "Over the years",
    "the-study": "Beside the paper",
}


def own_home_view(scenario: Scenario) -> None:
    own = with_own_home(scenario)
    show(charts.ladder(own))
    designs_table(own, summarise(own))


def study_view(scenario: Scenario) -> None:
    with shell.working("Homes") as report:
        result = summarise(scenario, Progress(report))
    shell.finding(result.verdict)
    shell.side_by_side(lambda: _home_controls(scenario), lambda: _price_controls(scenario, result))
    shell.notes(result.notes)
    section = viewing.section("Show", SECTIONS)
    if section == "does-it-pay":
        show(charts.ladder(scenario))
        designs_table(scenario, result)
    else:
        views = size_view, days_view, peaks_view, years_view, findings_view
        dict(zip(list(SECTIONS)[1:], views, strict=True))[section](scenario)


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


def designs_table(scenario: Scenario, result: BatteryResult) -> None:
    rungs, currency, life = ladder_values(scenario), result.currency, scenario.battery.life_years
    columns = {
        "A year, per kWh of storage": [
            f"{number}. {name}" for number, name in DESIGN_NAMES.items()
        ],
        "Owner's savings": [words.money(value, currency) for value in rungs.bill_savings],
        "Energy value": [words.money(value, currency) for value in rungs.energy_value],
        "Peak value": [words.money(value, currency) for value in rungs.peak_value],
    }
    if currency == scenario.currency.code:
        price = words.money(scenario.battery.price_per_kwh, currency, 5)
        count = int((rungs.payback_years <= life).sum())
        shell.finding(
            f"At {price} per kWh, the battery repays its price within its {life}-year life under "
            f"{count or 'none'} of the eight designs"
        )
        columns["Repays its price in"] = [words.years(years) for years in rungs.payback_years]
    else:
        shell.finding("The eight designs, in US dollars")
    shell.table(columns, "battery-designs")
    shell.caption(
        f"These are the study's tariffs, not yours. {grid_caveat(scenario)} For "
        f"{words.kilowatts(result.pv_kw)} of solar and {result.battery_kwh:.1f} kWh of storage. "
        f"Design 1 buys at {words.cents(result.retail_rate, currency)} and sells at "
        f"{words.cents(result.export_rate, currency)}. The others know every price in advance, so they "
        "are upper limits."
    )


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
    found = findings(scenario)
    shell.finding(
        f"{sum(f.agrees for f in found)} of {len(found)} findings agree with Forrester, Barbose "
        f"and Miller (2022)"
    )
    shell.table(
        {
            "With this scenario": [finding.name for finding in found],
            "Ours": [finding.ours for finding in found],
            "Paper": [finding.paper for finding in found],
            "Agrees?": ["Yes" if finding.agrees else "No" for finding in found],
        },
        "battery-study",
    )
    shell.caption(STUDY_MISSES)
