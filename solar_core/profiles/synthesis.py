"""Synthetic hourly weather for a year, generated from twelve monthly values.

Daily clearness indices follow the distribution of Bendt, Collares-Pereira and Rabl (1981), in an
order that gives runs of clear and cloudy days. Hours vary around the day as in the TAG model of
Aguiar and Collares-Pereira (1992). pvlib's Erbs model splits GHI into direct and diffuse parts.
"""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.errors import InputError
from solar_core.profiles.clock import (
    DAYS,
    DAYS_IN_MONTH,
    HOUR_OF_DAY,
    HOURS,
    MONTH_NAMES,
    MONTH_OF_DAY,
    MONTH_OF_HOUR,
    MONTH_START_HOUR,
    monthly_sums,
)
from solar_core.profiles.noise import persistent_noise
from solar_core.profiles.weather import Location, Sun, Weather, sun_position

_DAY_TO_DAY_CORRELATION = 0.3
_HOUR_TO_HOUR_CORRELATION = 0.5
_MAX_CLEARNESS = 0.85
_WIND_M_S = 3.5  # assumed: monthly tables give no wind


@dataclass(frozen=True)
class MonthlyClimate:
    """The monthly values from which a place's hourly weather is synthesised.

    Attributes
    ----------
    location : Location
        The place and its offset from UTC.
    ghi_kwh_m2 : tuple of float
        Total global horizontal irradiation in each month from January. [kWh/m²]
    air_c : tuple of float
        Mean air temperature in each month. [°C]
    diffuse_share : float or None
        The diffuse fraction of the year's global irradiation, if it is known.
    """

    location: Location
    ghi_kwh_m2: tuple[float, ...]
    air_c: tuple[float, ...]
    diffuse_share: float | None = None


def synthesise_weather(climate: MonthlyClimate, seed: int = 0) -> Weather:
    """Generate hourly weather whose monthly irradiation and mean temperature equal the input.

    Each hour's global horizontal irradiance is::

        GHI = c * k_t * E_0 * cos(zenith)

    ``E_0`` is the extraterrestrial normal irradiance [W/m²], ``k_t`` is a random hourly clearness
    index [2]_ around a random daily one [1]_, and ``c`` scales each month to its given total.

    Parameters
    ----------
    climate : MonthlyClimate
        Monthly irradiation [kWh/m²] and mean air temperature [°C].
    seed : int, default 0
        The seed of the random numbers. The same seed always gives the same year.

    Returns
    -------
    Weather
        8,760 hours of weather. The wind speed is an assumed constant 3.5 m/s.

    Raises
    ------
    InputError
        If a month has more irradiation than can reach the ground at this latitude.

    References
    ----------
    .. [1] Bendt, Collares-Pereira and Rabl (1981).
    .. [2] Aguiar and Collares-Pereira (1992).
    """
    # RandomState's stream is frozen across numpy versions, so a saved scenario keeps its result.
    random = np.random.RandomState(seed)
    sun = sun_position(climate.location)
    top_w_m2 = sun.extraterrestrial_w_m2 * sun.cos_zenith
    target_wh_m2 = 1000 * np.array(climate.ghi_kwh_m2)
    for name, light, top in zip(MONTH_NAMES, target_wh_m2, monthly_sums(top_w_m2), strict=True):
        if light > _MAX_CLEARNESS * top + 500:
            raise InputError(
                f"{light / 1000:.0f} kWh/m2 in {name} is more sunlight than reaches this "
                f"latitude (at most {_MAX_CLEARNESS * top / 1000:.0f})."
            )

    daily = _daily_clearness(ratio(target_wh_m2, monthly_sums(top_w_m2)), random)
    ghi = top_w_m2 * _hourly_clearness(daily, sun, random)
    ghi *= ratio(target_wh_m2, monthly_sums(ghi))[MONTH_OF_HOUR]
    dni, dhi = decompose_ghi(ghi, sun, climate.diffuse_share)
    air = _air_temperature(np.array(climate.air_c), daily, random)
    return Weather(climate.location, ghi, dni, dhi, air, np.full(HOURS, _WIND_M_S))


def _daily_clearness(monthly: Floats, random: np.random.RandomState) -> Floats:
    """Return 365 daily clearness indices, given the twelve monthly means.

    Each month takes evenly spaced quantiles of Bendt's distribution, whose density is proportional
    to ``exp(steepness * k)``, with the steepness that best matches the month's mean. Autocorrelated
    noise sets the order of the days.
    """
    order = persistent_noise(random, DAYS, _DAY_TO_DAY_CORRELATION)
    daily = np.empty(DAYS)
    steepness = np.linspace(-30, 60, 900)[:, None]
    for month, mean in enumerate(np.maximum(monthly, 0.06)):
        # The upper limit is from Hollands and Huget (1983).
        low, high = 0.05, max(0.6313 + 0.267 * mean - 11.9 * (mean - 0.75) ** 8, mean + 0.04)
        quantile = (np.arange(DAYS_IN_MONTH[month]) + 0.5) / DAYS_IN_MONTH[month]
        candidates = low + np.log1p(quantile * np.expm1(steepness * (high - low))) / steepness
        best = candidates[np.abs(candidates.mean(axis=1) - mean).argmin()]
        days = month == MONTH_OF_DAY
        daily[days] = best[order[days].argsort().argsort()]
    return daily


