"""How many homes build, and how fast, as in NREL's dGen (Sigrin and others, 2016)."""

import numpy as np

from solar_core.arrays import Floats, ratio

# dGen's residential curve.
_PAYBACK_YEARS = (1, 2, 3, 5, 7, 10, 15, 20, 25, 30)
_MAXIMUM_MARKET_SHARE = (0.931, 0.876, 0.784, 0.636, 0.410, 0.262, 0.118, 0.045, 0.018, 0.013)
# Between these lie most states' fits of Bass's q.
LOW_IMITATION, HIGH_IMITATION = 0.2, 0.65


def maximum_market_share(payback_years: Floats) -> Floats:
    """Of suitable owned houses. A system that never pays back counts as dGen's longest, 30 years."""
    return np.interp(np.minimum(payback_years, 30), _PAYBACK_YEARS, _MAXIMUM_MARKET_SHARE)


def bass_step(built: Floats, potential: Floats, innovation: float, imitation: Floats) -> Floats:
    """One year along Bass's curve F(t) = (1 - e) / (1 + e q/p), where e = exp(-(p + q) t).

    What is built never falls.
    """
    reached, steepness = np.minimum(ratio(built, potential), 1), imitation / innovation
    e = (1 - reached) / (1 + steepness * reached) * np.exp(-(innovation + imitation))
    return np.asarray(np.maximum(built, potential * (1 - e) / (1 + steepness * e)))


def turnover_potential(
    suitable: Floats, built: Floats, potential: Floats, share: Floats, turnover: float
) -> Floats:
    """What a year's house sales add to `potential`, which dGen leaves out.

    The houses left without solar are mostly those whose owners would not build. Of those who buy
    them, the usual `share` would.
    """
    return turnover * np.maximum(share * (suitable - built) - (potential - built), 0)
