"""The eight tariff designs in Table 7 of Forrester, Barbose and Miller (2022)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.cache import memoize
from solar_core.profiles.clock import HOURS, MONTH_OF_HOUR, Calendar, clock_time
from solar_core.scenario.battery_inputs import Market
from solar_core.storage.dispatch import GridRules, Prices, Storage, optimal, self_consumption

DESIGN_NAMES = {
    1: "Flat prices: store spare solar",
    2: "Hourly prices",
    3: "Also charge from the grid",
    4: "Also sell, up to the panels' rating",
    5: "Also sell without limit",
    6: "Buy and sell at the market price",
    7: "Time-of-use prices",
    8: "Hourly prices, selling but no grid charging",
}
LADDER = (1, 2, 3, 4, 5, 6)


@dataclass(frozen=True, eq=False)
class BatteryHome:
    load_kwh: Floats
    solar_kwh: Floats
    solar_kw: float
    battery_kwh: float

    @property
    def net_load_kwh(self) -> Floats:
        return self.load_kwh - self.solar_kwh


@dataclass(frozen=True, eq=False)
class Designs:
    energy: Floats
    peak: Floats
    retail_rate: float
    export_rate: float
    prices: dict[int, Prices]

    def schedule(self, number: int, home: BatteryHome, storage: Storage) -> Floats:
        """Return the kWh discharged in each hour under design `number`; charging is negative."""
        if number == 1:
            return self_consumption(storage, home.net_load_kwh)
        if number == 6 and storage.power_kw:
            hours = round(storage.usable_kwh / storage.power_kw, 12)
            one_kw = replace(storage, usable_kwh=hours, power_kw=1.0)
            return storage.power_kw * _on_the_market(one_kw, self.prices[6])
        limit_kw = {4: home.solar_kw, 5: math.inf, 8: math.inf}.get(number, 0.0)
        rules = GridRules(may_charge=number in (3, 4, 5), export_limit_kw=limit_kw)
        return optimal(storage, home.net_load_kwh, self.prices[number], rules)


@memoize(size=8)
def _on_the_market(storage: Storage, prices: Prices) -> Floats:
    """Optimise dispatch at one price for both buying and selling, with no grid limits.

    The home's load then makes no difference, so all homes share this schedule.
    """
    return optimal(storage, np.zeros(HOURS), prices, GridRules())


def tariff_designs(
    market: Market,
    energy: Floats,
    peak: Floats,
    solar_shape: Floats,
    calendar: Calendar,
    wear: float,
) -> Designs:
    export = market.export_rate
    if export is None:
        export = float(ratio(energy @ solar_shape, solar_shape.sum()))
    retail = (
        export + (market.import_adder or 0.0) if market.retail_rate is None else market.retail_rate
    )
    hourly = energy + peak
    by_period = _period_averages(hourly, calendar)
    prices = dict.fromkeys((2, 3, 4, 5, 8), Prices(hourly + (retail - export), hourly, wear)) | {
        1: Prices(np.full(HOURS, retail), np.full(HOURS, export)),
        6: Prices(hourly, hourly, wear),
        7: Prices(by_period + (retail - export), by_period, wear),
    }
    return Designs(energy, peak, retail, export, prices)


def _period_averages(prices: Floats, calendar: Calendar) -> Floats:
    """Replace each hourly price with the average of its time-of-use period.

    A 16:00-21:00 peak and two seasons are assumed, as the paper's periods differ by utility.
    """
    hour = clock_time(calendar).hour
    period = 2 * np.isin(MONTH_OF_HOUR, (5, 6, 7, 8)) + ((hour >= 16) & (hour < 21))
    return np.take(np.bincount(period, prices) / np.bincount(period), period)
