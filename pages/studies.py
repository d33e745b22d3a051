"""Five published studies, computed again beside their own figures."""

import streamlit as st

from solar_ui.page import shell
from solar_ui.views import studies as views

scenario = shell.open_page("Studies")
paper = views.chosen_paper()
with shell.working():
    sentence = paper.verdict()

shell.answer(sentence)
views.picture_and_question(paper)
st.divider()
paper.details(scenario)
shell.close_page()
