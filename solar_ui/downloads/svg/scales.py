"""Axis scales, which position numbers, categories and dates and label the ticks."""

import re
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from solar_core.arrays import Floats
from solar_ui.downloads.svg.style import GRID_LINE, RULE, Spec, plain

# About this many characters of tick labels fit across a chart before they need rotating.
_CHARACTERS_ACROSS = 125


@dataclass
class Scale:
    """A Matplotlib axis that is configured from a Plotly axis specification."""

    axes: Axes
    direction: Literal["x", "y"]
    spec: Spec
    names: dict[str, int] = field(default_factory=dict)
    is_dated: bool = False

    def place(self, values: Any) -> Floats:
        """Convert numbers, category names or dates to coordinates on this axis."""
        first = next((value for value in values if value is not None), 0)
        is_named = self.spec.get("type") == "category"
        if not is_named and _is_date(first):
            self.is_dated = True
            days = dates.date2num(np.array(values, "datetime64[s]"))  # type: ignore[no-untyped-call]
            return np.asarray(days, float)
        if is_named or isinstance(first, str):
            return np.array([self.names.setdefault(str(v), len(self.names)) for v in values], float)
        return np.asarray(values, float)

    def finish(self) -> None:
        """Set the axis's limits, title, ticks and grid. Call this after all traces are drawn."""
        is_x, spec = self.direction == "x", self.spec
        axis = self.axes.xaxis if is_x else self.axes.yaxis
        self._limit()
        if spec.get("visible") is False:
            axis.set_visible(False)
            return
        title = spec.get("title", "")
        axis.set_label_text(plain(title.get("text", "") if isinstance(title, dict) else title))
        self._tick(axis)
        if spec.get("showgrid", not is_x or not self.axes.yaxis.get_visible()):
            axis.grid(color=GRID_LINE)
        low, high = sorted(axis.get_view_interval())
        if spec.get("zeroline") and low <= 0 <= high:
            (self.axes.axvline if is_x else self.axes.axhline)(0, color=RULE, linewidth=1, zorder=1)

    def _limit(self) -> None:
        spec, name = self.spec, self.direction
        is_log = spec.get("type") == "log"
        if is_log:
            self.axes.set(**{f"{name}scale": "log"})
        low, high = self.axes.get_xlim() if name == "x" else self.axes.get_ylim()
        if "range" in spec:
            ends = self.place(spec["range"]) if self.is_dated else np.array(spec["range"], float)
            low, high = np.where(np.isnan(ends), (low, high), 10**ends if is_log else ends)
        elif spec.get("rangemode") == "tozero":
            low, high = min(low, 0), max(high, 0)
        if spec.get("autorange") == "reversed":
            low, high = high, low
        if low != high:
            self.axes.set(**{f"{name}lim": (low, high)})

    def _tick(self, axis: Axis) -> None:
        spec = self.spec
        if self.is_dated:
            axis.set_major_locator(dates.AutoDateLocator(maxticks=12))  # type: ignore[no-untyped-call]
        elif "dtick" in spec and not self.names:
            axis.set_major_locator(ticker.MultipleLocator(spec["dtick"]))
        elif spec.get("type") != "log":
            is_whole = spec.get("tickformat", "").endswith((".0f", "d"))
            axis.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 5, 10], integer=is_whole))
        axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: self._tick_text(value)))
        if "tickvals" in spec:
            texts = list(map(plain, spec["ticktext"])) if "ticktext" in spec else None
            axis.set_ticks(self.place(spec["tickvals"]), texts)
        elif self.names:
            texts = list(map(plain, self.names))
            axis.set_ticks(range(len(texts)), texts)
            if self.direction == "x" and len(texts) * max(map(len, texts)) > _CHARACTERS_ACROSS:
                axis.set_tick_params(labelrotation=30)
        if spec.get("showticklabels") is False:
            axis.set_major_formatter(ticker.NullFormatter())

    def _tick_text(self, value: float) -> str:
        form = self.spec.get("tickformat", "")
        if self.is_dated:
            when = dates.num2date(value)  # type: ignore[no-untyped-call]
            # Windows has no %-d.
            return str(when.strftime((form or "%-d %b").replace("%-d", str(when.day))))
        if not re.fullmatch(r"\+?,?\.\d[f%]", form):
            form = ",.10g" if abs(value) >= 10_000 else ".10g"
        number = format(round(value, 10) + 0.0, form)
        return plain(f"{self.spec.get('tickprefix', '')}{number}{self.spec.get('ticksuffix', '')}")


def _is_date(value: object) -> bool:
    return isinstance(value, date | np.datetime64) or bool(
        isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d", value)
    )
