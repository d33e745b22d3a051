"""How the numbers are made."""

from solar_ui.charts.base import show
from solar_ui.charts.primer import a_week
from solar_ui.page import shell
from solar_ui.views.documents import data_sources, manual_page


def equations() -> None:
    with shell.working():
        week = a_week(scenario)
    show(week)
    manual_page("method")


scenario = shell.open_page("Method")
shell.answer("One engine balances and prices every hour of your year. Here is how.")
shell.link_to("Studies", "See how close it comes to five published studies")
shell.tabs(
    "method",
    {
        "Equations": equations,
        "The policy model": lambda: manual_page("policy"),
        "Glossary": lambda: manual_page("glossary"),
        "Data sources": data_sources,
    },
)
shell.close_page()
