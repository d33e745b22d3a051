"""Smoothing and seeded noise for the modelled profiles."""

import numpy as np
from numpy.typing import NDArray

from solar_core.arrays import Floats
from solar_core.cache import memoize


def lagged(values: Floats, memory: float) -> Floats:
    """Return the exponentially weighted moving average of a series.

    Each step back in time multiplies the weight by `memory`. The series wraps around, so that the
    start of January has December as its past.
    """
    return np.fft.irfft(np.fft.rfft(values) * _spectrum(memory, values.size), values.size)


@memoize(size=32)
def _spectrum(memory: float, count: int) -> NDArray[np.complex128]:
    return np.fft.rfft((1 - memory) * memory ** np.arange(count))


def persistent_noise(random: np.random.RandomState, count: int, correlation: float) -> Floats:
    """Return first-order autoregressive (AR(1)) noise, scaled to mean 0 and variance 1."""
    noise = lagged(random.standard_normal(count), correlation)
    standardised: Floats = (noise - noise.mean()) / noise.std()
    return standardised
