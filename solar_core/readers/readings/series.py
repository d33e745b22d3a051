"""Readings over time, as any reader hands them on: in kWh or price per kWh, by start and length."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from solar_core.arrays import Floats, Ints
from solar_core.errors import InputError
from solar_core.readers.parsing.choices import Log

MINUTES_A_DAY = 1440
_LONGEST_INTERVAL_MIN = 180
_LONGEST_GLITCH = 500

# "wall" may or may not change with daylight saving; the readings themselves usually show which.
Clock = Literal["wall", "standard", "utc"]


@dataclass(frozen=True, eq=False)
class Channel:
    day: Floats  # since 1970
    minute: Floats  # of the interval's start; past 1,440 on a day of 25 numbered hours
    length_min: Floats
    values: Floats

    @property
    def start_min(self) -> Floats:
        return self.day * MINUTES_A_DAY + self.minute

    @property
    def total(self) -> float:
        return float(self.values.sum())

    def with_values(self, values: Floats) -> "Channel":
        return Channel(self.day, self.minute, self.length_min, values)


@dataclass(frozen=True, eq=False)
class Series:
    """Channels by role, or by number for a fleet. Several in one role are added together."""

    channels: dict[str, tuple[Channel, ...]]
    clock: Clock
    unit: str
    has_year: bool = True
    # Offsets from UTC that the file states, in hours: the standard one, or all that its stamps show.
    standard_offset_h: float | None = None
    stamp_offsets_h: tuple[float, ...] = ()
    # The user's word on which clock the stamps follow.
    time_zone: str | None = None
    first_weekday: int | None = None
    # Prices by (month, day type, clock hour), which suit any calendar.
    price_grid: Floats | None = None
    facts: dict[str, float] = field(default_factory=dict)

    def total(self, role: str) -> float:
        return sum(channel.total for channel in self.channels.get(role, ()))


def intervals(day: Floats, minute: Floats, values: Floats, marks_end: bool) -> Channel:
    """Give each stamped reading its length, telling a gap from a change of step."""
    times, position = np.unique(day * MINUTES_A_DAY + minute, return_inverse=True)
    steps = np.diff(times)
    usual = float(np.median(steps)) if steps.size else 60.0
    if usual > _LONGEST_INTERVAL_MIN:
        raise InputError(
            f"its readings are {usual / 60:,.0f} hours apart, but hourly or finer ones are needed. "
            "Monthly totals can be typed in as load.monthly_kwh."
        )
    if steps.size:
        before, after = np.r_[steps[:1], steps[:-1]], np.r_[steps[1:], steps[-1:]]
        is_gap = (steps > 1.4 * np.maximum(before, after)) | (steps > 1.4 * max(usual, 60))
        steps = np.where(is_gap, np.minimum(np.minimum(before, after), max(usual, 60)), steps)
        length = (np.r_[steps[0], steps] if marks_end else np.r_[steps, steps[-1]])[position]
    else:
        length = np.full(values.size, usual)
    start = minute - length * marks_end
    is_yesterday = start < 0
    keep = np.isfinite(values)
    return Channel(
        *(
            part[keep]
            for part in (day - is_yesterday, start + MINUTES_A_DAY * is_yesterday, length, values)
        )
    )


def looks_like_a_register(
    day: Floats, minute: Floats, values: Floats, is_declared: bool = False
) -> bool:
    """A running total hardly ever falls, and unless the file declares one, it stands far above its steps."""
    ordered = values[_in_time_order(day, minute, values)]
    steps = np.diff(ordered)
    rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
    if not steps.size or falls > 0.15 * rises:
        return False
    if is_declared or rises < 2:
        return is_declared
    height = float(np.median(ordered) / np.median(steps[steps > 0]))
    return height > 100 or (rises >= 20 and height > 4)


def register_steps(day: Floats, minute: Floats, values: Floats, log: Log) -> Channel:
    """The energy between readings of a running total."""
    order = _in_time_order(day, minute, values)
    day, minute, total = day[order], minute[order], values[order]
    keep = np.ones(total.size, dtype=bool)
    falls = np.flatnonzero(np.diff(total) < 0) + 1
    if falls.size:
        log.warn(f"Falls in the running total, taken as glitches or resets: {falls.size:,}.")
    for at in falls.tolist():
        if not keep[at]:
            continue
        recovered = np.flatnonzero(total[at : at + _LONGEST_GLITCH] >= total[at - 1])
        rise = total[at - 1] - total[max(at - 2, 0)]
        if (
            at > 1
            and total[at] >= total[at - 2]
            and not (recovered.size and recovered[0] < 3 and rise < 1)
        ):
            keep[at - 1] = False  # a spike
        elif recovered.size and (total[at] > 0.5 * total[at - 1] or recovered[0] < 5):
            keep[at : at + recovered[0]] = False  # a dip
    day, minute, total = day[keep], minute[keep], total[keep]
    steps = np.diff(total)
    # After a reset the register counts from zero; a small fall is only a correction.
    steps = np.where(steps >= 0, steps, total[1:] * (total[1:] < 0.5 * total[:-1]))
    length = np.maximum(np.diff(day * MINUTES_A_DAY + minute), 1 / 60)
    return Channel(day[:-1], minute[:-1], length, steps)


def _in_time_order(day: Floats, minute: Floats, values: Floats) -> Ints:
    order = np.argsort(day * MINUTES_A_DAY + minute, kind="stable")
    return np.asarray(order[np.isfinite(values[order])])
