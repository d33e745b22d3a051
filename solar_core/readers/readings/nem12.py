"""Australian NEM12 interval data: a 200 record names a channel, and each 300 record is its day."""

import numpy as np

from solar_core.errors import InputError, quoted
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.numbers import decimal_mark, to_numbers
from solar_core.readers.parsing.stamps import read_stamps
from solar_core.readers.parsing.text import Rows
from solar_core.readers.parsing.vocabulary import ENERGY_KWH, unit_of
from solar_core.readers.readings.series import MINUTES_A_DAY, Channel, Series

_MARKET_TIME_OFFSET_H = 10
_ROLE_OF_SUFFIX = {"E": "import", "B": "export"}
_INTERVALS_MIN = ("1", "5", "10", "15", "30", "60")


def is_nem12(rows: Rows) -> bool:
    return {"200", "300"} <= {row[0] for row in rows[:12]} and any(
        len(row) > 24 for row in rows[:12]
    )


def read_nem12(rows: Rows, log: Log) -> Series:
    days: dict[tuple[str, str, str, str], dict[str, list[str]]] = {}
    current: dict[str, list[str]] = {}
    for row in rows:
        if row[0] == "200":
            if len(row) < 9 or row[8] not in _INTERVALS_MIN:
                raise InputError(
                    f"a NEM12 200 record has no usable interval length: {quoted(row[8:9])}."
                )
            current = days.setdefault((row[1], row[4].upper(), row[7], row[8]), {})
        elif row[0] == "300" and len(row) > 2:
            current[row[1]] = row[2:]  # a later record for a day corrects an earlier one
    if damaged := sum(len(row) > 24 and all(row[2:24]) and row[0] != "300" for row in rows):
        log.warn(f"Days of readings left out, as their record type is not 300: {damaged:,}.")
    sites = {
        f"Connection {n}": nmi for n, nmi in enumerate(dict.fromkeys(key[0] for key in days), 1)
    }
    site = next(iter(sites.values()))
    if len(sites) > 1:
        site = sites[
            log.ask(
                "column",
                "Connection",
                list(sites),
                next(iter(sites)),
                "It holds several connections",
            )
        ]

    channels: dict[str, tuple[Channel, ...]] = {}
    for (nmi, suffix, unit, length), by_date in days.items():
        role, scale = _ROLE_OF_SUFFIX.get(suffix[:1]), ENERGY_KWH.get(unit_of(unit) or "")
        if nmi == site and role and scale and by_date:
            count = MINUTES_A_DAY // int(length)
            cells = [cell for row in by_date.values() for cell in (row + [""] * count)[:count]]
            kwh = scale * to_numbers(cells, decimal_mark(cells[:4000], log))
            day = np.repeat(read_stamps(list(by_date), log).day, count)
            minute = np.tile(np.arange(count) * float(length), len(by_date))
            keep = np.isfinite(kwh + day)
            if keep.any():
                channel = Channel(
                    day[keep], minute[keep], np.full(keep.sum(), float(length)), kwh[keep]
                )
                channels[role] = (*channels.get(role, ()), channel)
    if not channels:
        raise InputError("its NEM12 records hold no energy readings.")
    return Series(channels, "standard", "kWh", standard_offset_h=_MARKET_TIME_OFFSET_H)
