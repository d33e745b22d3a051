"""The Overview page: `streamlit run app.py`."""

import streamlit as st

from solar_core import payback, sizing
from solar_core.scenario import to_query
from solar_ui import controls, shell
from solar_ui.charts.base import show
from solar_ui.charts.payback import cumulative_cash
from solar_ui.text import literal

scenario = shell.open_page("Overview")
shell.answer("What is rooftop solar worth?")
st.write("Sunledger follows one home through all 8,760 hours of a year, and prices each of them.")
controls.preset_picker("Place")
controls.slider("pv.kw", 0, 15, 0.1)

for column, (question, verdict, page) in zip(
    st.columns(2, border=True),
    [
        ("When does it pay back?", payback(scenario).verdict, "Payback"),
        ("How large should it be?", sizing(scenario).verdict, "Sizing"),
    ],
    strict=True,
):
    with column:
        shell.finding(question)
        st.write(literal(verdict))
        st.page_link(shell.PAGES[page], label=f"Open {page}", query_params=to_query(scenario))
show(cumulative_cash(scenario, payback(scenario)))
shell.close_page(payback(scenario).origins)
