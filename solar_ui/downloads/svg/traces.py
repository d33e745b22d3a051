"""Lines, bands, markers, labels, bars and heat maps on one pair of axes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from plotly.colors import get_colorscale

from solar_core.arrays import Floats
from solar_ui.downloads.svg.scales import Scale
from solar_ui.downloads.svg.style import INK, RULE, Spec, colour, each, label, plain, stroke

_STEPS = {"hv": "post", "vh": "pre", "hvh": "mid"}
_SYMBOLS = {"diamond": "D", "square": "s", "x": "X", "cross": "P", "star": "*"}


@dataclass
class Panel:
    """One pair of axes, with the state that filled and stacked traces need from earlier ones."""

    axes: Axes
    x: Scale
    y: Scale
    last_line: Floats | None = None
    stacks: dict[str, Floats] = field(default_factory=dict)

    def points(self, trace: Spec) -> tuple[Floats, Floats]:
        return self.x.place(trace["x"]), self.y.place(trace["y"])


def draw_scatter(panel: Panel, trace: Spec) -> None:
    """Draw a scatter trace: its fill, line, markers, labels and error bars."""
    (x, y), mode = panel.points(trace), trace.get("mode", "lines")
    line, fill = trace.get("line", {}), trace.get("fill")
    if group := trace.get("stackgroup"):
        panel.last_line, fill = panel.stacks.get(group), fill or "tonexty"
        y = panel.stacks[group] = y + panel.stacks.get(group, 0)
    step: Any = _STEPS.get(line.get("shape"))
    if fill not in (None, "none"):
        _fill(panel, trace, fill, x, y, step)
    if "lines" in mode and line.get("width", 2) and fill != "toself":
        steps = f"steps-{step}" if step else "default"
        panel.axes.plot(x, y, drawstyle=steps, alpha=trace.get("opacity"), **stroke(line))
    panel.last_line = y
    marker = {"color": line.get("color", RULE), "size": 6} | trace.get("marker", {})
    if "markers" in mode and marker.get("opacity") != 0:
        _markers(panel.axes, x, y, marker)
    if "text" in mode:
        gap_px = 1 + ("markers" in mode) * np.max(marker["size"]) / 2
        positions = each(trace.get("textposition", "middle center"), len(x))
        _labels(panel.axes, trace, x, y, positions, gap_px)
        # A label counts towards the axes' range, as in Plotly.
        panel.axes.update_datalim(np.c_[x, y])
    _whiskers(panel.axes, trace, x, y)


def draw_bars(panel: Panel, traces: Sequence[Spec], barmode: str) -> None:
    """Draw all of a panel's bar traces together, as grouping and stacking depend on the others."""
    tops: dict[tuple[float, bool], float] = defaultdict(float)
    for number, trace in enumerate(traces):
        is_flat = trace.get("orientation") == "h"
        places, lengths = panel.points(trace)[:: -1 if is_flat else 1]
        room = 0.8 * min(np.diff(np.unique(places)), default=1.0)
        share = room / len(traces) if barmode == "group" else room
        width = np.asarray(trace.get("width", share))
        centre = (number + 0.5) * share - room / 2 if barmode == "group" else 0
        middles = places + (trace["offset"] + width / 2 if "offset" in trace else centre)
        lengths, starts = np.nan_to_num(lengths), np.zeros(len(places)) + trace.get("base", 0)
        if barmode in ("stack", "relative") and "base" not in trace:
            for index, (place, length) in enumerate(zip(places, lengths, strict=True)):
                pile = (place, barmode == "relative" and length < 0)
                starts[index] = tops[pile]
                tops[pile] += length
        paint = colour(trace.get("marker", {}).get("color", RULE))
        draw = panel.axes.barh if is_flat else panel.axes.bar
        for bar in draw(middles, lengths, width, starts, color=paint, alpha=trace.get("opacity")):
            # Only a bar that starts at zero may touch the end of the axis without a margin.
            if bar.get_x() if is_flat else bar.get_y():
                (bar.sticky_edges.x if is_flat else bar.sticky_edges.y).clear()
        order = -1 if is_flat else 1
        _whiskers(panel.axes, trace, *(middles, starts + lengths)[::order])
        if (position := trace.get("textposition")) == "outside":
            sides = ("right", "left") if is_flat else ("top", "bottom")
            x, y = (middles, starts + lengths)[::order]
            _labels(panel.axes, trace, x, y, [sides[int(n < 0)] for n in lengths], 3)
        elif position != "none":
            x, y = (middles, starts + lengths / 2)[::order]
            _labels(panel.axes, trace, x, y, ["middle"] * len(x), 0)


