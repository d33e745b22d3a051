"""Statistics of how an amount, such as a subsidy, is distributed over people by income."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Concentration:
    """A concentration curve and its index.

    `people` and `amount` are cumulative shares, from the poorest group up. The index is 0 if
    everyone gets the same, and approaches 1 if the richest get everything.
    """

    people: Floats
    amount: Floats
    index: float


def concentration(people: Floats, amount: Floats) -> Concentration:
    """Return the concentration curve and index of an amount over groups in order of rising income.

    The index is twice the area between the line of equality and the curve.
    """
    x, y = (np.r_[0, np.cumsum(values)] / values.sum() for values in (people, amount))
    return Concentration(x, y, float(1 - 2 * np.trapezoid(y, x)))


def weighted_median(values: Floats, weights: Floats) -> float:
    order = np.argsort(values)
    running = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(running, running[-1] / 2)])


def density(values: Floats, weights: Floats, at: Floats, bandwidth: float) -> Floats:
    """Return a weighted Gaussian kernel density estimate of `values` at the points `at`."""
    kernels = np.exp(-0.5 * ((at[:, None] - values) / bandwidth) ** 2) / (
        bandwidth * np.sqrt(2 * np.pi)
    )
    return np.asarray(kernels @ weights / weights.sum())
