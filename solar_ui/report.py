"""A page as one self-contained HTML file that prints well, with every assumption behind it."""

from collections.abc import Sequence
from datetime import date
from html import escape
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from solar_core import __version__
from solar_core.describe import FRACTION, PER_KWH
from solar_core.readers import DataFile
from solar_core.scenario import FORMAT_VERSION, KEYS, Key, Scenario, load_preset, presets, to_query
from solar_ui import markup
from solar_ui.units import display_scale, unit_text

# A piece of HTML, or a chart's figure.
Block = str | dict[str, Any]

_PRINT_STYLE = """
body { font: 14px/1.45 system-ui, sans-serif; color: #222; max-width: 700px; margin: 2rem auto; }
h1.answer, .figures, .sheet { margin-bottom: 1rem; }
h2.finding { margin: 1.4rem 0 .3rem; break-after: avoid; }
.chart, tr, .figures { break-inside: avoid; }
.sheet { overflow: visible; }
.sheet table { font-size: 11px; }
.sheet th, .sheet td { padding: .2rem .3rem; white-space: normal; }
.sheet.prose td { overflow-wrap: break-word; max-width: 260px; }
.aside { color: #555; font-size: 12px; overflow-wrap: anywhere; }
.note { border-left: 3px solid #E69F00; padding-left: .6rem; }
@page { margin: 12mm; }
"""
# The report can fetch nothing, wherever it is opened.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data: blob:"
)


def start() -> None:
    st.session_state["report"] = []


def add(block: Block) -> None:
    blocks().append(block)


def blocks() -> list[Block]:
    shown: list[Block] = st.session_state["report"]
    return shown


def to_html(page: str, shown: Sequence[Block], scenario: Scenario) -> str:
    from plotly.offline import get_plotlyjs

    preset = presets()[scenario.preset]
    about = (
        f"Sunledger {__version__}: {page}. {preset.name} ({preset.date}). Made on {date.today()}."
    )
    body = [
        markup.paragraph(about, "aside"),
        *(
            block if isinstance(block, str) else _chart(block, number)
            for number, block in enumerate(shown)
        ),
        markup.finding("All assumptions"),
        markup.table(_assumptions(scenario), is_prose=True),
        markup.paragraph(
            f"To reproduce this, add ?{urlencode(to_query(scenario))} to the page's address "
            f"(scenario format "
            f"{FORMAT_VERSION}). Results are estimates from a model.",
            "aside",
        ),
    ]
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>Sunledger: {escape(page)}</title>'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}"><style>{markup.STYLE}{_PRINT_STYLE}</style>'
        f"<script>{get_plotlyjs()}</script></head><body>{''.join(body)}</body></html>"
    )


def _chart(figure: dict[str, Any], number: int) -> str:
    import plotly.io

    layout = figure["layout"] | {
        "width": 700,
        "template": plotly.io.templates["plotly_white"].layout.to_plotly_json(),
    }
    layout["template"] = {"layout": layout["template"]}
    # The encoder escapes <, > and /, so no text can end the script.
    data = plotly.io.json.to_json_plotly(
        {"data": figure["data"], "layout": layout, "config": {"displayModeBar": False}}
    )
    return f'<div class="chart" id="chart-{number}"></div><script>Plotly.newPlot("chart-{number}", {data})</script>'


def _assumptions(scenario: Scenario) -> dict[str, list[str]]:
    preset, base = presets()[scenario.preset], load_preset(scenario.preset)
    keys = [key for key in KEYS.values() if scenario[key.name] != key.blank]
    return {
        "Input": [f"{key.about.label} ({key.name})" for key in keys],
        "Value": [_value(key, scenario) for key in keys],
        "Source": [
            preset.source_of(key.name)
            if scenario[key.name] == base[key.name]
            else "Entered by the user."
            for key in keys
        ],
    }


def _value(key: Key, scenario: Scenario) -> str:
    value = scenario[key.name]
    if isinstance(value, DataFile):
        return f"The user's file, with SHA-256 {value.digest[:16]}..."
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if key.about.limits:
        space = "" if key.about.unit in (FRACTION, PER_KWH) else " "
        return f"{value * display_scale(key):.10g}{space}{unit_text(key, scenario.currency.code)}"
    return key.about.options().get(value, "") or key.text(value).replace(",", ", ")
