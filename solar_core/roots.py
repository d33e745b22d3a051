"""The one root finder, for goal seeks, break-even prices and rates of return."""

import math
from collections.abc import Callable


def find_root(
    function: Callable[[float], float],
    low: float,
    high: float,
    tolerance: float = 1e-12,
    step: float | None = None,
) -> float | None:
    """Find the lowest value between two bounds at which a rising function reaches zero.

    This is Brent's (1973) method, so a smooth function needs only a few calls. A function with
    jumps, such as one that returns -1 for "not enough" and 1 for "enough", is bisected.

    Parameters
    ----------
    function : callable
        It is below zero before the root, and zero or above from there on.
    low, high : float
        The bounds of the search.
    tolerance : float
        How far above the root the answer may lie. The function is never negative at the answer.
    step : float, optional
        If given, only whole numbers of steps above `low` are tried, and `tolerance` is not used.

    Returns
    -------
    float or None
        The root; `low` if the function is not negative there; None if it is negative at `high`.
    """
    from scipy.optimize import brentq  # slow to import

    seen: dict[float, float] = {}

    def value_at(x: float) -> float:
        if step is not None:
            x = min(low + step * math.ceil((x - low) / step - 1e-9), high)
        if x not in seen:
            seen[x] = float(function(x))
        return seen[x]

    if value_at(low) >= 0:
        return low
    if value_at(high) < 0:
        return None
    brentq(value_at, low, high, xtol=tolerance if step is None else step / 2, disp=False)
    return min(x for x, value in seen.items() if value >= 0)
