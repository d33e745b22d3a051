"""How the numbers are made, and how they compare with the published ones."""

from solar_core import load_preset
from solar_ui import shell
from solar_ui.views import battery_study, equity, payback_studies, sizing
from solar_ui.views.documents import data_sources, manual_page

shell.open_page("Method")
shell.answer("One hourly engine runs five published studies. Here is how, and how close it comes.")
shell.tabs(
    "method",
    {
        "Equations": lambda: manual_page("method"),
        "Glossary": lambda: manual_page("glossary"),
        "Data sources": data_sources,
        "Sizing study": sizing.paper_view,
        "Ireland study": payback_studies.ireland_view,
        "Nevada study": payback_studies.nevada_view,
        "Battery study": lambda: battery_study.findings_view(load_preset("plain")),
        "Equity study": lambda: equity.study_view(load_preset("vaishnav-2015").equity),
    },
)
shell.close_page()
