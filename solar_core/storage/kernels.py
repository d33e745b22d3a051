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
# Columns of a branch's span: its lowest and highest state of charge, and the cost of the lowest.
_LOW, _HIGH, _COST = range(3)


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
    # A branch's list lives in its row, from ends[branch, 0] to ends[branch, 1].
    slopes, lengths = np.empty((branches, room)), np.empty((branches, room))
    ends, span = np.zeros((branches, 2), np.int64), np.zeros((branches, 3))
    span[0, _LOW] = span[0, _HIGH] = start
    begins_at, convex = np.empty((branches, _PIECES)), np.empty(_PIECES)
    # The log has, for each hour and living branch, where the hour's pieces begin in its list.
    entries = lowest.size * min(branches, _GRID_POINTS)
    log, before = np.empty((entries, _PIECES)), np.empty(entries, np.int64)
    entry, logged = np.full(branches, -1), 0
    order, living = np.arange(branches), 1
    least, cheapest = np.empty(_GRID_POINTS), np.empty(_GRID_POINTS, np.int64)

    for hour in range(lowest.size):
        begin, count = first[hour], first[hour + 1] - first[hour]
        parents, run_start = living, 0
        for run_end in range(1, count + 1):
            at = begin + run_end
            if run_end < count and slope[at] >= slope[at - 1] - _TINY:
                continue
            extra = _rising_slopes(length, slope, begin, count, run_start, convex)
            for index in range(parents):
                branch = parent = order[index]
                if run_end < count:
                    branch = order[living]
                    living += 1
                    entry[branch] = entry[parent]
                    for column in range(3):
                        span[branch, column] = span[parent, column]
                if branch != parent or ends[branch, 1] + count > room:
                    _move_list(slopes, lengths, ends, parent, branch)
                    if ends[branch, 1] + count > room:
                        return False
                span[branch, _COST] += extra
                _merge(
                    slopes,
                    lengths,
                    ends,
                    span,
                    branch,
                    lowest[hour],
                    length,
                    begin,
                    count,
                    convex,
                    begins_at,
                )
                _trim(slopes, lengths, ends, span, branch, capacity)
            run_start = run_end
        if living > 1:
            living = _prune(slopes, lengths, ends, span, order, living, least, cheapest)
        for index in range(living):
            branch = order[index]
            for piece in range(count):
                log[logged, piece] = begins_at[branch, piece]
            before[logged], entry[branch] = entry[branch], logged
            logged += 1

    best, stored, at = np.inf, start, -1
    for branch in order[:living]:
        cost, level = span[branch, _COST], span[branch, _LOW]
        for piece in range(ends[branch, 0], ends[branch, 1]):
            if slopes[branch, piece] <= 0:
                cost += slopes[branch, piece] * lengths[branch, piece]
                level += lengths[branch, piece]
        if cost < best:
            best, stored, at = cost, level, entry[branch]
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
    """Slopes that keep one rising run and overstate any move beyond it, and by how much at first."""
    extra, left, right = 0.0, np.inf, -np.inf
    for piece in range(start, count):
        right = convex[piece] = max(right, slope[begin + piece])
    for piece in range(start, -1, -1):
        left = convex[piece] = min(left, slope[begin + piece])
        extra += (slope[begin + piece] - left) * length[begin + piece]
    return extra


@inlined
def _move_list(slopes: Floats, lengths: Floats, ends: Ints, source: int, target: int) -> None:
    """To the front of the target's row."""
    head, tail = ends[source, 0], ends[source, 1]
    for piece in range(tail - head):
        slopes[target, piece] = slopes[source, head + piece]
        lengths[target, piece] = lengths[source, head + piece]
    ends[target, 0], ends[target, 1] = 0, tail - head


@inlined
def _merge(
    slopes: Floats,
    lengths: Floats,
    ends: Ints,
    span: Floats,
    branch: int,
    lowest: float,
    length: Floats,
    begin: int,
    count: int,
    convex: Floats,
    begins_at: Floats,
) -> None:
    head, tail = ends[branch, 0], ends[branch, 1]
    high, to_idle = span[branch, _HIGH] + lowest, -lowest
    earliest = head  # an hour's pieces stay in their own order
    for piece in range(count):
        size, price = length[begin + piece], convex[piece]
        # Among equal slopes, the order that leaves the battery idle wins.
        tie = _TINY if to_idle > size / 2 else -_TINY
        to_idle -= size
        at, above = tail, 0.0
        while at > earliest and slopes[branch, at - 1] + tie > price:
            at -= 1
            above += lengths[branch, at]
        begins_at[branch, piece] = high - above
        high += size
        if at > head and abs(slopes[branch, at - 1] - price) < _TINY:
            lengths[branch, at - 1] += size
            earliest = at
        elif at < tail and abs(slopes[branch, at] - price) < _TINY:
            lengths[branch, at] += size
            earliest = at + 1
        else:
            for later in range(tail, at, -1):
                slopes[branch, later] = slopes[branch, later - 1]
                lengths[branch, later] = lengths[branch, later - 1]
            slopes[branch, at], lengths[branch, at] = price, size
            tail += 1
            earliest = at + 1
    ends[branch, 1] = tail
    span[branch, _LOW] += lowest
    span[branch, _HIGH] = high


@inlined
def _trim(
    slopes: Floats, lengths: Floats, ends: Ints, span: Floats, branch: int, capacity: float
) -> None:
    head, tail = ends[branch, 0], ends[branch, 1]
    low, high, cost = span[branch, _LOW], span[branch, _HIGH], span[branch, _COST]
    while head < tail and low + lengths[branch, head] <= 0:
        low += lengths[branch, head]
        cost += slopes[branch, head] * lengths[branch, head]
        head += 1
    if low < 0 and head < tail:
        lengths[branch, head] += low
        cost -= slopes[branch, head] * low
    low = max(low, 0.0)
    while head < tail and high - lengths[branch, tail - 1] >= capacity:
        high -= lengths[branch, tail - 1]
        tail -= 1
    if head == tail:
        high = low
    elif high > capacity:
        lengths[branch, tail - 1] -= high - capacity
        high = capacity
    ends[branch, 0], ends[branch, 1] = head, tail
    span[branch, _LOW], span[branch, _HIGH], span[branch, _COST] = low, high, cost


@compiled
def _prune(
    slopes: Floats,
    lengths: Floats,
    ends: Ints,
    span: Floats,
    order: Ints,
    living: int,
    least: Floats,
    cheapest: Ints,
) -> int:
    """Put the branches that are cheapest at some grid point first in `order`, and count them."""
    low = span[order[0], _LOW]
    spacing = (span[order[0], _HIGH] - low) / (_GRID_POINTS - 1)
    for index in range(living):
        branch = order[index]
        piece, tail = ends[branch, 0], ends[branch, 1]
        reached, cost = 0.0, span[branch, _COST]
        for point in range(_GRID_POINTS):
            level = point * spacing
            while piece < tail and reached + lengths[branch, piece] <= level:
                reached += lengths[branch, piece]
                cost += slopes[branch, piece] * lengths[branch, piece]
                piece += 1
            value = cost + slopes[branch, piece] * (level - reached) if piece < tail else cost
            if index == 0 or value < least[point] - 1e-7:
                least[point], cheapest[point] = value, branch
    kept = 0
    for index in range(living):
        for point in range(_GRID_POINTS):
            if cheapest[point] == order[index]:
                order[kept], order[index] = order[index], order[kept]
                kept += 1
                break
    return kept
