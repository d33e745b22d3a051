"""When does a system pay back?"""

import streamlit as st

from solar_core import payback
from solar_core.studies.summaries import payback_figures
from solar_ui import controls, shell
from solar_ui.assumptions import more_assumptions
from solar_ui.charts import payback as charts
from solar_ui.charts.base import show

scenario = shell.open_page("Payback")
result = payback(scenario)
figures = payback_figures(result)

shell.answer(result.verdict)
shell.figures(figures[:4])

chart, inputs = st.columns([2.3, 1], gap="medium")
with chart:
    show(charts.cumulative_cash(scenario, result))
with inputs, st.container(gap="xsmall"):
    controls.preset_picker("Place")
    controls.control("load.annual_kwh", shown=round(result.use_kwh))
    controls.slider("pv.kw", 0, 15, 0.1)
    controls.control("cost.per_watt")
    controls.control("tariff.id")

shell.notes(result.notes)
shell.figures(figures[4:])
more_assumptions(["Place", "Home", "Panels", "Tariff", "Exports", "Costs", "Money"])
show(charts.monthly_bills(scenario, result))
shell.close_page(result.origins)
