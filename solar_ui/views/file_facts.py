"""What was understood from a file, as a table and a picture."""

from functools import partial
from typing import Any

from solar_core.home import place_at
from solar_core.readers import DataFile, facts_of
from solar_core.scenario import Scenario
from solar_ui.charts.base import show
from solar_ui.charts.data import heat_map
from solar_ui.page import shell

_FACT_NAMES = {
    "import_kwh": "Bought (kWh)",
    "export_kwh": "Exported (kWh)",
    "use_kwh": "Used (kWh)",
    "generation_kwh": "Solar output (kWh)",
    "ghi_kwh_m2": "Sunlight (kWh per m²)",
    "mean_air_c": "Mean air temperature (°C)",
    "dc_kw": "System size (kW)",
    "peak_mw": "Peak (MW)",
    "capacity_kw": "Capacity (kW)",
    "interval_minutes": "Interval (minutes)",
}


def show_facts(file: DataFile, scenario: Scenario, key: str) -> None:
    """Draw a table of what was read from a file, its heat map if it has one, and any warnings."""
    where = place_at(scenario.site)
    facts = facts_of(file, where.calendar, where.weather.location.nominal_offset_h)
    doubts = tuple(question["doubt"] for question in facts.pop("questions"))
    warnings = [text for text in facts.pop("warnings") if not text.startswith(doubts)]
    choices = facts.pop("read_as")
    shown = {
        name: value
        for name, value in (facts | choices | facts).items()
        if name != "kind" and not isinstance(value, dict)
    }
    table = {
        "What was understood": list(map(_fact_name, shown)),
        "Value": list(map(_fact_text, shown.values())),
    }
    chart = heat_map(file, where, key)
    shell.side_by_side(partial(shell.table, table), *([partial(show, chart)] if chart else []))
    shell.notes(warnings)


def _fact_name(name: str) -> str:
    return _FACT_NAMES.get(name, name.replace("_", " ").capitalize().replace("kwh", "kWh"))


def _fact_text(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, float):
        return f"{value:,.1f}" if abs(value) >= 100 else f"{value:.4g}"
    return f"{value:,}" if isinstance(value, int) else str(value).replace("_", " ")
