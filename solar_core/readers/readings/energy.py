"""One column of a table as kWh for each interval, whatever its unit and however it counts."""

import re
from dataclasses import dataclass, replace

import numpy as np

from solar_core.errors import InputError
from solar_core.readers.parsing import vocabulary
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.vocabulary import ENERGY_KWH, POWER_KW
from solar_core.readers.readings.columns import Column
from solar_core.readers.readings.layout import Layout
from solar_core.readers.readings.series import (
    Channel,
    intervals,
    looks_like_a_register,
    register_steps,
)

# No home averages more than this, so larger readings are in watts or watt-hours.
_LARGEST_MEAN_KW = 60


@dataclass
class Table:
    layout: Layout
    preamble: str
    log: Log
    marks_end: bool
    unit: str = ""


def in_kwh(column: Column, table: Table) -> Channel:
    log = table.log
    sources = (column.group, column.heading, column.hints)
    stated = next(filter(None, map(vocabulary.unit_of, sources)), None) or _preamble_unit(
        table.preamble
    )
    is_register = stated not in POWER_KW and looks_like_a_register(
        column.day, column.minute, column.values
    )
    if is_register or log.given("values"):
        is_register = (
            log.ask("values", "Readings are", ("intervals", "running_total"), "running_total")
            == "running_total"
        )
    if is_register:
        channel = register_steps(column.day, column.minute, column.values, log)
    else:
        channel = intervals(column.day, column.minute, column.values, table.marks_end)
    if not channel.values.size:
        raise InputError("it has too few readings.")

    hours = channel.length_min / 60
    is_large = np.abs(channel.values).sum() / hours.sum() > _LARGEST_MEAN_KW
    is_hourly = bool((hours == 1).all())
    as_power = not is_register and (
        not table.layout.stamps.has_year or "power" in column.heading.lower()
    )
    likely = stated or (("W" if is_large else "kW") if as_power else ("Wh" if is_large else "kWh"))
    # Over an hour, kW and kWh are the same number.
    doubt = "" if stated or (is_hourly and not is_large) else "The unit is not stated"
    table.unit = log.ask("unit", "Unit", (*ENERGY_KWH, *POWER_KW), likely, doubt)
    if table.unit in ENERGY_KWH:
        return channel.with_values(channel.values * ENERGY_KWH[table.unit])
    if (
        is_hourly
        and (channel.minute % 60 == channel.minute[0] % 60).all()
        and channel.minute[0] % 60
        and table.layout.clock == "utc"
    ):
        channel = replace(
            channel, minute=channel.minute - 30
        )  # an instant, as in PVGIS, stands for the hour around it
    return channel.with_values(channel.values * POWER_KW[table.unit] * hours)


def _preamble_unit(preamble: str) -> str | None:
    """From a line such as "Unit: kWh", or a title such as "Consumption in kWh"."""
    lines = [
        line
        for line in preamble.split("\n")
        if re.search(r"^(uom|units?|einheit)\b| in [km]?wh?\b|\([km]?wh\)", line)
    ]
    return next(filter(None, map(vocabulary.unit_of, lines)), None)
