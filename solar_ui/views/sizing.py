"""The controls and tabs of the Sizing page."""

from typing import Any

import streamlit as st

from solar_core import words
from solar_core.home import home_of, with_chosen_system
from solar_core.present import chosen_in_words, sizing_figures
from solar_core.scenario import Scenario
from solar_core.studies.sizing import SizingResult, sizing
from solar_ui.charts import sizing as charts
from solar_ui.charts.base import show
from solar_ui.inputs import controls, viewing
from solar_ui.page import edits, shell

_WAYS = {
    "tariff.export_rate": "Cents",
    "tariff.export_share_of_retail": "% of retail",
    "tariff.export_share_of_lcoe": "% of LCOE",
}


def export_price_controls(scenario: Scenario, result: SizingResult) -> None:
    """Draw the export price slider, and a selector for its unit.

    Changing the unit keeps the price.
    """
    one = dict(zip(_WAYS, (1.0, result.retail_rate, result.lcoe), strict=True))
    equivalent = {key: result.export_rate / (unit or 1) for key, unit in one.items()}
    follows_retail = home_of(scenario).proposal.tariff.export.share_of_retail is not None
    way = next((key for key in _WAYS if scenario[key] is not None), list(_WAYS)[follows_retail])

    def convert(current: Scenario, key: Any) -> Scenario:
        return current.with_values({key: round(min(max(equivalent[key], 0), 2), 3)})

    if way == "tariff.export_rate":
        highest = charts.highest_export_rate(result)
        controls.slider(way, 0, highest, 0.001, shown=round(result.export_rate, 3))
    else:
        controls.slider(way, 0, 1.5, label="Export price", shown=round(equivalent[way], 2))
    options: dict[str, Any] = {
        "format_func": _WAYS.get,
        "required": True,
        "label_visibility": "collapsed",
        "width": "stretch",
    }
    controls.widget(
        st.segmented_control,
        "export-way",
        way,
        convert,
        "Set the export price in",
        list(_WAYS),
        **options,
    )


def adopt_button(scenario: Scenario, result: SizingResult) -> None:
    """Draw the button that makes the best size the scenario's own, for use on every page."""

    def adopt(current: Scenario) -> Scenario:
        return current.with_values(sizing(current).payback_values)

    is_own = (
        with_chosen_system(scenario) is scenario and abs(scenario.pv.kw - result.k_star_kw) < 1e-6
    )
    label = f"Use {words.kilowatts(result.k_star_kw)} on every page"
    edits.button(label, "adopt-size", adopt, sets="pv.kw", disabled=is_own)


def beside_the_chosen(scenario: Scenario, result: SizingResult) -> None:
    """Say how the best size relates to the system that the other pages show."""
    best = f"{words.kilowatts(result.k_star_kw)} is {words.panels(result.k_star_kw, scenario.advice.panel_watts)}"
    shell.caption(
        f"The other pages show {chosen_in_words(scenario)}. This page keeps its "
        "battery and plan, and tries every size, and not only whole panels"
        + (f": {best}." if result.k_star_kw else ".")
    )


def day_view(scenario: Scenario, result: SizingResult) -> None:
    day = viewing.day_of_year("day", "Day", 104)
    show(charts.a_day(scenario, result, day.timetuple().tm_yday - 1, f"{day.day} {day:%B}"))


def figures_view(result: SizingResult) -> None:
    shell.figures(sizing_figures(result)[4:])
    margin = result.contribution_margin
    shell.table(
        {
            "In the paper's terms": [
                "Size that matches yearly use (threshold)",
                "Gain on each kWh made (contribution margin)",
                "Share of the next kW's output used at home (z-minus)",
                "Retail price in sunny hours over its average (co-variation)",
            ],
            "Here": [
                words.kilowatts(result.k_threshold_kw),
                "None" if margin is None else words.cents(margin, result.currency),
                words.percent(result.marginal_self_consumption),
                f"{result.co_variation:.3f}",
            ],
        },
        "paper-terms",
    )
