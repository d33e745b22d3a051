"""When does this system pay back, and is there a better one?"""

import streamlit as st

from solar_core import advise, payback
from solar_core.present import payback_figures
from solar_core.studies.payback import needs_an_offer
from solar_ui.charts.advice import value_of_an_offer
from solar_ui.charts.base import show
from solar_ui.charts.payback import cumulative_cash
from solar_ui.inputs.assumptions import more_assumptions
from solar_ui.page import pacing, shell
from solar_ui.views import payback as views
from solar_ui.views.advice import choices_view, recommendation

scenario = shell.open_page("Payback")
with shell.working():
    result = payback(scenario)
is_priced = not needs_an_offer(scenario)

shell.answer(result.verdict, payback_figures(result)[:4] if is_priced else ())
advice_line = st.container()

inputs, chart = st.columns([1.15, 2], gap="medium")
with inputs, st.container(gap="xsmall"):
    views.home_controls(scenario, result)
with chart:
    show(cumulative_cash(scenario, result) if is_priced else value_of_an_offer(scenario))
pacing.let_the_answer_draw()

# The advice is computed after the chart is drawn, so that the chart does not wait for the search.
advice = advise(scenario)
with advice_line:
    recommendation(scenario, advice, result.npv if is_priced else None)
choices_view(scenario, advice)

shell.notes(views.notes_of(scenario, result, advice))
with st.container():
    views.your_details(scenario, result)
more_assumptions(
    [
        "Tariff",
        "Today's plan",
        "Exports",
        "Home",
        "Panels",
        "Battery",
        "Costs",
        "Money",
        "Loan or lease",
        "Adviser",
        "Place",
    ]
)
shell.tabs(
    "payback-details",
    {
        "Your bill": lambda: views.bills_view(scenario, result),
        "A typical day": lambda: views.days_view(scenario),
        "How sure is it?": lambda: views.certainty_view(scenario, result),
        "Quotes": lambda: views.offers_view(scenario, advice),
    },
    sections={"Your bill": views.BILL_SECTIONS, "Quotes": views.QUOTE_SECTIONS},
)
shell.close_page(result.origins)
