"""Maps drawn as plain shapes from bundled outlines, needing no internet or graphics card."""

import gzip
import json
from html import escape

import numpy as np

from solar_core.arrays import Floats, Ints
from solar_core.bundled import DATA_DIR
from solar_core.cache import memoize
from solar_core.profiles import area_names, state_codes
from solar_ui.charts import base
from solar_ui.charts.base import GRID, Spec

# These ColorBrewer scales are colour-blind safe.
_LOSSES, _GAINS = ("#8c510a", "#d8b365", "#f6e8c3"), ("#c7eae5", "#5ab4ac", "#01665e")
_RISING = ("#ffffcc", "#c7e9b4", "#7fcdbb", "#41b6c4", "#2c7fb8", "#253494")


def choropleth(areas: Ints, values: Floats, is_balance: bool) -> Spec:
    """Return a map of states or counties, which are given by FIPS code.

    Values are in dollars, and NaN where not known. A balance gets a diverging scale centred on
    zero, and anything else a sequential one.
    """
    outlines = _outlines()
    is_drawn = np.isin(areas, list(outlines))
    areas, values = areas[is_drawn], values[is_drawn]
    states = sorted({int(area) if area < 100 else int(area) // 1000 for area in areas}) or list(
        state_codes()
    )
    traces = [
        _shapes(states, "No data", base.faded(GRID, 0.25))
        | {"showlegend": bool(np.isnan(values).any())}
    ]
    known = values[np.isfinite(values)]
    if known.size:
        edges, colours = _classes(known, is_balance)
        classes = np.searchsorted(edges, values, side="right")
        for number, colour in enumerate(colours):
            members = np.isfinite(values) & (classes == number)
            if members.any():
                name = " to ".join(
                    dict.fromkeys(map(_dollars, (values[members].min(), values[members].max())))
                )
                traces.append(_shapes(areas[members].tolist(), name, colour))
    centres = np.array([_centre(int(area)) for area in areas]).reshape(-1, 2).T
    text = [
        f"{escape(area_names()[int(area)])}: {_dollars(value)}"
        for area, value in zip(areas, values, strict=True)
    ]
    hover = {
        "type": "scatter",
        "mode": "markers",
        "marker": {"opacity": 0},
        "hoverinfo": "text",
        "showlegend": False,
    }
    traces.append(hover | {"x": centres[0], "y": centres[1], "text": text})
    return base.figure(
        traces,
        {"visible": False},
        {"visible": False, "scaleanchor": "x"},
        430,
        showlegend=True,
        hoverdistance=60,
    )


def _dollars(value: float) -> str:
    return "not published" if np.isnan(value) else f"{'-' * (round(value) < 0)}${abs(value):,.0f}"


def _classes(known: Floats, is_balance: bool) -> tuple[Floats, tuple[str, ...]]:
    if is_balance:
        reach = float(np.percentile(np.abs(known), 95))
        return reach * np.array([-2, -1, 0, 1, 2]) / 3, _LOSSES + _GAINS
    return np.quantile(known, np.arange(1, 6) / 6), _RISING


def _shapes(areas: list[int], name: str, colour: str) -> Spec:
    x, y = np.concatenate([_outlines()[area] for area in areas], axis=1)
    style = {
        "fill": "toself",
        "fillcolor": colour,
        "line": {"color": GRID, "width": 0.5},
        "hoverinfo": "skip",
    }
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name} | style


def _centre(area: int) -> Floats:
    points = _outlines()[area]
    largest = max(np.split(points, np.flatnonzero(np.isnan(points[0])), axis=1), key=np.size)
    return np.asarray((np.nanmin(largest, axis=1) + np.nanmax(largest, axis=1)) / 2)


@memoize(size=1)
def _outlines() -> dict[int, np.ndarray]:
    """Return each area's outline by FIPS code, as rows of x and y with NaN between its rings."""
    areas = json.loads(gzip.decompress((DATA_DIR / "places/outlines.json.gz").read_bytes()))
    gap = [[np.nan], [np.nan]]
    return {
        int(area): np.concatenate(
            [part for ring in rings for part in (ring, gap)], axis=1, dtype=np.float32
        )
        for area, rings in areas.items()
        if rings
    }
