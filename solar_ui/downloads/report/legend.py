"""A figure's legend as HTML, which wraps on paper."""

from html import escape, unescape
from typing import Any

_DASHES = {"dash": "dashed", "dot": "dotted"}


def legend(figure: dict[str, Any]) -> str:
    """Return the HTML of a Plotly figure's legend, or an empty string if it shows none."""
    if not figure["layout"]["showlegend"]:
        return ""
    entries = "".join(
        f'<li><span style="{escape(_swatch(trace))}"></span>{escape(unescape(trace["name"]))}</li>'
        for trace in figure["data"]
        if trace.get("showlegend", True)
    )
    return f'<ul class="legend">{entries}</ul>'


def _swatch(trace: dict[str, Any]) -> str:
    line = trace.get("line", {})
    if trace["type"] == "bar":
        return f"background:{trace['marker']['color']}"
    if trace.get("mode") == "markers":
        return f"background:{trace['marker']['color']};width:.55em;height:.55em;rotate:45deg"
    if "fillcolor" in trace and line.get("width", 0) < 1:
        return f"background:{trace['fillcolor']}"
    style = _DASHES.get(line.get("dash"), "solid")
    return f"border-top:{max(line['width'], 2)}px {style} {line['color']};width:1.8em;height:0"
