"""Calibration of a stand-in load profile to the imports or the bill that a paper reports."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats
from solar_core.home import home_of
from solar_core.profiles.clock import MONTH_OF_HOUR, monthly_sums
from solar_core.readers.detect import DataFile
from solar_core.readers.in_memory import modelled_use
from solar_core.roots import find_root
from solar_core.scenario import Scenario
from solar_core.studies.payback.result import payback
from solar_core.tariffs.schedule import energy_schedule

_MOST_PEAK_FACTOR = 4.0


@dataclass(frozen=True, eq=False)
class _Hours:
    use_kwh: Floats
    solar_kwh: Floats
    price: Floats


def load_with_imports(scenario: Scenario, import_kwh: float) -> DataFile:
    """Move part of the use into the shape of the solar output, keeping the yearly total.

    `import_kwh` is the first year's, and must be below the scenario's own.
    """
    hours = _hours(scenario)
    like_solar_kwh = hours.solar_kwh * (hours.use_kwh.sum() / hours.solar_kwh.sum())

    def use_kwh(share: float) -> Floats:
        return np.asarray((1 - share) * hours.use_kwh + share * like_solar_kwh)

    def kwh_to_spare(share: float) -> float:
        return import_kwh - float(np.maximum(use_kwh(share) - hours.solar_kwh, 0).sum())

    share = find_root(kwh_to_spare, 0, 1, tolerance=1e-6)
    return modelled_use(use_kwh(1 if share is None else share))


def load_with_bill(scenario: Scenario, bill: float) -> DataFile:
    """Move use into the highest-priced hours until the bill is `bill`, keeping monthly totals.

    `bill` is the first year's with solar, and must be above the scenario's own.
    """
    hours = _hours(scenario)
    is_dearest = hours.price == hours.price.max()

    def load(factor: float) -> DataFile:
        kwh = hours.use_kwh * np.where(is_dearest, factor, 1)
        return modelled_use(kwh * (monthly_sums(hours.use_kwh) / monthly_sums(kwh))[MONTH_OF_HOUR])

    def excess(factor: float) -> float:
        return payback(scenario.with_values({"load.file": load(factor)})).bill_with - bill

    return load(find_root(excess, 1, _MOST_PEAK_FACTOR, tolerance=1e-3) or _MOST_PEAK_FACTOR)


def _hours(scenario: Scenario) -> _Hours:
    side = home_of(scenario).proposal
    price = energy_schedule(side.tariff.periods, side.calendar).first_tier_price
    return _Hours(side.load_kwh, side.solar_kwh, price)