def _hourly_clearness(daily: Floats, sun: Sun, random: np.random.RandomState) -> Floats:
    """Return 8,760 hourly clearness indices from the daily ones, as in the TAG model.

    Each is ``mean + spread * noise``, where the noise is autocorrelated, and the mean and spread
    depend on the day's clearness index and the sun's elevation.
    """
    day = np.repeat(daily, 24)
    height = np.maximum(sun.cos_zenith, 0.05)
    floor = -0.19 + 1.12 * day + 0.24 * np.exp(-8 * day)
    swing = 0.32 - 1.6 * (day - 0.5) ** 2
    extinction = 0.19 + 2.27 * day**2 - 2.51 * day**3
    mean = floor + swing * np.exp(-extinction / height)
    spread = (
        0.14
        * np.exp(-20 * (day - 0.35) ** 2)
        * np.exp((3 * (day - 0.45) ** 2 + 16 * day**5) * (1 - height))
    )
    noise = persistent_noise(random, HOURS, _HOUR_TO_HOUR_CORRELATION)
    clearness: Floats = np.clip(mean + spread * noise, 0.02, _MAX_CLEARNESS)
    return clearness


def decompose_ghi(ghi: Floats, sun: Sun, diffuse_share: float | None) -> tuple[Floats, Floats]:
    """Decompose global horizontal irradiance into direct normal and diffuse irradiance.

    With the hourly diffuse fraction ``f`` from the Erbs model (`pvlib.irradiance.erbs`)::

        DNI = min(GHI * (1 - f**n) / cos(zenith), 0.8 * E_0)
        DHI = GHI - DNI * cos(zenith)

    ``E_0`` is the extraterrestrial normal irradiance. The exponent ``n`` is fitted to
    `diffuse_share`, and is 1 if that is not given or no exponent from 0.1 to 10 reaches it.

    Parameters
    ----------
    ghi : numpy.ndarray
        Global horizontal irradiance in each of the 8,760 hours. [W/m²]
    sun : Sun
        The sun's position in the same hours.
    diffuse_share : float or None
        The diffuse fraction of the year's global irradiation, if it is known.

    Returns
    -------
    dni, dhi : numpy.ndarray
        Direct normal and diffuse horizontal irradiance. [W/m²]
    """
    import pvlib
    from scipy.optimize import brentq

    day_of_year = np.repeat(np.arange(1, DAYS + 1), 24)
    fraction = ratio(pvlib.irradiance.erbs(ghi, sun.zenith_deg, day_of_year)["dhi"], ghi)
    if diffuse_share is not None:
        # Raising the fraction to a power leaves overcast hours fully diffuse.
        def excess(power: float) -> float:
            return float((ghi * fraction**power).sum() - diffuse_share * ghi.sum())

        if excess(0.1) > 0 > excess(10):
            fraction = fraction ** brentq(excess, 0.1, 10)
    dni = np.minimum(ratio(ghi * (1 - fraction), sun.cos_zenith), 0.8 * sun.extraterrestrial_w_m2)
    return dni, ghi - dni * sun.cos_zenith


def _air_temperature(monthly_c: Floats, clearness: Floats, random: np.random.RandomState) -> Floats:
    """Return hourly air temperature in °C whose monthly means equal `monthly_c`.

    It is the sum of a seasonal curve, random warm and cold spells of a few days, and a daily cycle
    that is wider when the day's `clearness` index is high.
    """
    hours = np.arange(HOURS)
    seasons = np.interp(hours, MONTH_START_HOUR + 12 * DAYS_IN_MONTH, monthly_c, period=HOURS)
    spell_size_c = 1 + 0.1 * np.ptp(monthly_c)  # continental climates vary more
    spells = np.interp(hours, hours[12::24], spell_size_c * persistent_noise(random, DAYS, 0.7))
    # Air warms quickly after sunrise and cools slowly, which takes a second harmonic.
    angle = 2 * np.pi * (HOUR_OF_DAY + 0.5) / 24
    daily_shape = np.cos(angle - np.radians(15 * 14.5)) + 0.25 * np.cos(
        2 * (angle - np.radians(15 * 13))
    )
    swing = np.repeat(1 + 7 * clearness, 24) * daily_shape
    air = seasons + spells + swing
    bias = monthly_sums(air) / (24 * DAYS_IN_MONTH) - monthly_c
    corrected: Floats = air - bias[MONTH_OF_HOUR]
    return corrected
