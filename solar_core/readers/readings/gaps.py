"""Filling gaps in an hourly year: short ones from nearby days, long ones from a typical shape."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Bools, Floats, ratio, sums_by
from solar_core.profiles.clock import DAYS, HOUR_OF_DAY, HOURS

SHORT_GAP_HOURS = 72
_NEIGHBOURING_DAYS = 7


@dataclass(frozen=True, eq=False)
class Completed:
    """An hourly year with its gaps filled, and the hours that were in short and in long gaps."""

    values: Floats
    short_hours: int
    long_hours: int

    def warnings(self, what: str, shape: str) -> tuple[str, ...]:
        """Return warnings about the filled hours, naming the data (`what`) and the `shape` used."""
        found = []
        if self.short_hours:
            found.append(
                f"Missing hours of {what} filled from neighbouring days: {self.short_hours:,}."
            )
        if self.long_hours:
            found.append(
                f"The file has only {(HOURS - self.long_hours) / 24:.0f} days of {what}. The rest "
                f"of the year "
                f"is modelled from {shape}, so results are less sure."
            )
        return tuple(found)


def gap_lengths(is_missing: Bools) -> np.ndarray:
    """Return the length in hours of the gap that each hour lies in, or 0 if it is not missing."""
    run = np.cumsum(~is_missing)
    return np.asarray(np.bincount(run, is_missing)[run] * is_missing)


def complete(values: Floats, typical: Floats | None) -> Completed:
    """Fill the missing (NaN) hours of a year.

    Gaps of up to 72 hours take the mean of the same hour within seven days either side. Longer gaps
    take the `typical` profile scaled to the known hours, or without one the average day.
    """
    is_missing = np.isnan(values)
    if not is_missing.any():
        return Completed(values, 0, 0)
    known = np.nan_to_num(values)
    near = (
        np.arange(DAYS)[:, None] + np.arange(-_NEIGHBOURING_DAYS, _NEIGHBOURING_DAYS + 1)
    ) % DAYS
    total, count = (
        part.reshape(DAYS, 24)[near].sum(axis=1).ravel() for part in (known, 1.0 * ~is_missing)
    )
    is_short = is_missing & (gap_lengths(is_missing) <= SHORT_GAP_HOURS) & (count > 0)
    if typical is None:
        modelled = ratio(
            known.reshape(DAYS, 24).sum(axis=0), (1.0 * ~is_missing).reshape(DAYS, 24).sum(axis=0)
        )[HOUR_OF_DAY]
    else:
        modelled = typical * ratio(known.sum(), typical[~is_missing].sum())
    filled = np.select([is_short, is_missing], [ratio(total, count), modelled], known)
    return Completed(filled, int(is_short.sum()), int((is_missing & ~is_short).sum()))


def shaped(values: Floats, total_of_hour: Floats, typical: Floats) -> Floats:
    """Spread each daily or monthly total over its hours in proportion to a typical profile.

    `total_of_hour` numbers the total that each hour belongs to. Hours where it is NaN are kept.
    """
    is_share = np.isfinite(total_of_hour + values)
    total = np.unique(total_of_hour[is_share], return_inverse=True)[1]
    amount, shape = sums_by(total, values[is_share]), sums_by(total, typical[is_share])
    result = values.copy()
    scaled = typical[is_share] * ratio(amount, shape)[total]
    result[is_share] = np.where(shape[total] > 0, scaled, values[is_share])
    return result
