"""When does a system pay back?"""

import streamlit as st

from solar_core import payback
from solar_core.present import payback_figures
from solar_ui import shell
from solar_ui.assumptions import more_assumptions
from solar_ui.charts.base import show
from solar_ui.charts.payback import cumulative_cash
from solar_ui.views import payback as views
from solar_ui.views import payback_studies as studies

scenario = shell.open_page("Payback")
with shell.working():
    result = payback(scenario)
figures = payback_figures(result)

shell.answer(result.verdict, figures[:4])

inputs, chart = st.columns([1.15, 2], gap="medium")
with inputs, st.container(gap="xsmall"):
    views.home_controls(scenario, result)
with chart:
    show(cumulative_cash(scenario, result))

shell.notes(result.notes)
with st.container():
    views.your_details(scenario, result)
shell.figures(figures[4:])
more_assumptions(
    ["Tariff", "Exports", "Home", "Panels", "Battery", "Costs", "Money", "Loan or lease", "Place"]
)
shell.tabs(
    "payback-details",
    {
        "Bill items": lambda: views.bill_items_view(scenario, result),
        "Bills and energy": lambda: views.bills_view(scenario, result),
        "How sure is it?": lambda: views.certainty_view(scenario, result),
        "Choices": lambda: views.choices_view(scenario),
        "Check a quote": lambda: views.quote_view(scenario),
        "Year by year": lambda: views.years_view(scenario),
        "Ireland study": studies.ireland_view,
        "Nevada study": studies.nevada_view,
    },
)
shell.close_page(result.origins)
