"""EPW and TMY3 weather files. Both label each hour by its end, in local standard time."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import stage
from solar_core.errors import InputError, quoted
from solar_core.files import InputFile
from solar_core.profiles.clock import HOURS
from solar_core.profiles.weather import Location, Weather, solar_noon_error_h
from solar_core.readers.text import Rows, column, read_rows, to_number

_EPW_COLUMNS = (13, 14, 15, 6, 21)
_TMY3_COLUMNS = ("ghi (", "dni (", "dhi (", "dry-bulb (", "wspd (")


@dataclass(frozen=True, eq=False)
class WeatherFile:
    weather: Weather
    warnings: tuple[str, ...]


@stage(size=8)
def read_weather(file: InputFile) -> WeatherFile:
    rows = read_rows(file)
    location, columns = _epw(rows) if rows[0][0].upper() == "LOCATION" else _tmy3(rows, file)
    if columns[0].size != HOURS or np.isnan(columns).any():
        raise InputError(f"{quoted(file.name)} must hold 8,760 complete hours.")
    weather = Weather(location, *columns)
    late_h = solar_noon_error_h(weather)
    warning = f"The light in the weather file runs {60 * late_h:+.0f} minutes against the sun."
    return WeatherFile(weather, (warning,) * (abs(late_h) > 0.5))


def _epw(rows: Rows) -> tuple[Location, list[Floats]]:
    latitude, longitude, offset, elevation = map(to_number, rows[0][6:10])
    return Location(latitude, longitude, elevation, offset), [
        column(rows[8:], i) for i in _EPW_COLUMNS
    ]


def _tmy3(rows: Rows, file: InputFile) -> tuple[Location, list[Floats]]:
    header = [cell.lower() for row in rows[1:2] for cell in row]
    found = [i for name in _TMY3_COLUMNS for i, cell in enumerate(header) if cell.startswith(name)]
    if len(found) != len(_TMY3_COLUMNS):
        raise InputError(f"{quoted(file.name)} is neither an EPW nor a TMY3 weather file.")
    offset, latitude, longitude, elevation = map(to_number, rows[0][3:7])
    return Location(latitude, longitude, elevation, offset), [column(rows[2:], i) for i in found]
