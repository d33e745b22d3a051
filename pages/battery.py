"""What is a home battery worth to its owner, and to the grid?"""

import streamlit as st

from solar_core.present import battery_figures
from solar_ui import shell
from solar_ui.assumptions import more_assumptions
from solar_ui.charts.base import show
from solar_ui.charts.battery import ladder
from solar_ui.views import battery as views

scenario = shell.open_page("Battery")
result = views.dispatched(scenario)

shell.answer(result.verdict, battery_figures(result))

inputs, chart = st.columns([1.15, 2], gap="medium")
with inputs, st.container(gap="xsmall"):
    views.main_controls(scenario, result)
with chart:
    show(ladder(scenario))

shell.notes(result.notes)
more_assumptions(["Battery", "Market", "Home", "Panels", "Place"])
shell.tabs(
    "battery-details",
    {
        "Does it pay?": lambda: views.designs_view(scenario, result),
        "Size": lambda: views.size_view(scenario),
        "Hour by hour": lambda: views.days_view(scenario),
        "Peaks and carbon": lambda: views.peaks_view(scenario),
        "Over the years": lambda: views.years_view(scenario),
        "The study": lambda: views.study_view(scenario),
    },
)
shell.close_page(result.origins)
