"""Charts that compare our results, as lines or bars, with a paper's, as diamonds."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from solar_ui.charts import base
from solar_ui.charts.base import EXPORT, GRID, LOAD, LOSS, SOLAR, Chart, Spec


class Pair(NamedTuple):
    """Our value and the paper's at one position on the x axis."""

    x: Any
    ours: float | None
    paper: float


def lines(
    name: str,
    title: str,
    series: Mapping[str, Sequence[Pair]],
    x: Spec,
    y: Spec,
    note: str,
    colours: Iterable[str] = (LOAD, SOLAR, EXPORT),
) -> Chart:
    """Chart each series as a line of our values, with the paper's values as diamonds."""
    traces = []
    for (label, pairs), colour in zip(series.items(), colours, strict=False):
        at, ours, paper = zip(*pairs, strict=True)
        hover = f"%{{x}}: %{{y:{y.get('tickformat', '.2f')}}}"
        traces += [
            base.line(at, ours, label, colour, f"Ours, {hover}"),
            _diamonds(at, paper, label, colour, f"Paper, {hover}", showlegend=False),
        ]
    traces.append(_diamonds([None], [None], "The paper", GRID, ""))
    figure = base.figure(traces, x, y, showlegend=True)
    rows = [(label, *pair) for label, pairs in series.items() for pair in pairs]
    return Chart(name, title, figure, _columns(["Case", x["title"]["text"]], rows), note)


def bars(name: str, title: str, pairs: Sequence[Pair], x: Spec, y: Spec, note: str = "") -> Chart:
    """Chart our values as bars, with the paper's values as diamonds."""
    at, ours, paper = zip(*pairs, strict=True)
    hover = "%{x}: %{y:,.0f}"
    traces = [
        base.bars(at, ours, "Ours", LOAD, hover),
        _diamonds(at, paper, "The paper", LOSS, hover),
    ]
    figure = base.figure(traces, x, y | {"zeroline": True, "zerolinecolor": GRID}, showlegend=True)
    return Chart(name, title, figure, _columns([x["title"]["text"]], pairs), note)


def ranges(
    name: str, title: str, rows: Mapping[str, tuple[float, float, float]], x: Spec, note: str
) -> Chart:
    """Chart our values as horizontal bars against the paper's ranges.

    Each row is (our value, the paper's low end, the paper's high end).
    """
    names, (ours, low, high) = list(rows), zip(*rows.values(), strict=True)
    bar = base.bars(names, ours, "Ours", LOAD, "%{customdata}: %{x:.1f}")
    reach = {"range": [min(0, *low, *ours) - 1, max(*high, *ours) + 2]}
    figure = base.rows_of_bars(names, [bar], x | reach, 60, showlegend=True)
    for row, ends in enumerate(zip(low, high, strict=True)):
        span = _diamonds(ends, [row, row], "The paper's range", LOSS, "%{x}", showlegend=not row)
        figure["data"].append(span | {"mode": "lines+markers"})
    data = {"Finding": names, "Ours": ours, "Paper, from": low, "Paper, to": high}
    return Chart(name, title, figure, data, note)


def _diamonds(x: Any, y: Any, name: str, colour: str, hover: str, **options: Any) -> Spec:
    edge = {"color": "white", "width": 1}
    marker = {"color": colour, "size": 11, "symbol": "diamond", "line": edge}
    return base.line(x, y, name, colour, hover, mode="markers", marker=marker, **options)


def _columns(headings: list[str], rows: Iterable[Sequence[Any]]) -> dict[str, Any]:
    return dict(zip([*headings, "Ours", "Paper"], zip(*rows, strict=True), strict=True))
