"""Australian NEM12 interval data (AEMO, Meter Data File Format Specification NEM12 & NEM13).

A 200 record names a channel, and each 300 record holds one day of its readings. If a day's quality
flag is V (variable), 400 records give the quality of its parts.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from solar_core.errors import InputError, quoted
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.numbers import is_number, loose_number, read_column
from solar_core.readers.parsing.stamps import read_stamps
from solar_core.readers.parsing.text import Rows
from solar_core.readers.parsing.vocabulary import ENERGY_KWH, unit_of
from solar_core.readers.readings.series import MINUTES_A_DAY, Channel, Series

_MARKET_TIME_OFFSET_H = 10
# A channel's suffix starts with one of these letters, in order of preference: the main meter, its
# average with a check meter, and the check meter.
_SUFFIXES = {"import": "EDF", "export": "BAC"}
_READINGS_A_DAY = (1440, 288, 144, 96, 48, 24)
_QUALITY = re.compile(r"[AEFNSV](\d\d)?", re.IGNORECASE)


@dataclass(frozen=True)
class _Day:
    cells: list[str]
    quality: list[str]  # a letter for each interval
    kwh_per_unit: float


def is_nem12(rows: Rows) -> bool:
    start = rows[:30]
    return {"200", "300"} <= set(map(_record_type, start)) and any(len(row) > 24 for row in start)


def _record_type(row: list[str]) -> str:
    return re.sub(r"[.,]0+$", "", row[0])


def read_nem12(rows: Rows, log: Log) -> Series:
    """Return the imports and exports of one connection (NMI) in kWh, in market time (UTC+10)."""
    streams = _streams(rows, log)
    sites = list(dict.fromkeys(nmi for nmi, _ in streams))
    if len(sites) > 1:
        labels = [f"Connection {n + 1}" for n in range(len(sites))]
        chosen = log.ask(
            "column", "Connection", labels, labels[0], "It holds several connections", True
        )
        sites = [sites[labels.index(chosen)]]
    own = {suffix: days for (nmi, suffix), days in streams.items() if nmi == sites[0] and days}

    channels, nulls, qualities = {}, {}, Counter[str]()
    for role, letters in _SUFFIXES.items():
        letter = next((x for x in letters if any(suffix.startswith(x) for suffix in own)), "?")
        days = [own.pop(suffix) for suffix in list(own) if suffix.startswith(letter)]
        qualities.update(q for each in days for day in each.values() for q in day.quality)
        read = [_channel(each, log) for each in days]
        if known := tuple(
            c for each in read if (c := each.where(np.isfinite(each.values))).values.size
        ):
            channels[role] = known
            nulls[role] = Channel.joined(each.where(np.isnan(each.values)) for each in read)
    if not channels:
        raise InputError("its NEM12 records hold no energy readings.")
    if own:
        log.warn(
            f"Channels left out, as they are check meters or of no known direction: {len(own):,}."
        )
    if qualities["N"]:
        log.warn(
            f"Intervals that the file marks as having no data (N), taken as gaps: {qualities['N']:,}."
        )
    if estimated := sum(qualities[letter] for letter in "EFS"):
        log.warn(
            f"Intervals that the file marks as estimated or substituted, and are used: {estimated:,}."
        )
    return Series(channels, "standard", "kWh", standard_offset_h=_MARKET_TIME_OFFSET_H, nulls=nulls)


def _streams(rows: Rows, log: Log) -> dict[tuple[str, str], dict[str, _Day]]:
    """Return the days of each channel, keyed by NMI and suffix and then by date.

    A later record for a day replaces an earlier one.
    """
    streams: dict[tuple[str, str], dict[str, _Day]] = {}
    current: dict[str, _Day] = {}
    day, scale, stated_min, damaged = None, 0.0, 0.0, 0
    for row in rows:
        record = _record_type(row)
        if record == "200":
            row = row + [""] * 9
            unit = next(
                (
                    cell
                    for cell in row[7:9] + row[5:7]
                    if re.search("wh|va|^kw$", cell, re.IGNORECASE)
                ),
                "",
            )
            if not unit:
                log.warn("A NEM12 channel states no unit: kWh is assumed.")
            scale = ENERGY_KWH.get(unit_of(unit or "kWh") or "", 0.0)
            stated_min = loose_number(row[8])
            current = streams.setdefault((row[1].upper(), (row[4] or row[3] or row[2]).upper()), {})
        elif record == "300" and len(row) > 2 and scale:
            day = current[row[1]] = _day(row[2:], stated_min, scale, log)
        elif record == "400" and len(row) > 3 and day and scale:
            first, last = (int(np.nan_to_num(loose_number(cell))) for cell in row[1:3])
            for at in range(max(first - 1, 0), min(last, len(day.quality))):
                day.quality[at] = row[3][:1].upper()
        elif record != "300":
            damaged += len(row) > 24 and all(row[2:24]) and is_number(row[5])
    if damaged:
        log.warn(f"Days of readings left out, as their record type is not 300: {damaged:,}.")
    if not streams:
        raise InputError("its NEM12 records hold no energy readings.")
    return streams


def _day(cells: list[str], stated_min: float, scale: float, log: Log) -> _Day:
    """Parse the readings and quality flag of a 300 record.

    The flag follows the last reading, so its position gives the number of readings, whatever the
    200 record says.
    """
    flag_at = next(
        (n for n in _READINGS_A_DAY if n < len(cells) and _QUALITY.fullmatch(cells[n])), None
    )
    stated = next((n for n in _READINGS_A_DAY if n * stated_min == MINUTES_A_DAY), None)
    count = flag_at or stated
    if count is None:
        raise InputError(
            f"a NEM12 200 record has no usable interval length: {quoted(f'{stated_min:g}')}."
        )
    if stated not in (None, count):
        log.warn(
            f"Some days have {count} readings, though the file states intervals of {stated_min:g} "
            "minutes. The readings are followed."
        )
    quality = cells[count][0].upper() if flag_at else "A"
    return _Day((cells + [""] * count)[:count], [quality] * count, scale)


def _channel(days: dict[str, _Day], log: Log) -> Channel:
    """Return a channel's days as one series in kWh, with NaN where an interval is flagged null."""
    counts = np.array([len(day.cells) for day in days.values()])
    kwh = read_column([cell for day in days.values() for cell in day.cells], log)
    kwh *= np.repeat([day.kwh_per_unit for day in days.values()], counts)
    kwh[[letter == "N" for day in days.values() for letter in day.quality]] = np.nan
    length = np.repeat(MINUTES_A_DAY / counts, counts)
    minute = length * (np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts))
    # If a spreadsheet has rewritten the dates, they are taken as day first, as in Australia.
    dates = read_stamps(list(days), replace(log, shown_elsewhere={"date_order": "day_first"})).day
    channel = Channel(np.repeat(dates, counts), minute, length, np.abs(kwh))
    return channel.where(np.isfinite(channel.day))
