"""A modelled US home: standby, appliances, lights, heating, cooling and an electric car.

Every constant here is an assumption. Appliances switch on at seeded random times, because a smooth
average load overstates how much solar power a home uses itself.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.profiles.clock import DAYS, HOURS, Calendar, ClockTime, clock_time
from solar_core.profiles.noise import lagged, persistent_noise
from solar_core.profiles.weather import Weather

Heating = Literal["fuel", "heat_pump", "resistance"]

_REFERENCE_AREA_M2 = 180.0
_STANDBY_KW = 0.28
_LIGHTS_KW = 0.22
_APPLIANCES_KW = 0.40
_APPLIANCE_RUN_KWH = 0.6
_HEAT_LOSS_KW_PER_C = 0.22
_COOLING_KW_PER_C = 0.16
_HEAT_BELOW_C = 15.0
_COOL_ABOVE_C = 21.0
_SUN_GAIN_C_PER_W_M2 = 0.005
_CHARGER_KW = 7.2
_CHARGE_FROM_HOUR = 22

# fmt: off
_WORKDAY_ACTIVITY = np.array([
    0.30, 0.15, 0.10, 0.10, 0.15, 0.40, 0.95, 1.20, 1.00, 0.85, 0.85, 0.85,
    0.90, 0.90, 0.90, 1.05, 1.35, 1.80, 2.05, 2.00, 1.80, 1.55, 1.10, 0.60,
])
_DAY_OFF_ACTIVITY = np.array([
    0.40, 0.20, 0.10, 0.10, 0.10, 0.20, 0.45, 0.85, 1.25, 1.40, 1.40, 1.40,
    1.40, 1.35, 1.30, 1.35, 1.50, 1.75, 1.95, 1.90, 1.70, 1.50, 1.10, 0.65,
])
# fmt: on


@dataclass(frozen=True)
class House:
    floor_area_m2: float = _REFERENCE_AREA_M2
    heating: Heating = "fuel"
    cooling: bool = True


@memoize(size=64)
def typical_home_kwh(home: House, weather: Weather, calendar: Calendar) -> Floats:
    """Hourly use of the house, without a car."""
    return simulated_home_kwh(home, weather, calendar, seed=0)


def simulated_home_kwh(home: House, weather: Weather, calendar: Calendar, seed: int) -> Floats:
    """Each seed is another family in the same house."""
    # RandomState's stream is frozen across numpy versions, so a saved scenario keeps its result.
    random = np.random.RandomState(seed)
    clock = clock_time(calendar)
    size = home.floor_area_m2 / _REFERENCE_AREA_M2
    activity = np.where(
        clock.is_day_off, _DAY_OFF_ACTIVITY[clock.hour], _WORKDAY_ACTIVITY[clock.hour]
    )
    busy_days, thermostat_days = (
        np.repeat(np.exp(0.3 * persistent_noise(random, DAYS, 0.4) - 0.045), 24) for _ in range(2)
    )
    cycling = np.exp(0.35 * persistent_noise(random, HOURS, 0.5) - 0.06)

    runs_per_hour = _APPLIANCES_KW * activity * busy_days / _APPLIANCE_RUN_KWH
    appliances = _APPLIANCE_RUN_KWH * random.gamma(runs_per_hour)
    lights = _LIGHTS_KW * activity * np.clip(1 - weather.ghi_w_m2 / 100, 0.2, 1)
    climate = _heating_and_cooling_kw(home, weather) * thermostat_days * cycling
    total: Floats = size**0.6 * (_STANDBY_KW + appliances + lights) + size * climate
    return total


def car_charging_kwh(annual_kwh: float, calendar: Calendar) -> Floats:
    """Charging at home on most nights, at full power from 22:00 until the car is full."""
    random = np.random.RandomState(1)
    nights = random.gamma(3, size=DAYS) * (random.uniform(size=DAYS) < 0.7)
    needed = nights[:, None] * annual_kwh / nights.sum()
    by_night = np.clip(needed - _CHARGER_KW * np.arange(24), 0, _CHARGER_KW)
    return _from_clock_time(np.roll(by_night.ravel(), _CHARGE_FROM_HOUR), clock_time(calendar))


def _from_clock_time(by_clock: Floats, clock: ClockTime) -> Floats:
    standard = by_clock[clock.hour_of_year]
    return standard * (by_clock.sum() / standard.sum()) if standard.any() else standard


def _heating_and_cooling_kw(home: House, weather: Weather) -> Floats:
    # The walls feel sunshine as well as air, and pass both on with a delay.
    felt_c = lagged(weather.air_c + _SUN_GAIN_C_PER_W_M2 * weather.ghi_w_m2, memory=0.7)
    heat_kw = _HEAT_LOSS_KW_PER_C * np.maximum(_HEAT_BELOW_C - felt_c, 0)
    electric_share: dict[Heating, Floats | float] = {
        "fuel": 0.04,  # the furnace's fan
        "heat_pump": 1 / np.clip(2.6 + 0.07 * weather.air_c, 1, 4),
        "resistance": 1.0,
    }
    cooling_kw = home.cooling * _COOLING_KW_PER_C * np.maximum(felt_c - _COOL_ABOVE_C, 0)
    total: Floats = heat_kw * electric_share[home.heating] + cooling_kw
    return total
