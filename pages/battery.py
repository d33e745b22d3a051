"""What is a home battery worth to its owner, and to the grid?"""

import streamlit as st

from solar_core.present import battery_figures
from solar_core.studies.battery import own_tariff
from solar_ui import shell
from solar_ui.assumptions import more_assumptions
from solar_ui.charts.base import show
from solar_ui.charts.battery import ways_of_running
from solar_ui.views import battery as views
from solar_ui.views import battery_study as study

scenario = shell.open_page("Battery")
with shell.working():
    own = own_tariff(scenario)

shell.answer(own.verdict, battery_figures(own))

inputs, chart = st.columns([1.15, 2], gap="medium")
with inputs, st.container(gap="xsmall"):
    views.main_controls(scenario, own)
with chart:
    show(ways_of_running(own))

shell.notes(own.notes)
more_assumptions(["Battery", "Tariff", "Exports", "Market", "Home", "Panels", "Place"])
shell.tabs(
    "battery-details",
    {
        "What other rules would do": lambda: study.own_home_view(scenario),
        "A day in your home": lambda: views.day_view(scenario),
        "The study": lambda: study.study_view(scenario),
    },
    sections={"The study": study.SECTIONS},
)
shell.close_page(own.origins)
