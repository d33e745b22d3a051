"""Five short exercises for a room, one for each study."""

from urllib.parse import urlencode

import streamlit as st

from solar_core.present import EXERCISES
from solar_core.scenario import to_query
from solar_ui.charts.base import show
from solar_ui.charts.primer import a_week
from solar_ui.page import shell, state
from solar_ui.views.documents import manual_page


def exercises() -> None:
    with shell.working():
        week = a_week(scenario)
    show(week)
    for number, exercise in enumerate(EXERCISES, 1):
        with st.container(border=True, gap="xsmall"):
            shell.finding(f"{number}. {exercise.question}")
            shell.paragraph(exercise.steps)
            query = to_query(exercise.scenario) | (
                {state.VIEW: exercise.view} if exercise.view else {}
            )
            with st.container(horizontal=True, vertical_alignment="center"):
                st.link_button(f"Open exercise {number}", f"{exercise.page}?{urlencode(query)}")
                is_shown = st.toggle(f"Show answer {number}")
            if is_shown:
                with st.spinner("Working it out"):
                    shell.paragraph(exercise.solve(exercise.scenario))


scenario = shell.open_page("Workshop")
shell.answer("Five questions, ten minutes each. Guess first, then move a slider.")
shell.tabs(
    "workshop", {"Exercises": exercises, "Facilitator's guide": lambda: manual_page("facilitator")}
)
shell.close_page()
