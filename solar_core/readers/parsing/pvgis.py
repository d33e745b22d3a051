"""Converting PVGIS's JSON into the rows of its CSV, so that the same readers serve both."""

from typing import Any

from solar_core.errors import InputError
from solar_core.readers.parsing.text import Rows, check_table_size

_HEADER = {
    "Latitude (decimal degrees)": ("location", "latitude"),
    "Longitude (decimal degrees)": ("location", "longitude"),
    "Elevation (m)": ("location", "elevation"),
    "Irradiance Time Offset (h)": ("location", "irradiance_time_offset"),
    "Nominal power of the PV system (kWp)": ("pv_module", "peak_power"),
}


def is_pvgis(document: object) -> bool:
    return (
        isinstance(document, dict)
        and {"inputs", "outputs"} <= document.keys()
        and (
            "station_info" not in document  # PVWatts
        )
    )


def pvgis_rows(document: Any) -> Rows:
    """Return the metadata and hourly values of a PVGIS JSON document as the rows of its CSV."""
    try:
        inputs, outputs = document["inputs"], document["outputs"]
        hours = outputs.get("tmy_hourly") or outputs["hourly"]
        header = [
            [f"{label}: {inputs[group][key]}"]
            for label, (group, key) in _HEADER.items()
            if key in inputs.get(group, {})
        ]
        names = sorted(hours[0].keys(), key=lambda name: not name.startswith("time"))
        check_table_size(len(hours), len(hours) * len(names))
        body = [[str(hour.get(name, "")) for name in names] for hour in hours]
    except (AttributeError, LookupError, TypeError):
        raise InputError(
            "it is from PVGIS, but has no hourly values. Download a typical year or hourly data."
        ) from None
    # Its hours are UTC, whether or not the heading says so.
    return [*header, ["time(UTC)", *names[1:]], *(row for row in body if any(row))]
