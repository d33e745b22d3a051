"""The compiled loops behind `dispatch`.

An hour's cost is piecewise linear in the change of charge, with three pieces from full discharge
to full charge. If their slopes rise, the least cost of reaching each state of charge is convex too,
and is kept as a list of pieces sorted by slope. A step of time merges the hour's pieces into the
list and trims both ends to the battery's limits. A backward pass then reads off the schedule.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from solar_core.arrays import Floats
from solar_core.folders import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

_PIECES = 3
_TINY = 1e-12
_MOST_REFINEMENTS = 3


def _compiled(function: F) -> F:
    """Releases the GIL, and keeps the machine code in the user's cache, not in the package."""
    config: Any = numba.config
    before = config.CACHE_DIR
    config.CACHE_DIR = before or str(cache_folder() / "compiled")
    try:
        return cast(F, numba.njit(nogil=True, cache=True)(function))
    except RuntimeError:  # nowhere to write
        return cast(F, numba.njit(nogil=True)(function))
    finally:
        config.CACHE_DIR = before


@_compiled
def greedy(net: Floats, capacity: float, power: float, one_way: float, start: float) -> Floats:
    discharge = np.empty(net.size)
    stored = start
    for hour in range(net.size):
        if net[hour] > 0:
            discharge[hour] = min(net[hour], power, max(stored, 0.0) * one_way)
            stored -= discharge[hour] / one_way
        else:
            discharge[hour] = -min(-net[hour], power, max(capacity - stored, 0.0) / one_way)
            stored -= discharge[hour] * one_way
    return discharge


@_compiled
def optimal(
    net: Floats,
    buy: Floats,
    sell: Floats,
    capacity: float,
    power: float,
    one_way: float,
    start: float,
    wear: float,
    may_charge: bool,
    export_limit: float,
) -> Floats:
    lowest, length, slope = _hourly_pieces(
        net, buy, sell, power, one_way, wear, may_charge, export_limit
    )
    convex = slope.copy()
    is_exact = _take_convex_hulls(length, convex)
    change = _cheapest_changes(lowest, length, convex, capacity, start)
    if not is_exact:
        # The hull understates some costs. Solve again with costs that are never understated and are
        # exact at the last schedule, which cannot make it worse.
        cost = _cost(change, lowest, length, slope)
        floor = _cost(change, lowest, length, convex) - _hull_saving(lowest, length, slope, convex)
        if cost > 0:
            change, cost = np.zeros(net.size), 0.0
        for _ in range(_MOST_REFINEMENTS):
            if cost <= floor + 1e-9:
                break
            _take_upper_bounds(change, lowest, length, slope, convex)
            change = _cheapest_changes(lowest, length, convex, capacity, start)
            before, cost = cost, _cost(change, lowest, length, slope)
            if cost > before - 1e-9:
                break
    for hour in range(net.size):
        step = 0.0 if abs(change[hour]) < 1e-11 else change[hour]
        change[hour] = -step / one_way if step > 0 else abs(step) * one_way
    return change


@_compiled
def _hourly_pieces(
    net: Floats,
    buy: Floats,
    sell: Floats,
    power: float,
    one_way: float,
    wear: float,
    may_charge: bool,
    export_limit: float,
) -> tuple[Floats, Floats, Floats]:
    """Each hour's lowest change of charge, and the lengths and cost slopes of the pieces above it."""
    lowest, length, slope = (
        np.empty(net.size),
        np.empty((net.size, _PIECES)),
        np.empty((net.size, _PIECES)),
    )
    per_stored = 1 / one_way
    for hour in range(net.size):
        to_load, from_solar = min(max(net[hour], 0.0), power), min(max(-net[hour], 0.0), power)
        to_grid = max(min(power - to_load, export_limit - max(-net[hour], 0.0)), 0.0)
        lowest[hour] = -(to_load + to_grid) * per_stored
        length[hour, 0], slope[hour, 0] = to_grid * per_stored, (sell[hour] - wear) * one_way
        if net[hour] > 0:
            length[hour, 1], slope[hour, 1] = to_load * per_stored, (buy[hour] - wear) * one_way
        else:
            length[hour, 1], slope[hour, 1] = from_solar * one_way, sell[hour] * per_stored
        length[hour, 2] = (power - from_solar) * one_way if may_charge else 0.0
        slope[hour, 2] = buy[hour] * per_stored
    return lowest, length, slope


