"""Small hand-made inputs."""

import json

import numpy as np

from solar_core import load_preset
from solar_core.files import InputFile
from solar_core.profiles.clock import HOUR_OF_DAY, MONTH_OF_HOUR

ONE_KW = np.ones(8760)
# Solar in hours 9-14, at a power that depends on the month: 9,516 kWh a year.
BLOCK_SOLAR = (
    np.isin(HOUR_OF_DAY, range(9, 15))
    * np.array([2.0, 2, 4, 6, 6, 6, 6, 6, 6, 4, 2, 2])[MONTH_OF_HOUR]
)


def file_of(text, name="file.csv"):
    return InputFile.from_bytes(name, text.encode() if isinstance(text, str) else text)


def column_file(values):
    return file_of("\n".join(f"{value:.9f}" for value in values))


def urdb_file(rule):
    hours = [[0] * 24] * 12
    rate = {
        "name": "Flat",
        "dgrules": rule,
        "energyratestructure": [[{"rate": 0.31}]],
        "energyweekdayschedule": hours,
        "energyweekendschedule": hours,
    }
    return file_of(json.dumps({"items": [rate]}), "rate.json")


def scenario(preset="plain", /, **values):
    """Keys are written with two underscores for the dot."""
    return load_preset(preset).with_values({k.replace("__", "."): v for k, v in values.items()})


def block_home(**values):
    """A constant 1 kW load with BLOCK_SOLAR from 5 kW of panels, on the plain preset."""
    return scenario(**{"load__shape": "flat", "pv__file": column_file(BLOCK_SOLAR)} | values)
