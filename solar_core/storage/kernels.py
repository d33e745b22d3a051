"""The compiled loops that turn hourly prices into a schedule.

An hour's cost is piecewise linear in the change of charge. If its slopes rise, the least cost of
reaching each state of charge is convex too, and is kept as a list of pieces sorted by slope. A step
of time merges the hour's pieces into the list and trims both ends to the battery's limits. A
backward pass then reads off the schedule.

Where slopes fall (exports pay more than imports, or a price is negative), the hour's cost is the
least of a few convex ones, and the list branches into one for each. Only the branches that are the
cheapest way to some state of charge, on a grid, go on.
"""

import numpy as np

from solar_core.arrays import Floats, Ints
from solar_core.storage.compiling import compiled, inlined

# Rows of the hourly table. It has the last two only if imports are capped.
NET, BUY, SELL, CAP, OVER_CAP = range(5)
# Entries of the limits.
CAPACITY, POWER, ONE_WAY, WEAR, MAY_CHARGE, MAY_EXPORT, PAID_EXPORT = range(7)

_PIECES = 5
_GRID_POINTS = 25
_TINY = 1e-12


@compiled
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


@compiled
def optimal(hourly: Floats, limits: Floats, start: float) -> Floats:
    first, lowest, length, slope, is_convex = _hourly_pieces(hourly, limits)
    branches, room = 1 if is_convex else _PIECES * _GRID_POINTS, min(length.size + _PIECES, 64)
    change = np.empty(lowest.size)
    while not _solve(first, lowest, length, slope, limits[CAPACITY], start, branches, room, change):
        room *= 8
    for hour in range(change.size):
        step = 0.0 if abs(change[hour]) < 1e-11 else change[hour]
        change[hour] = -step / limits[ONE_WAY] if step > 0 else abs(step) * limits[ONE_WAY]
    return change


@compiled
def without_foresight(hourly: Floats, limits: Floats, start: float, caution: float) -> Floats:
    """Each hour, plan a day ahead with yesterday as the forecast, and take the plan's first step."""
    hours = hourly.shape[1]
    discharge, ahead, stored = np.empty(hours), np.empty((len(hourly), 24)), start
    for hour in range(hours):
        for lead in range(24):
            at = (hour + lead) % hours
            for row in range(len(hourly)):
                ahead[row, lead] = hourly[row, at]
            if lead:
                ahead[NET, lead] = hourly[NET, (at - 24) % hours]
                doubt = caution * max(ahead[BUY, lead] - ahead[SELL, lead], 0.0)
                ahead[BUY, lead] -= doubt
                ahead[SELL, lead] += doubt
        step = discharge[hour] = optimal(ahead, limits, stored)[0]
        stored -= step / limits[ONE_WAY] if step > 0 else step * limits[ONE_WAY]
        stored = min(max(stored, 0.0), limits[CAPACITY])
    return discharge


@compiled
def _hourly_pieces(hourly: Floats, limits: Floats) -> tuple[Ints, Floats, Floats, Floats, bool]:
    """Each hour's lowest change of charge, and the lengths and cost slopes of the pieces above it.

    An hour's pieces run from `first[hour]` to `first[hour + 1]`.
    """
    hours, is_capped = hourly.shape[1], len(hourly) > CAP
    power, one_way, wear = limits[POWER], limits[ONE_WAY], limits[WEAR]
    first, lowest = np.zeros(hours + 1, np.int64), np.empty(hours)
    length, slope = np.empty(_PIECES * hours), np.empty(_PIECES * hours)
    count, is_convex, per_stored = 0, True, 1 / one_way
    for hour in range(hours):
        net, buy = hourly[NET, hour], hourly[BUY, hour]
        # What the grid supplies, from full discharge to full charge.
        flow = max(net - power, min(net, -limits[MAY_EXPORT]))
        most = net + power if limits[MAY_CHARGE] else min(net + power, max(net, 0.0))
        cap = max(hourly[CAP, hour], 0.0) if is_capped else np.inf
        lowest[hour] = (flow - net) * per_stored
        while flow < most:
            if flow < -limits[PAID_EXPORT]:
                end, price = -limits[PAID_EXPORT], 0.0
            elif flow < 0:
                end, price = 0.0, hourly[SELL, hour]
            elif flow < cap:
                end, price = cap, buy
            else:
                end, price = most, buy + hourly[OVER_CAP, hour]
            if flow < net:
                end = min(end, net)
                length[count], slope[count] = (end - flow) * per_stored, (price - wear) * one_way
            else:
                end = min(end, most)
                length[count], slope[count] = (end - flow) * one_way, price * per_stored
            if count > first[hour] and slope[count] < slope[count - 1] - _TINY:
                is_convex = False
            count += 1
            flow = end
        first[hour + 1] = count
    return first, lowest, length, slope, is_convex


