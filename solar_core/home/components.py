"""The parts from which a side of a home is built: loads, arrays of panels, a battery and a tariff.

None of them carries a purchase price, so each can key a cache that a cost slider leaves alone.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import HashedOnce, memoize
from solar_core.describe import changed
from solar_core.profiles.clock import HOURS, Calendar
from solar_core.provenance import Provenance
from solar_core.tariffs.model import Tariff

Control = Literal["self_consumption", "prices"]


@dataclass(frozen=True, eq=False)
class Profile:
    """A year of hourly energy, shaped (8760,), with where it came from."""

    kwh: Floats
    origin: Provenance
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class PvArray:
    """A set of panels: its DC size, its first-year AC output per kW, and the share lost a year."""

    kw: float
    output_per_kw: Profile
    degradation: float = 0.0


@dataclass(frozen=True)
class HomeBattery:
    """A battery and the way that it is run. The `battery.*` keys describe each field.

    A size of zero means that there is none, and the other fields then describe the one on sale.
    """

    kwh: float
    hours: float
    efficiency: float
    lowest_charge: float
    highest_charge: float
    wear_cost: float
    control: Control
    grid_charging: bool
    grid_export: bool
    export_within_solar: bool
    life_years: int
    fade: float


@dataclass(frozen=True)
class Side(HashedOnce):
    """A home as it would be billed: either as it stands, or with what it might buy."""

    loads: tuple[Profile, ...]
    arrays: tuple[PvArray, ...]
    battery: HomeBattery
    tariff: Tariff
    calendar: Calendar

    __hash__ = HashedOnce.kept_hash

    @property
    def load_kwh(self) -> Floats:
        return total_load_kwh(self.loads)

    @property
    def kw(self) -> float:
        return sum(array.kw for array in self.arrays)

    @property
    def solar_kwh(self) -> Floats:
        """The hourly output of all arrays in the first year."""
        return total_output_kwh(self.arrays)

    @property
    def output_shape(self) -> Floats:
        """Hourly output at any scale, which a single array has even at a size of zero."""
        return self.arrays[0].output_per_kw.kwh if len(self.arrays) == 1 else self.solar_kwh

    @property
    def has_equipment(self) -> bool:
        return bool(self.arrays or self.battery.kwh)

    @property
    def has_one_array_only(self) -> bool:
        """Whether the home's supply in every hour is in proportion to the size of its panels."""
        return len(self.arrays) == 1 and not self.battery.kwh

    @property
    def follows_prices(self) -> bool:
        return bool(self.battery.kwh) and self.battery.control == "prices"

    def resized(self, kw: float) -> "Side":
        """Return the side with its last array, which is the new one in a proposal, at this size."""
        return changed(self, arrays=(*self.arrays[:-1], changed(self.arrays[-1], kw=kw)))

    def with_battery(self, **values: object) -> "Side":
        return changed(self, battery=changed(self.battery, **values))

    def on(self, tariff: Tariff) -> "Side":
        return changed(self, tariff=tariff)


def total_output_kwh(arrays: tuple[PvArray, ...]) -> Floats:
    return sum((array.kw * array.output_per_kw.kwh for array in arrays), np.zeros(HOURS))


def total_load_kwh(loads: tuple[Profile, ...]) -> Floats:
    return loads[0].kwh if len(loads) == 1 else _summed(loads)


@memoize(size=32)
def _summed(loads: tuple[Profile, ...]) -> Floats:
    return sum((load.kwh for load in loads), np.zeros(HOURS))
