"""A battery's hourly schedule. numba is imported only when one is asked for."""

import math
from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats


@dataclass(frozen=True)
class Storage:
    """Power is limited on the home's side of the inverter."""

    usable_kwh: float
    power_kw: float
    round_trip: float
    starts_full: bool = True

    @property
    def one_way(self) -> float:
        return math.sqrt(self.round_trip)

    @property
    def start_kwh(self) -> float:
        return self.usable_kwh * self.starts_full


@dataclass(frozen=True)
class GridRules:
    may_charge: bool = True
    # The battery may export only while it and the panels together stay under this.
    export_limit_kw: float = math.inf


@dataclass(frozen=True, eq=False)
class Prices:
    buy: Floats
    sell: Floats
    wear_per_kwh: float = 0.0

    def bill(self, net_load_kwh: Floats) -> float:
        imports = np.maximum(net_load_kwh, 0)
        return float(self.buy @ imports - self.sell @ (imports - net_load_kwh))


def self_consumption(storage: Storage, net_load_kwh: Floats) -> Floats:
    """kWh discharged each hour (negative: charged), storing any surplus and meeting any need."""
    if not (storage.usable_kwh and storage.power_kw):
        return np.zeros_like(net_load_kwh)
    from solar_core.storage import kernels

    return kernels.greedy(_plain(net_load_kwh), *_limits(storage))


def optimal(storage: Storage, net_load_kwh: Floats, prices: Prices, rules: GridRules) -> Floats:
    """The schedule with the lowest bill plus wear, given perfect foresight.

    It is exact unless some hour's price is negative or its export price is above its import price.
    Even then it can be followed, and is never worse than leaving the battery idle.
    """
    if not (storage.usable_kwh and storage.power_kw):
        return np.zeros_like(net_load_kwh)
    from solar_core.storage import kernels

    return kernels.optimal(
        _plain(net_load_kwh),
        _plain(prices.buy),
        _plain(prices.sell),
        *_limits(storage),
        float(prices.wear_per_kwh),
        bool(rules.may_charge),
        float(rules.export_limit_kw),
    )


def stored_kwh(storage: Storage, discharge_kwh: Floats) -> Floats:
    """The usable energy held at the end of each hour."""
    drawn = np.where(
        discharge_kwh > 0, discharge_kwh / storage.one_way, discharge_kwh * storage.one_way
    )
    return np.asarray(storage.start_kwh - np.cumsum(drawn))


def _limits(storage: Storage) -> tuple[float, float, float, float]:
    return (
        float(storage.usable_kwh),
        float(storage.power_kw),
        storage.one_way,
        float(storage.start_kwh),
    )


def _plain(values: Floats) -> Floats:
    """One array type, so that numba compiles once."""
    return np.array(values, dtype=np.float64, order="C")
