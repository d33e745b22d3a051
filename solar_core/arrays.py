"""Array types and small array functions used throughout the engine."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# glibc reuses freed blocks only up to the largest that it has seen freed. Without this, every large
# array is paged in afresh, which takes longer than the arithmetic on it.
np.empty(16_000_000, dtype=np.uint8)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Divide, giving zero where the denominator is zero."""
    result = np.zeros(np.broadcast(numerator, denominator).shape)
    np.divide(numerator, denominator, out=result, where=denominator != 0)
    return result


def sums_by(index: Ints, values: Floats, count: int = 0) -> Floats:
    """Return the sum of `values` for each integer in `index`, in at least `count` bins."""
    return np.asarray(np.bincount(index, values, count), dtype=np.float64)


def without_repeats(values: Floats) -> Floats:
    """Undo a broadcast: each axis that only repeats the same memory gets a length of one."""
    if all(values.strides):
        return values
    return values[tuple(slice(None if stride else 1) for stride in values.strides)]
