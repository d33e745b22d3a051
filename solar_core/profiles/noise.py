"""Smoothing and seeded noise for the modelled profiles."""

import numpy as np

from solar_core.arrays import Floats


def lagged(values: Floats, memory: float) -> Floats:
    """An exponentially weighted mean of the past. The year wraps around, so January has one too."""
    weights = (1 - memory) * memory ** np.arange(values.size)
    return np.fft.irfft(np.fft.rfft(values) * np.fft.rfft(weights), values.size)


def persistent_noise(random: np.random.RandomState, count: int, correlation: float) -> Floats:
    """Standard normal values, each correlated with the one before."""
    noise = lagged(random.standard_normal(count), correlation)
    standardised: Floats = (noise - noise.mean()) / noise.std()
    return standardised
