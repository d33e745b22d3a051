"""Handing a figure's description to Streamlit as it stands."""

from base64 import b64encode
from typing import Any

import numpy as np
import plotly.graph_objects as go


class ReadyFigure(go.Figure):  # type: ignore[misc]
    """Only for `st.plotly_chart`, which would check and copy every property of anything else.

    That takes longer than most studies. The tests check the figures instead.
    """

    def __init__(self, description: dict[str, Any]) -> None:
        self._description = description

    def to_dict(self) -> dict[str, Any]:
        traces, layout = self._description["data"], self._description["layout"]
        return {
            "data": [{name: _packed(value) for name, value in trace.items()} for trace in traces],
            "layout": layout,
        }


def _packed(value: Any) -> Any:
    """As one of Plotly's typed arrays, which is shorter than the numbers written out."""
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind == "f":
        kind = "f4" if value.itemsize <= 4 else "f8"
        return {"dtype": kind, "bdata": b64encode(value.astype(f"<{kind}").tobytes()).decode()}
    return value
