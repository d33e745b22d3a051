"""How an amount is spread over people ranked by income."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Concentration:
    """Running shares from the poorest up. The index is 0 if all get alike, and 1 if the richest get all."""

    people: Floats
    amount: Floats
    index: float


def concentration(people: Floats, amount: Floats) -> Concentration:
    """Groups must be in order of income. The index is twice the area under the line of equality."""
    x, y = (np.r_[0, np.cumsum(values)] / values.sum() for values in (people, amount))
    return Concentration(x, y, float(1 - 2 * np.trapezoid(y, x)))


def weighted_median(values: Floats, weights: Floats) -> float:
    order = np.argsort(values)
    running = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(running, running[-1] / 2)])


def density(values: Floats, weights: Floats, at: Floats, bandwidth: float) -> Floats:
    """A weighted Gaussian kernel density."""
    kernels = np.exp(-0.5 * ((at[:, None] - values) / bandwidth) ** 2) / (
        bandwidth * np.sqrt(2 * np.pi)
    )
    return np.asarray(kernels @ weights / weights.sum())
