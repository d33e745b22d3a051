"""What a file holds."""

from typing import Any

from solar_core.files import InputFile
from solar_core.readers.hourly import read_hourly_column
from solar_core.readers.text import decode, read_rows
from solar_core.readers.urdb import read_urdb
from solar_core.readers.weather import read_weather


def inspect_file(file: InputFile) -> dict[str, Any]:
    if decode(file).lstrip().startswith(("{", "[", '"{')):
        tariff = read_urdb(file)
        return {"kind": "tariff", "name": tariff.name, "warnings": list(tariff.notes)}
    if max(map(len, read_rows(file)), default=0) > 20:
        read = read_weather(file)
        light_kwh_m2 = float(read.weather.ghi_w_m2.sum()) / 1000
        return {"kind": "weather", "ghi_kwh_m2": light_kwh_m2, "warnings": list(read.warnings)}
    return {"kind": "meter", "import_kwh": float(read_hourly_column(file).sum()), "warnings": []}
