"""Conversion of Plotly's colours, dashes and text for Matplotlib. A pixel becomes one point."""

import re
from html import unescape
from typing import Any

import numpy as np
from matplotlib.axes import Axes

Spec = dict[str, Any]
INK, RULE, GRID_LINE = "#39414b", "#8A8F98", "#e6e8eb"
_DASHES = {"dash": "--", "longdash": "--", "dot": ":", "dashdot": "-."}


def colour(given: Any) -> Any:
    """Convert a Plotly colour, or a list of them, to Matplotlib's form."""
    if not isinstance(given, str):
        return [colour(each) for each in given]
    if given.startswith("rgb"):
        red, green, blue, *opacity = map(float, re.findall(r"[\d.]+", given))
        return (red / 255, green / 255, blue / 255, *opacity)
    return given


def stroke(line: Spec) -> Spec:
    """Convert a Plotly line specification to Matplotlib's keyword arguments."""
    return {
        "color": colour(line.get("color", RULE)),
        "linewidth": line.get("width", 2),
        "linestyle": _DASHES.get(line.get("dash", ""), "-"),
    }


def plain(html: object) -> str:
    """Convert Plotly's HTML text to plain text, keeping its line breaks."""
    text = unescape(re.sub(r"<[^>]*>", "", str(html).replace("<br>", "\n")))
    return re.sub(r"[\x00-\x09\x0b-\x1f]", " ", text)


def each(given: Any, count: int) -> list[Any]:
    """Return one value for each point, from a Plotly property that is a scalar or a sequence."""
    return [given] * count if np.ndim(given) == 0 else list(given)


def label(
    axes: Axes, text: object, at: tuple[float, float], position: str, gap_px: float, **style: Any
) -> None:
    """Draw text `gap_px` away from a point, on the side that `position` names, as in "top left"."""
    if not plain(text).strip() or not np.isfinite(at).all():
        return
    up = ("top" in position) - ("bottom" in position)
    right = ("right" in position) - ("left" in position)
    axes.annotate(
        plain(text),
        at,
        (right * gap_px, up * gap_px),
        textcoords="offset points",
        ha=("center", "left", "right")[right],
        va=("center", "bottom", "top")[up],
        annotation_clip=False,
        zorder=5,
        **style,
    )