def draw_field(panel: Panel, trace: Spec) -> None:
    """Draw a heat map or contour trace."""
    z = np.ma.masked_invalid(np.asarray(trace["z"], float))
    x, y = panel.points({"x": range(z.shape[1]), "y": range(z.shape[0])} | trace)
    scale = trace.get("colorscale", "Cividis")
    stops = get_colorscale(scale) if isinstance(scale, str) else scale
    colours = LinearSegmentedColormap.from_list("", [(at, colour(name)) for at, name in stops])
    low, high = trace.get("zmin", z.min()), trace.get("zmax", z.max())
    if "zmid" in trace and "zmin" not in trace:
        reach = np.abs(z - trace["zmid"]).max()
        low, high = trace["zmid"] - reach, trace["zmid"] + reach
    paint = {"cmap": colours.reversed() if trace.get("reversescale") else colours}
    options: Spec = paint | {"vmin": low, "vmax": high}
    drawn: Any
    if trace["type"] == "heatmap":
        drawn = panel.axes.pcolormesh(x, y, z, shading="nearest", rasterized=True, **options)
    else:
        lines = trace.get("contours", {})
        if {"start", "end", "size"} <= set(lines):
            options["levels"] = np.arange(lines["start"], lines["end"] + 1e-9, lines["size"])
        if lines.get("coloring") in ("none", "lines") or lines.get("showlabels"):
            ink = [colour(trace.get("line", {}).get("color", INK))]
            panel.axes.contour(x, y, z, levels=options.get("levels"), colors=ink).clabel(fmt="%g")
        if lines.get("coloring") in ("none", "lines"):
            return
        drawn = panel.axes.contourf(x, y, z, extend="both", **options)
    if trace.get("showscale", True):
        title = trace.get("colorbar", {}).get("title", {}).get("text", "")
        panel.axes.figure.colorbar(drawn, ax=panel.axes, label=plain(title), pad=0.02)


def _fill(panel: Panel, trace: Spec, fill: str, x: Floats, y: Floats, step: Any) -> None:
    line = stroke(trace.get("line", {}))
    paint = colour(trace["fillcolor"]) if "fillcolor" in trace else to_rgba(line["color"], 0.5)
    if fill == "toself":
        from_gaps = np.split(np.c_[x, y], np.flatnonzero(np.isnan(x)))
        rings = [ring[np.isfinite(ring).all(axis=1)] for ring in from_gaps]
        shapes = PolyCollection([ring for ring in rings if len(ring)], facecolors=[paint])
        shapes.set(edgecolor=line["color"], linewidth=line["linewidth"])
        panel.axes.add_collection(shapes)
    elif fill in ("tozeroy", "tonexty"):
        floor = panel.last_line if fill == "tonexty" and panel.last_line is not None else 0
        panel.axes.fill_between(x, floor, y, step=step, facecolor=paint, linewidth=0)
    else:
        raise ValueError(f"No way to fill {fill}.")


def _markers(axes: Axes, x: Floats, y: Floats, marker: Spec) -> None:
    edge = marker.get("line", {})
    axes.scatter(
        x,
        y,
        np.square(marker["size"]),
        color=colour(marker["color"]),
        marker=_SYMBOLS.get(str(marker.get("symbol")), "o"),
        edgecolors=colour(edge.get("color", "none")),
        linewidths=edge.get("width", 0),
        alpha=marker.get("opacity"),
        zorder=4,
        clip_on=False,
    )


def _labels(
    axes: Axes, trace: Spec, x: Floats, y: Floats, positions: Sequence[str], gap_px: float
) -> None:
    font = trace.get("textfont", {})
    texts, inks = each(trace.get("text", ""), len(x)), each(font.get("color", INK), len(x))
    for across, up, text, position, ink in zip(x, y, texts, positions, inks, strict=False):
        label(axes, text, (across, up), position, gap_px, color=colour(ink), size=font.get("size"))


def _whiskers(axes: Axes, trace: Spec, x: Floats, y: Floats) -> None:
    for direction in "xy":
        if error := trace.get(f"error_{direction}"):
            reach = np.abs([error.get("arrayminus", error["array"]), error["array"]])
            style: Spec = {f"{direction}err": reach, "ecolor": colour(error.get("color", RULE))}
            axes.errorbar(x, y, fmt="none", elinewidth=1.2, capsize=4, **style)
