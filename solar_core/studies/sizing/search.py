"""The highest point of each of many curves, which may have several peaks."""

import math
from collections.abc import Callable

import numpy as np

from solar_core.arrays import Bools, Floats, Ints, ratio

# Values this close are ties, and the smaller size wins.
_TIE = 1e-7
_HALF_A_CENT = 0.005
_MOST_PEAKS = 3
_SMALLEST_KW = 1e-9
_GOLDEN_SHARE = (3 - 5**0.5) / 2
_SUBDIVISIONS = np.arange(1, 8) / 8

Curves = Callable[[Floats, Floats], Floats]  # (sizes, scales), broadcast together, to values


def first_best(values: Floats) -> Ints:
    return np.asarray((values >= values.max(axis=-1, keepdims=True) - _TIE).argmax(axis=-1))


def highest_points(value_of: Curves, scan: Floats, scales: Floats, within_kw: float) -> Floats:
    """The best size for each scale, or 0 where none is worth more than that.

    Monthly minimums and credits put ripples on a curve that are narrower than the scan's steps. So
    the steps around each promising peak are scanned again, more finely, before any is climbed.
    A climb ends within `within_kw` of the top, or when less than half a cent is left to gain.
    """
    values = value_of(scan, scales[:, None])
    is_promising = _could_be_highest(scan, values).any(axis=0)
    steps = np.flatnonzero(np.convolve(is_promising, np.ones(4))[2:-2])
    finer = (scan[steps, None] + np.diff(scan)[steps, None] * _SUBDIVISIONS).ravel()
    sizes, order = np.unique(np.r_[scan, finer], return_index=True)
    values = np.c_[values, value_of(finer, scales[:, None])][:, order]

    row, peak = np.nonzero(_could_be_highest(sizes, values))
    around = np.clip(peak[:, None] + np.arange(-1, 2), 0, sizes.size - 1)
    tops = np.tile(sizes, (scales.size, 1))
    tops[row, peak], values[row, peak] = _climb(
        value_of, scales[row], sizes[around], values[row[:, None], around], within_kw, _HALF_A_CENT
    )
    tops, values = (
        np.pad(tops, ((0, 0), (1, 0))),
        np.c_[value_of(np.zeros(1), scales[:, None]), values],
    )
    return np.take_along_axis(tops, first_best(values)[:, None], -1)[:, 0]


def vertices(sizes: Floats, values: Floats) -> Floats:
    """The top of a parabola through each row's best point and its neighbours. `sizes` start at 0."""
    return _vertices(sizes, values, np.arange(len(values)), first_best(values))


def peaks(sizes: Floats, values: Floats, doubt: float) -> Floats:
    """Where a curve's highest peaks lie, down to `doubt` below the highest. `sizes` start at 0."""
    rise = np.diff(values, prepend=-np.inf, append=-np.inf)
    is_peak = (rise[:-1] > _TIE) & (rise[1:] <= _TIE)
    found = np.flatnonzero(is_peak & (values >= values.max() - doubt))
    found = found[np.argsort(-values[found])[:_MOST_PEAKS]]
    return np.sort(_vertices(sizes, values[None], 0 * found, found))


def climb_from(
    value_of: Callable[[Floats], Floats],
    starts: Floats,
    largest_kw: float,
    step_kw: float,
    within_kw: float,
    left_to_gain: float,
) -> float:
    """The highest of the peaks near these sizes. A start of 0 stays there."""
    tops = []
    for start in starts:
        if start == 0:
            tops.append((float(value_of(np.zeros(1))[0]) if starts.size > 1 else 0.0, 0.0))
            continue
        # On a lattice, so that a search from a start nearby asks for sizes that are already known.
        steps = math.ceil(start / step_kw) if start == largest_kw else round(start / step_kw)
        sizes = np.clip(step_kw * (steps + np.arange(-1.0, 2)), _SMALLEST_KW, largest_kw)
        values = value_of(sizes)
        while values[1] < values.max() - _TIE:
            way = 1 if values[2] > values[0] else -1
            sizes, values = sizes[::way], values[::way]
            further = np.clip(sizes[2:] + 1.6 * (sizes[2] - sizes[1]), _SMALLEST_KW, largest_kw)
            value = values[2:] if further == sizes[2] else value_of(further)
            sizes, values = np.r_[sizes[1:], further][::way], np.r_[values[1:], value][::way]
        size, value = _climb(
            lambda kw, _: value_of(kw),
            np.ones(1),
            sizes[None],
            values[None],
            within_kw,
            left_to_gain,
        )
        tops.append((float(value[0]), float(size[0])))
    return tops[int(first_best(np.array(tops)[:, 0]))][1]


def _vertices(sizes: Floats, values: Floats, row: Ints, at: Ints) -> Floats:
    """Not at the ends, nor next to 0, where a fixed cost makes the curve jump."""
    around = np.clip(at[:, None] + np.arange(-1, 2), 0, sizes.size - 1)
    width = np.diff(sizes[around])
    rise, fall = ratio(np.diff(values[row[:, None], around]), width).T
    past_middle = ratio(rise, rise - fall) * width.mean(axis=1)
    top = sizes[around[:, :2]].mean(axis=1) + past_middle
    reach = width.min(axis=1) / 2  # close neighbours mark kinks, which a parabola would round off
    top = np.clip(top, sizes[at] - reach, sizes[at] + reach)
    return np.where((at > 1) & (at < sizes.size - 1), top, sizes[at])


def _could_be_highest(sizes: Floats, values: Floats) -> Bools:
    rise = np.diff(values, prepend=-np.inf, append=-np.inf)
    is_peak = (rise[:, :-1] > _TIE) & (rise[:, 1:] <= _TIE)
    ceiling = values + np.pad(_headroom(sizes, values), ((0, 0), (1, 1)), constant_values=np.inf)
    return np.asarray(is_peak & (ceiling >= values.max(axis=-1, keepdims=True) - _TIE))


def _headroom(sizes: Floats, values: Floats) -> Floats:
    """What each inner point would gain if the rise towards it, from either side, went on for a step."""
    width = np.diff(sizes)
    slope = ratio(np.diff(values), width)
    return np.asarray(np.maximum(slope[:, :-1] * width[..., 1:], -slope[:, 1:] * width[..., :-1]))


def _climb(
    value_of: Curves,
    scales: Floats,
    sizes: Floats,
    values: Floats,
    within_kw: float,
    left_to_gain: float,
) -> tuple[Floats, Floats]:
    """Golden-section search. Each row holds a peak's best point so far, between its neighbours."""
    while True:
        left, right = np.diff(sizes).T
        can_gain = (_headroom(sizes, values)[:, 0] > left_to_gain) | (left * right == 0)
        row = np.flatnonzero(can_gain & (np.maximum(left, right) > within_kw))
        if not row.size:
            return sizes[:, 1], values[:, 1]
        is_left = (left > right)[row]
        trial = sizes[row, 1] + _GOLDEN_SHARE * np.where(is_left, -left[row], right[row])
        value = value_of(trial, scales[row])
        wins = value > values[row, 1] + np.where(is_left, -_TIE, _TIE)
        # The trial is point 3. It goes in its place, and the three around the new best are kept.
        order = np.where(is_left[:, None], [0, 3, 1, 2], [0, 1, 3, 2])
        kept = np.where((wins == is_left)[:, None], order[:, :3], order[:, 1:])
        sizes[row] = np.take_along_axis(np.c_[sizes[row], trial], kept, 1)
        values[row] = np.take_along_axis(np.c_[values[row], value], kept, 1)
