"""Building and validating the grid of points for a parameter sweep."""

import itertools
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from solar_core.errors import InputError, quoted
from solar_core.scenario.keys import Key, find_key

MAX_POINTS = 100_000

# A list of values, or text of the form FROM:TO:STEPS.
Values = Iterable[Any] | str
Axes = dict[str, list[Any]]


def axes_of(vary: Iterable[tuple[str, Values]]) -> Axes:
    """Return the parsed values of each varied key, or raise `InputError` if the grid is invalid."""
    axes: Axes = {}
    for name, values in vary:
        key = find_key(name)
        if key.name in axes:
            raise InputError(f"{key.name} is varied twice; keep one.")
        axes[key.name] = _spaced(key, values) if isinstance(values, str) else _listed(key, values)
        if math.prod(map(len, axes.values())) > MAX_POINTS:
            raise InputError(f"A sweep takes at most {MAX_POINTS:,} points; use fewer steps.")
    if not axes:
        raise InputError("Name a key to vary, such as pv.kw=2:10:5.")
    return axes


def grid_indices(axes: Axes) -> list[tuple[int, ...]]:
    """Return each grid point as its index along each axis. The last key changes fastest."""
    return list(itertools.product(*(range(len(values)) for values in axes.values())))


def is_corner(place: tuple[int, ...], axes: Axes) -> bool:
    """Return whether a grid point is at the first or last value of every axis."""
    return all(at in (0, len(values) - 1) for at, values in zip(place, axes.values(), strict=True))


def _listed(key: Key, values: Iterable[Any]) -> list[Any]:
    if not isinstance(values, Iterable):
        raise InputError(f"{key.name} needs a list of values, not {quoted(values)}.")
    if key.about.file_kind and hasattr(values, "shape"):
        raise InputError(f"{key.name} needs a list of files or series; put this one in a list.")
    given = list(itertools.islice(values, MAX_POINTS + 1))
    if not given:
        raise InputError(f"{key.name} has no values to take.")
    return [key.parse(raw.item() if isinstance(raw, np.generic) else raw, Path()) for raw in given]


def _spaced(key: Key, text: str) -> list[Any]:
    """Return the evenly spaced values of a range written as FROM:TO:STEPS, including both ends."""
    if key.about.limits is None:
        raise InputError(f"{key.name} takes {key.allowed()}; only a number can run over a range.")
    if len(parts := [part.strip() for part in text.split(":")]) != 3:
        raise InputError(
            f"{key.name}: a range is written FROM:TO:STEPS, such as 2:10:5, not {quoted(text)}."
        )
    first, last = (key.parse(end, None) for end in parts[:2])
    if first is None or last is None:
        raise InputError(f"{key.name}: both ends of {quoted(text)} must be numbers.")
    fewest = 1 if first == last else 2
    steps = int(parts[2]) if parts[2].isdecimal() and len(parts[2]) < 10 else 0
    if not fewest <= steps <= MAX_POINTS:
        raise InputError(
            f"{key.name}: STEPS counts the points, both ends included, so it is a whole number "
            f"from {fewest} to {MAX_POINTS:,}, not {quoted(parts[2])}."
        )
    spaced = np.linspace(first, last, steps).tolist()
    if key.accepts(int):
        return list(dict.fromkeys(math.floor(value + 0.5) for value in spaced))
    # Rounding gives 0.3, as it would be typed, and not 0.30000000000000004.
    digits = 12 - math.ceil(math.log10(max(abs(first), abs(last)) or 1))
    return [first, *(round(value, digits) + 0.0 for value in spaced[1:-1]), last][:steps]
