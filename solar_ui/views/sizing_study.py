"""Comello and Reichelstein (2016) on the Studies page."""

import streamlit as st

from solar_core import words
from solar_core.scenario import Scenario, presets
from solar_core.studies.sizing import hourly_and_averaged, paper_rows, sizing
from solar_ui.charts import base, published
from solar_ui.charts.base import show
from solar_ui.inputs import viewing
from solar_ui.page import shell, state
from solar_ui.page.text import record_columns

PRESET = "comello-los-angeles-mid"
CASE = {"tariff.export_share_of_lcoe": 0.85}
PARTS = {"tables": "The paper's tables", "averaged-days": "Averaged days"}
_CITIES = {"los-angeles": "Los Angeles", "las-vegas": "Las Vegas", "honolulu": "Honolulu"}
_HOUSES = {"large": "Large house", "mid": "Mid-size house", "small": "Small house"}
_MEASURES = {"size": "Best size", "value": "Net value"}
_PRICES = {"85% of LCOE": "85% of cost", "LCOE": "Solar's cost", "retail": "Retail"}


def verdict() -> str:
    """Return the study's headline, which compares our Los Angeles sizes with the paper's."""
    rows = {row.export_price: row for row in paper_rows() if row.preset == PRESET}
    full, cut = rows["LCOE"], rows["85% of LCOE"]
    return (
        f"When exports earn 85% of what solar costs, the best system in Los Angeles shrinks from "
        f"{full.k_star_kw:.2f} to {cut.k_star_kw:.2f} kW; the paper finds "
        f"{full.published_k_star_kw:.2f} and {cut.published_k_star_kw:.2f} kW."
    )


def in_dashboard(_: Scenario) -> str:
    return "It shows the same sizes, to one decimal place, with exports at 85% of what solar costs."


def picture() -> None:
    """Draw the lead chart, which compares our sizes or net values with the paper's for one city."""
    with st.container(horizontal=True):
        city = viewing.one_of("city", "City", _CITIES)
        is_size = viewing.one_of("figure", "Show", _MEASURES) == "size"
    pairs = {
        (row.preset, row.export_price): (row.k_star_kw, row.published_k_star_kw)
        if is_size
        else (row.npv, row.published_npv)
        for row in paper_rows()
    }
    series = {
        house: [
            published.Pair(label, *pairs[f"comello-{city}-{size}", price])
            for price, label in _PRICES.items()
        ]
        for size, house in _HOUSES.items()
    }
    if is_size:
        finding = "size holds until exports earn less than solar costs"
        y = base.axis("Best size, k* (kW)", rangemode="tozero")
    else:
        finding = "value falls with every cut in the export price"
        y = base.money_axis("Net value, NPV", "USD", rangemode="tozero")
    x = base.axis("Export price, OT", type="category")
    note = "Lines are ours; diamonds are the paper's Tables 1-3. Solar's cost is its LCOE."
    show(published.lines("sizing-paper", f"{_CITIES[city]}: {finding}", series, x, y, note))


def details(scenario: Scenario) -> None:
    """Draw the paper's tables, or the comparison of hourly data with averaged days."""
    if viewing.section("More of the sizing study", PARTS, state.PART) == "tables":
        _tables()
    else:
        _averaged_days(scenario)


def _averaged_days(scenario: Scenario) -> None:
    results = [sizing(version) for version in hourly_and_averaged(scenario)]
    shell.finding("Averaged days hide cloudy hours, so more solar power seems to be used at home")
    shell.table(
        {
            "Your scenario, computed over": [
                "All 8,760 hours",
                "Two averaged days, as in the paper",
            ],
            "Best size": [words.kilowatts(r.k_star_kw) for r in results],
            "Net value": [words.money(r.npv, r.currency) for r in results],
            "Used at home": [words.percent(r.self_consumption) for r in results],
        },
        "averaged-days",
    )
    if scenario.pv.shape is not None:
        shell.caption(
            "The paper gives no hours, so both rows use a modelled home and panels with its "
            "yearly totals."
        )


def _tables() -> None:
    rows = paper_rows()
    shell.finding("All 27 cases of the paper's Tables 1-3")
    homes = [presets()[row.preset].name.removeprefix("Sizing study: ") for row in rows]
    shell.table(
        {
            "Home": homes,
            "Export price": [row.export_price for row in rows],
            "Size, ours": [f"{row.k_star_kw:.2f} kW" for row in rows],
            "Size, paper": [f"{row.published_k_star_kw:.2f} kW" for row in rows],
            "NPV, ours": [words.money(row.npv, "USD", 6) for row in rows],
            "NPV, paper": [words.money(row.published_npv, "USD", 6) for row in rows],
            "Margin, ours": [words.percent(row.profit_margin) for row in rows],
            "Margin, paper": [words.percent(row.published_profit_margin) for row in rows],
        },
        "sizing-study",
        record_columns(rows),
    )
    shell.caption(
        "Ours are computed from the paper's inputs. It searches in steps of 0.25 kW and rounds its "
        "prices. Its mid-size Las Vegas load implies 5.99 kW, not 5.59, and its large Honolulu "
        "house has winter output an hour late."
    )
