"""A year of weather at one place, and where the sun is in each hour of it."""

from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.profiles.clock import DAYS, HOURS

WEATHER_COLUMNS = ("ghi_w_m2", "dni_w_m2", "dhi_w_m2", "air_c", "wind_m_s")


@dataclass(frozen=True)
class Location:
    """A place's coordinates in degrees, its elevation, and the UTC offset of its hourly data."""

    latitude: float
    longitude: float
    elevation_m: float
    utc_offset_h: float

    @property
    def nominal_offset_h(self) -> float:
        """Return the time zone's UTC offset in hours, without the extra minutes of PVGIS data."""
        return self.utc_offset_h if self.utc_offset_h % 0.25 == 0 else round(self.utc_offset_h)


@dataclass(frozen=True, eq=False)
class Weather:
    """A year of hourly mean irradiance (GHI, DNI and DHI), air temperature and wind speed."""

    location: Location
    ghi_w_m2: Floats
    dni_w_m2: Floats
    dhi_w_m2: Floats
    air_c: Floats
    wind_m_s: Floats


@dataclass(frozen=True, eq=False)
class Sun:
    """The sun's apparent position and the extraterrestrial normal irradiance in each hour."""

    zenith_deg: Floats
    azimuth_deg: Floats
    extraterrestrial_w_m2: Floats

    @property
    def cos_zenith(self) -> Floats:
        """Return the cosine of the zenith angle, or 0 while the sun is below the horizon."""
        return np.maximum(np.cos(np.radians(self.zenith_deg)), 0)


@memoize(size=32)
def sun_position(location: Location) -> Sun:
    """Return the sun's position at the middle of each of the 8,760 hours.

    In an hour with a sunrise or sunset, it is taken at the middle of the sunlit part.
    """
    import pandas as pd
    import pvlib

    def position(hours: Floats) -> tuple[Floats, Floats]:
        seconds = np.rint((hours - location.utc_offset_h) * 3600)
        times = pd.Timestamp("2026-01-01", tz="UTC") + pd.to_timedelta(seconds, unit="s")
        sun = pvlib.solarposition.ephemeris(times, location.latitude, location.longitude)
        return sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()

    elevation = 90 - position(np.arange(HOURS + 1.0))[0]
    start, end = elevation[:-1], elevation[1:]
    crossing = np.abs(start) / np.maximum(np.abs(start) + np.abs(end), 1e-9)
    middle = np.select(
        [(start < 0) & (end > 0), (start > 0) & (end < 0)], [(crossing + 1) / 2, crossing / 2], 0.5
    )
    zenith, azimuth = position(np.arange(HOURS) + middle)
    day_of_year = np.repeat(np.arange(1, DAYS + 1), 24)
    return Sun(zenith, azimuth, pvlib.irradiance.get_extra_radiation(day_of_year))


def solar_noon_error_h(weather: Weather) -> float:
    """Return the hours by which the irradiance data lag the sun's position (negative if early).

    This is the median over the brightest day of each fortnight. Only bright days count, because
    morning fog or afternoon storms skew the average day.
    """
    light = weather.ghi_w_m2.reshape(DAYS, 24)
    expected = sun_position(weather.location).cos_zenith.reshape(DAYS, 24)
    fortnights = light.sum(axis=1)[:364].reshape(26, 14)
    brightest = fortnights.argmax(axis=1) + 14 * np.arange(26)
    # Times of day are angles, so that a day that straddles midnight still has a middle.
    phase = np.exp(2j * np.pi * np.arange(24) / 24)
    lag = (light[brightest] @ phase) * np.conj(expected[brightest] @ phase)
    return float(np.median(np.angle(lag)) * 24 / (2 * np.pi))


@memoize(size=16)
def on_utc_offset(weather: Weather, utc_offset_h: float) -> Weather:
    """Return the same weather shifted to another time zone's standard time, in whole hours."""
    hours = round(utc_offset_h - weather.location.utc_offset_h)
    if hours == 0:
        return weather
    location = replace(weather.location, utc_offset_h=weather.location.utc_offset_h + hours)
    return Weather(location, *(np.roll(getattr(weather, name), hours) for name in WEATHER_COLUMNS))