@compiled
def _solve(
    first: Ints,
    lowest: Floats,
    length: Floats,
    slope: Floats,
    capacity: float,
    start: float,
    branches: int,
    room: int,
    change: Floats,
) -> bool:
    """Fill in the changes of charge; False if a list of pieces outgrew its room."""
    # Each branch has a row: its list, the cost of its lowest charge, and its last entry in the log.
    # An hour reads one half of the rows and writes the other.
    slopes, lengths = np.empty((2 * branches, room)), np.empty((2 * branches, room))
    sizes, costs = np.zeros(2 * branches, np.int64), np.zeros(2 * branches)
    entry, begins_at = np.full(2 * branches, -1), np.empty((2 * branches, _PIECES))
    # The log has, for each hour and living branch, where the hour's pieces begin in its list.
    entries = lowest.size * min(branches, _GRID_POINTS)
    log, before, logged = np.empty((entries, _PIECES)), np.empty(entries, np.int64), 0
    living, count, convex = np.zeros(branches, np.int64), 1, np.empty(_PIECES)
    least, cheapest = np.empty(_GRID_POINTS), np.empty(_GRID_POINTS, np.int64)
    low = high = start

    for hour in range(lowest.size):
        begin, pieces = first[hour], first[hour + 1] - first[hour]
        row = first_row = branches * (1 - hour % 2)
        low += lowest[hour]
        for run in range(max(pieces, 1)):
            if run and slope[begin + run] >= slope[begin + run - 1] - _TINY:
                continue
            extra = _rising_slopes(length, slope, begin, pieces, run, convex)
            for index in range(count):
                parent = living[index]
                if sizes[parent] + pieces > room:
                    return False
                hours_pieces = convex, length, begin, pieces, -lowest[hour]
                cost, high = _merge(
                    slopes, lengths, sizes, begins_at, parent, row, hours_pieces, low, capacity
                )
                costs[row], entry[row] = costs[parent] + extra + cost, entry[parent]
                row += 1
        low, count, living[0] = max(low, 0.0), 1, first_row
        if row > first_row + 1:
            width = min(high, capacity) - low
            count = _prune(
                slopes, lengths, sizes, costs, first_row, row, width, living, least, cheapest
            )
        for index in range(count):
            row = living[index]
            for piece in range(pieces):
                log[logged, piece] = begins_at[row, piece]
            before[logged], entry[row] = entry[row], logged
            logged += 1

    best, stored, at = np.inf, start, -1
    for row in living[:count]:
        cost, level = costs[row], low
        for piece in range(sizes[row]):
            if slopes[row, piece] <= 0:
                cost += slopes[row, piece] * lengths[row, piece]
                level += lengths[row, piece]
        if cost < best:
            best, stored, at = cost, level, entry[row]
    for hour in range(lowest.size - 1, -1, -1):
        step = lowest[hour]
        for piece in range(first[hour + 1] - first[hour]):
            step += min(max(stored - log[at, piece], 0.0), length[first[hour] + piece])
        change[hour] = step
        stored -= step
        at = before[at]
    return True


@inlined
def _rising_slopes(
    length: Floats, slope: Floats, begin: int, count: int, start: int, convex: Floats
) -> float:
    """Slopes that keep the rising run from `start` and overstate the rest; and by how much at first."""
    extra, left, right = 0.0, np.inf, -np.inf
    for piece in range(start, count):
        right = convex[piece] = max(right, slope[begin + piece])
    for piece in range(min(start, count - 1), -1, -1):
        left = convex[piece] = min(left, slope[begin + piece])
        extra += (slope[begin + piece] - left) * length[begin + piece]
    return extra


@inlined
def _merge(
    slopes: Floats,
    lengths: Floats,
    sizes: Ints,
    begins_at: Floats,
    source: int,
    target: int,
    hours_pieces: tuple[Floats, Floats, int, int, float],
    low: float,
    capacity: float,
) -> tuple[float, float]:
    """Write a list with the hour's pieces merged in, from `low` on and trimmed to the battery.

    Gives the cost of what was trimmed below empty, and the level at which the untrimmed list ends.
    """
    convex, length, begin, pieces, to_idle = hours_pieces
    level, cost, last = low, 0.0, -np.inf
    old, old_size, new, size = 0, sizes[source], 0, 0
    while old < old_size or new < pieces:
        # Among equal slopes, the order that leaves the battery idle wins.
        if new < pieces and (
            old == old_size
            or slopes[source, old] + (_TINY if to_idle > 1e-9 else -_TINY) > convex[new]
        ):
            price, step, begins_at[target, new] = convex[new], length[begin + new], level
            to_idle -= step
            new += 1
        else:
            price, step = slopes[source, old], lengths[source, old]
            old += 1
        end = level + step
        cost += price * (min(end, 0.0) - min(level, 0.0))
        kept, level = min(end, capacity) - max(level, 0.0), end
        if kept > 1e-13:
            if price - last < _TINY:
                lengths[target, size - 1] += kept
            else:
                slopes[target, size], lengths[target, size], last = price, kept, price
                size += 1
    sizes[target] = size
    return cost, level


@compiled
def _prune(
    slopes: Floats,
    lengths: Floats,
    sizes: Ints,
    costs: Floats,
    first_row: int,
    end_row: int,
    width: float,
    living: Ints,
    least: Floats,
    cheapest: Ints,
) -> int:
    """List in `living` the rows that are cheapest at some grid point, and count them."""
    for row in range(first_row, end_row):
        piece, reached, cost = 0, 0.0, costs[row]
        for point in range(_GRID_POINTS):
            level = point * width / (_GRID_POINTS - 1)
            while piece < sizes[row] and reached + lengths[row, piece] <= level:
                reached += lengths[row, piece]
                cost += slopes[row, piece] * lengths[row, piece]
                piece += 1
            value = cost + slopes[row, piece] * (level - reached) if piece < sizes[row] else cost
            if row == first_row or value < least[point] - 1e-7:
                least[point], cheapest[point] = value, row
    count = 0
    for row in range(first_row, end_row):
        for point in range(_GRID_POINTS):
            if cheapest[point] == row:
                living[count] = row
                count += 1
                break
    return count