@_compiled
def _cheapest_changes(
    lowest: Floats, length: Floats, slope: Floats, capacity: float, start: float
) -> Floats:
    hours = lowest.size
    # The list lives in [head, tail). Trimming the front moves it along, by no more than is added.
    slopes, lengths = np.empty(_PIECES * hours + 1), np.empty(_PIECES * hours + 1)
    head = tail = 0
    low = high = start
    begins_at = np.empty((hours, _PIECES))
    for hour in range(hours):
        low += lowest[hour]
        high += lowest[hour]
        to_idle = -lowest[hour]
        earliest = head  # an hour's pieces stay in their own order
        for piece in range(_PIECES):
            size, price = length[hour, piece], slope[hour, piece]
            if size <= 0:
                continue
            # Among equal slopes, the order that leaves the battery idle wins.
            tie = _TINY if to_idle > size / 2 else -_TINY
            to_idle -= size
            at, above = tail, 0.0
            while at > earliest and slopes[at - 1] + tie > price:
                slopes[at], lengths[at] = slopes[at - 1], lengths[at - 1]
                above += lengths[at]
                at -= 1
            begins_at[hour, piece] = high - above
            high += size
            if at > head and slopes[at - 1] == price:
                lengths[at - 1] += size
                earliest = at
                for later in range(at, tail):
                    slopes[later], lengths[later] = slopes[later + 1], lengths[later + 1]
            else:
                slopes[at], lengths[at] = price, size
                tail += 1
                earliest = at + 1
        while head < tail and low + lengths[head] <= 0:
            low += lengths[head]
            head += 1
        if low < 0:
            lengths[head] += low
            low = 0.0
        while head < tail and high - lengths[tail - 1] >= capacity:
            high -= lengths[tail - 1]
            tail -= 1
        if head == tail:
            high = low
        elif high > capacity:
            lengths[tail - 1] -= high - capacity
            high = capacity

    stored = low
    for at in range(head, tail):
        if slopes[at] <= 0:
            stored += lengths[at]
    change = np.empty(hours)
    for hour in range(hours - 1, -1, -1):
        step = lowest[hour]
        for piece in range(_PIECES):
            if length[hour, piece] > 0:
                step += min(max(stored - begins_at[hour, piece], 0.0), length[hour, piece])
        change[hour] = step
        stored -= step
    return change


@_compiled
def _take_convex_hulls(length: Floats, slope: Floats) -> bool:
    """Pool neighbouring pieces whose slopes fall. Says whether none did."""
    was_convex = True
    for hour in range(len(length)):
        a, b, c = length[hour, 0], length[hour, 1], length[hour, 2]
        x, y, z = slope[hour, 0], slope[hour, 1], slope[hour, 2]
        if not ((x > y and a * b > 0) or (y > z and b * c > 0) or (x > z and a * c > 0)):
            continue
        was_convex = False
        first_two, last_two = (a * x + b * y) / (a + b), (b * y + c * z) / (b + c)
        if x > y and (first_two <= z or c == 0):
            x = y = first_two
        elif y > z and (x <= last_two or a == 0):
            y = z = last_two
        else:
            x = y = z = (a * x + b * y + c * z) / (a + b + c)
        slope[hour, 0], slope[hour, 1], slope[hour, 2] = x, y, z
    return was_convex


@_compiled
def _take_upper_bounds(
    change: Floats, lowest: Floats, length: Floats, slope: Floats, convex: Floats
) -> None:
    """Set `convex` to rising slopes that keep the piece in use and overstate any move beyond it."""
    for hour in range(change.size):
        in_use, end = 0, lowest[hour]
        for piece in range(_PIECES):
            if length[hour, piece] > 0 and end <= change[hour] + 1e-9:
                in_use = piece
            end += length[hour, piece]
        left = right = convex[hour, in_use] = slope[hour, in_use]
        for piece in range(in_use - 1, -1, -1):
            if length[hour, piece] > 0:
                left = convex[hour, piece] = min(left, slope[hour, piece])
        for piece in range(in_use + 1, _PIECES):
            if length[hour, piece] > 0:
                right = convex[hour, piece] = max(right, slope[hour, piece])


@_compiled
def _cost(change: Floats, lowest: Floats, length: Floats, slope: Floats) -> float:
    """Against leaving the battery idle."""
    total = 0.0
    for hour in range(change.size):
        begin = lowest[hour]
        for piece in range(_PIECES):
            end = begin + length[hour, piece]
            total += slope[hour, piece] * (
                min(max(change[hour], begin), end) - min(max(0.0, begin), end)
            )
            begin = end
    return total


@_compiled
def _hull_saving(lowest: Floats, length: Floats, slope: Floats, convex: Floats) -> float:
    """How far the hulls lie below the true cost of staying idle."""
    return _cost(lowest, lowest, length, convex) - _cost(lowest, lowest, length, slope)
