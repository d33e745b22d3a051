"""The palette, layout and trace builders that all charts share, and the function that draws one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from itertools import accumulate
from typing import Any

import numpy as np
import streamlit as st

from solar_core import words
from solar_ui.charts.sending import ReadyFigure
from solar_ui.downloads import report
from solar_ui.page import markup, shell
from solar_ui.page.text import Columns

# The palette follows Okabe and Ito. It is colour-blind safe, and legible in light and dark themes.
SOLAR = "#E69F00"
LOAD = "#2B87C8"
BATTERY = "#009E73"
GRID = "#8A8F98"
EXPORT = "#CC79A7"
LOSS = "#D55E00"

_LEGEND_PX = 44
# The browser applies Streamlit's theme over this template. Plotly's default template would add
# colour scales that no chart uses.
_BARE_TEMPLATE = {"layout": {"colorway": [LOAD, SOLAR, BATTERY]}}

Spec = dict[str, Any]


@dataclass(frozen=True)
class Chart:
    """A Plotly figure with its title, its downloadable data and an optional caption.

    `name` is the element's key and the CSV file's name, so it must be unique on a page.
    """

    name: str
    title: str
    figure: Spec
    data: Columns
    note: str = ""


def show(chart: Chart) -> None:
    """Draw a chart with its title, note and download button, and record it for the report."""
    with st.container(gap="xsmall"):
        title = markup.finding(chart.title)
        st.html(title)
        layout = {"template": _BARE_TEMPLATE} | chart.figure["layout"]
        figure = ReadyFigure(chart.figure | {"layout": layout})
        st.plotly_chart(figure, key=chart.name, config={"displayModeBar": False}, alt=chart.title)
        report.add(title)
        report.add(chart.figure)
        if chart.note:
            shell.caption(chart.note)
        shell.download(chart.name, chart.data, "Download the data (CSV)")


def figure(traces: Iterable[Spec], x: Spec, y: Spec, height: int = 340, **layout: Any) -> Spec:
    """Return a Plotly figure as a dict, in the shared layout with any overrides from `layout`."""
    # Fixed axes let a finger scroll the page instead of zooming the chart.
    fixed = {"fixedrange": True, "automargin": True}
    # Reserve room for typical tick labels, because Plotly redraws the chart if a margin has to
    # grow.
    left = 8 if y.get("visible") is False else 84 if "tickformat" in y else 64
    top = _LEGEND_PX if layout.get("showlegend") else 18
    defaults = {
        "height": height,
        "margin": {"l": left, "r": 22, "t": top, "b": 8 if x.get("visible") is False else 56},
        "xaxis": fixed | x,
        "yaxis": fixed | y,
        "showlegend": False,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "traceorder": "normal",
            "bgcolor": "rgba(0,0,0,0)",
        },
        "font": {"size": 13},
    }
    return {"data": list(traces), "layout": defaults | layout}


def axis(title: str, **options: Any) -> Spec:
    return {"title": {"text": title, "standoff": 8}, **options}


def money_axis(title: str, currency: str, **options: Any) -> Spec:
    return axis(f"{title} ({words.currency_symbol(currency)})", tickformat=",.0f", **options)


def money_hover(currency: str, value: str = "y") -> str:
    """Return a hover template fragment that shows `value` ("x" or "y") in whole currency units."""
    return f"{words.currency_symbol(currency)}%{{{value}:,.0f}}"


def line(
    x: Any,
    y: Any,
    name: str,
    colour: str,
    hover: str,
    width: float = 2.5,
    dash: str = "solid",
    **options: Any,
) -> Spec:
    style = {
        "color": colour,
        "width": width,
        "dash": dash,
        "shape": options.pop("line_shape", "linear"),
    }
    return _trace("scatter", x, y, name, hover) | {"mode": "lines", "line": style} | options


def bars(x: Any, y: Any, name: str, colour: Any, hover: str, **options: Any) -> Spec:
    return _trace("bar", x, y, name, hover) | {"marker": {"color": colour}} | options


def point(
    x: float,
    y: float,
    name: str,
    hover: str,
    colour: str = LOSS,
    label: str = "",
    position: str = "bottom center",
) -> Spec:
    """Return a trace that highlights a single point, with an optional label."""
    marker = {"color": colour, "size": 13, "line": {"color": "white", "width": 2}}
    shown = {"mode": "markers+text", "marker": marker, "hoverinfo": "all"}
    return (
        _trace("scatter", [x], [y], name, hover)
        | texts([x], [y], [label], position, colour)
        | shown
    )


def band(x: Any, low: Any, high: Any, name: str, colour: str, opacity: float = 0.22) -> list[Spec]:
    """Return the two traces that shade the area between `low` and `high`."""
    edge = {"type": "scatter", "x": x, "mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
    fill = {"fill": "tonexty", "fillcolor": faded(colour, opacity), "name": name}
    return [edge | {"y": low, "showlegend": False}, edge | {"y": high} | fill]


def end_labels(x: float, ends: Mapping[str, tuple[float, str]], span: float) -> Spec:
    """Return a trace that names lines at their right ends, spaced so that labels do not overlap.

    `ends` maps each name to its line's last y value and colour. `span` is the extent of the y axis.
    """
    names = sorted(ends, key=lambda name: ends[name][0])
    heights = accumulate(
        (ends[name][0] + 0.015 * span for name in names),
        lambda lower, y: max(y, lower + 0.07 * span),
    )
    return texts([x] * len(names), heights, names, "top left", [ends[name][1] for name in names])


def rows_of_bars(
    names: Sequence[str], traces: Iterable[Spec], x: Spec, row_height: int = 46, **layout: Any
) -> Spec:
    """Return a figure of horizontal bars, each under its name so that long names fit a phone."""
    rows = list(range(len(names)))
    style = {"orientation": "h", "y": rows, "customdata": list(map(escape, names)), "width": 0.46}
    placed: list[Spec] = [trace | style | {"x": trace["y"]} for trace in traces]
    if layout.get("barmode") == "group":  # grouped bars share the space of one bar
        width = 0.52 / len(placed)
        placed = [
            each | {"width": width, "offset": n * width - 0.26} for n, each in enumerate(placed)
        ]
    left = x["range"][0] if "range" in x else min(0, *(min(trace["x"]) for trace in placed))
    labels = texts(
        [left] * len(rows),
        [row - 0.42 for row in rows],
        (f" {name}" for name in names),
        "middle right",
    )
    y = {"visible": False, "range": [len(names) - 0.6, -0.75]}
    return figure(
        [*placed, labels], x, y, 90 + row_height * len(names), **{"barmode": "relative"} | layout
    )


def texts(
    x: Any,
    y: Any,
    lines: Iterable[str],
    position: str | list[str],
    colour: str | list[str] | None = None,
) -> Spec:
    """Return text labels as a trace, which Plotly draws much faster than annotations."""
    font = {"size": 13} | ({"color": colour} if colour else {})
    # SVG trims ordinary leading and trailing spaces, which callers use to keep a label off its
    # line.
    spaced = [escape(line).replace(" ", "\N{NO-BREAK SPACE}") for line in lines]
    shown = {"text": spaced, "textposition": position, "textfont": font}
    quiet = {"hoverinfo": "skip", "showlegend": False, "cliponaxis": False}
    return {"type": "scatter", "mode": "text", "x": list(x), "y": list(y)} | shown | quiet


def upright(x: float, colour: str = GRID, top: float = 1.0) -> Spec:
    """Return a dotted vertical line at `x` that rises to `top`, a fraction of the plot's height."""
    style = {"color": colour, "width": 1.2, "dash": "dot"}
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": top, "yref": "paper", "line": style}


def below(x: float, highest: float) -> str:
    """Return a label position below a point, on whichever side of `x` has room for it."""
    return "bottom left" if x > 0.6 * highest else "bottom right"


def faded(colour: str, opacity: float) -> str:
    """Return a hex colour as an rgba colour of the given opacity."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def _trace(kind: str, x: Any, y: Any, name: str, hover: str) -> Spec:
    x, y = (np.asarray(values).tolist() if len(values) < 40 else values for values in (x, y))
    text = escape(name).replace("%{", "% {")
    return {
        "type": kind,
        "x": x,
        "y": y,
        "name": text,
        "hovertemplate": f"{text}<br>{hover}<extra></extra>",
    }
