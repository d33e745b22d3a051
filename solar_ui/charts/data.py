"""A file's readings by day and hour."""

import numpy as np

from solar_core.home import Place
from solar_core.readers import DataFile, by_day_and_hour
from solar_ui.charts import base
from solar_ui.charts.base import Chart

_UNITS = {"prices": "Price per kWh", "weather": "W per m²"}


def heat_map(file: DataFile, where: Place, key: str) -> Chart | None:
    """Chart a file's readings by day and hour, or return None if it has no hourly readings."""
    found = by_day_and_hour(file, where.calendar, where.weather.location.nominal_offset_h)
    if found is None:
        return None
    days, values = found
    unit, is_dated = _UNITS.get(file.kind, "kWh"), getattr(file.content, "has_year", False)
    trace = {
        "type": "heatmap",
        "x": days,
        "z": values.T.astype(np.float32),
        "zmin": float(np.nanmin(values)),
        "zmax": float(np.nanpercentile(values, 99)),
        "colorscale": "Cividis",
        "colorbar": {"title": {"text": unit, "side": "right"}, "thickness": 12},
        "hovertemplate": f"%{{x|%-d %b}}, %{{y}}:00: %{{z:.3g}} {unit}<extra></extra>",
    }
    x = base.axis("Day", tickformat="%-d %b %Y" if is_dated else "%-d %b")
    figure = base.figure([trace], x, base.axis("Hour (standard time)", dtick=6))
    title = (
        f"Readings are highest at {int(np.nansum(values, axis=0).argmax())}:00; blank cells are "
        f"missing"
    )
    data = {"Day": days} | {f"{hour}:00": values[:, hour] for hour in range(24)}
    return Chart(f"heat-map-{key}", title, figure, data)
