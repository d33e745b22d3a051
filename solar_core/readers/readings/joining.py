"""Joining several files of readings into one record, or into a fleet of different homes."""

import itertools
from dataclasses import replace

import numpy as np

from solar_core.arrays import Bools, sums_by
from solar_core.errors import InputError
from solar_core.readers.parsing.choices import Log
from solar_core.readers.readings.series import Channel, Series

_FEWEST_HOURS_TO_COMPARE = 25


def joined(kind: str, parts: list[Series], asked: str | None, log: Log) -> tuple[str, Series]:
    """Join the series of several files, and return the kind of data and the joined series.

    Where files overlap, the one that ends latest is used, as its readings may be corrected. Meter
    files that disagree for the same hours become a fleet. `asked` is the kind requested, if any.
    """
    if len({part.is_totals for part in parts}) > 1:
        fine = [part for part in parts if not part.is_totals]
        log.warn(f"Files of totals left out, beside files of hours: {len(parts) - len(fine):,}.")
        parts = fine
    if len({(part.clock, part.has_year, part.price_grid is None) for part in parts}) > 1:
        raise InputError("its files give their times in different ways; add them one by one.")
    parts = sorted(parts, key=_latest_reading, reverse=True) if asked != "fleet" else parts
    if asked == "fleet" or _are_different_meters(parts):
        homes = [part.channels.get("use") or part.channels.get("import") for part in parts]
        if kind != "meter" or asked == "meter" or not all(homes):
            raise InputError(
                "its files give different readings for the same hours, so they are not one record. "
                "Add one of them, or read them as a fleet of homes."
            )
        if asked is None:
            log.warn("The files differ for the same hours, so each is taken as a different home.")
        channels = {f"home {n}": home for n, home in enumerate(homes, 1) if home}
        return "fleet", replace(parts[0], channels=channels, nulls={})

    channels, overlapping = {}, 0
    for role in dict.fromkeys(role for part in parts for role in part.channels):
        registers: dict[int, list[Channel]] = {}
        taken: list[Channel] = []
        for own in (part.channels[role] for part in parts if role in part.channels):
            new = [channel.where(~_is_covered(channel, taken)) for channel in own]
            overlapping += sum(c.values.size for c in own) - sum(c.values.size for c in new)
            for number, channel in enumerate(new):
                if channel.values.size:
                    registers.setdefault(number, []).insert(0, channel)
                    taken.append(channel)
        channels[role] = tuple(Channel.joined(each) for each in registers.values())
    if overlapping:
        log.warn(f"Readings that are in more than one file, and count once: {overlapping:,}.")
    offsets = tuple(sorted({offset for part in parts for offset in part.stamp_offsets_h}))
    return kind, replace(parts[0], channels=channels, stamp_offsets_h=offsets, nulls={})


def _latest_reading(part: Series) -> float:
    """Return the start of the last non-zero reading, as portals pad a month's end with zeros."""
    every = [channel for channels in part.channels.values() for channel in channels]
    return max(float(c.start_min[c.values != 0].max(initial=-np.inf)) for c in every)


def _is_covered(channel: Channel, others: list[Channel]) -> Bools:
    """Return whether the middle of each reading lies within a reading of the other channels."""
    middle = channel.start_min + channel.length_min / 2
    near = [
        c
        for c in others
        if c.day.min() <= channel.day.max() + 400 and c.day.max() >= channel.day.min() - 400
    ]
    if not near:
        return np.zeros(middle.size, dtype=bool)
    other = Channel.joined(near)
    order = np.argsort(other.start_min)
    ends = np.r_[-np.inf, np.maximum.accumulate((other.start_min + other.length_min)[order])]
    return np.asarray(ends[np.searchsorted(other.start_min[order], middle, "right")] > middle)


def _are_different_meters(parts: list[Series]) -> bool:
    """Return whether any two neighbouring files disagree in most of the hours that they share."""
    for one, other in itertools.pairwise(parts):
        for role in one.channels.keys() & other.channels.keys():
            first, second = (_by_hour(Channel.joined(p.channels[role])) for p in (one, other))
            beside = first.beside(second)
            shared = np.isfinite(beside) & (beside != 0) & (first.values != 0)
            differs = ~np.isclose(first.values, beside, rtol=0.02, atol=0.002)[shared]
            enough = 3 if one.is_totals else min(_FEWEST_HOURS_TO_COMPARE, 0.9 * first.values.size)
            if differs.size >= max(enough, 1) and differs.mean() > 0.5:
                return True
    return False


def _by_hour(channel: Channel) -> Channel:
    hours, which = np.unique(channel.start_min // 60, return_inverse=True)
    return Channel(0 * hours, 60 * hours, np.full(hours.size, 60.0), sums_by(which, channel.values))
