"""The monthly climate of any US place, interpolated from the nearest weather stations."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.bundled import read_rows
from solar_core.cache import memoize
from solar_core.profiles.clock import DAYS, MONTH_START_HOUR
from solar_core.profiles.sites import distance_km
from solar_core.profiles.synthesis import MonthlyClimate
from solar_core.profiles.weather import Location

_NEIGHBOURS = 4
# A kilometre of height changes the climate about as much as 400 km along the ground.
_KM_PER_M_OF_HEIGHT = 0.4
_COOLING_C_PER_M = 0.004
_CLEAREST_MONTH = 0.8


@dataclass(frozen=True, eq=False)
class Stations:
    """The bundled weather stations, with their monthly irradiation and mean air temperature."""

    names: tuple[str, ...]
    latitude: Floats
    longitude: Floats
    elevation_m: Floats
    diffuse_share: Floats
    ghi_kwh_m2: Floats  # (station, month)
    air_c: Floats  # (station, month)


@dataclass(frozen=True)
class Blend:
    """A monthly climate interpolated for one place, and the stations that it mainly comes from."""

    climate: MonthlyClimate
    # The name and distance in km of each station with a weight of 5% or more, largest first.
    stations: tuple[tuple[str, float], ...]


@memoize(size=1)
def stations() -> Stations:
    rows = read_rows("weather/stations.csv")
    numbers = ("latitude", "longitude", "elevation_m", "diffuse_share")
    return Stations(
        tuple(f"{row['name']}, {row['state']}" for row in rows),
        *(np.array([row[name] for row in rows], dtype=float) for name in numbers),
        *(
            np.array([row[name].split() for row in rows], dtype=float)
            for name in ("ghi_kwh_m2", "air_c")
        ),
    )


def elevation_m(latitude: float, longitude: float) -> float:
    """Return the elevation in metres from pvlib's world map, whose cells are about 9 km wide."""
    import pvlib

    return float(pvlib.location.lookup_altitude(latitude, longitude))


def climate_at(location: Location, beyond_km: float = -1.0) -> Blend:
    """Interpolate a place's monthly climate from the four nearest stations.

    Stations are weighted by inverse square distance, in which a difference in elevation also
    counts. Those within `beyond_km` are left out, which allows cross-validation at a station.
    """
    known = stations()
    km = distance_km(location, known.latitude, known.longitude)
    above_m = location.elevation_m - known.elevation_m
    apart = np.where(km > beyond_km, np.hypot(km, _KM_PER_M_OF_HEIGHT * above_m) + 1, np.inf)
    near = np.argsort(apart)[:_NEIGHBOURS]
    weights = apart[near] ** -2 / (apart[near] ** -2).sum()
    # The clearness index transfers to another latitude better than irradiation does.
    clearness = ratio(known.ghi_kwh_m2[near], _extraterrestrial_kwh_m2(known.latitude[near]))
    top = _extraterrestrial_kwh_m2(np.array([location.latitude]))[0]
    light = top * np.minimum(weights @ clearness, _CLEAREST_MONTH)
    air = weights @ (known.air_c[near] - _COOLING_C_PER_M * above_m[near, None])
    diffuse = float(weights @ known.diffuse_share[near])
    counted = tuple((known.names[at], float(km[at])) for at in near[weights >= 0.05])
    return Blend(
        MonthlyClimate(location, tuple(light.tolist()), tuple(air.tolist()), diffuse), counted
    )


def _extraterrestrial_kwh_m2(latitude: Floats) -> Floats:
    """Return extraterrestrial horizontal irradiation in kWh/m², shaped (place, month).

    This is equation 1.10.3 of Duffie and Beckman, Solar Engineering of Thermal Processes.
    """
    turn, north = 2 * np.pi * np.arange(1, DAYS + 1) / DAYS, np.radians(latitude)[:, None]
    declination = np.radians(23.45) * np.sin(turn + 2 * np.pi * 284 / DAYS)
    sunset = np.arccos(np.clip(-np.tan(north) * np.tan(declination), -1, 1))
    height = np.cos(north) * np.cos(declination) * np.sin(sunset) + sunset * np.sin(north) * np.sin(
        declination
    )
    daily = 24 / np.pi * 1.367 * (1 + 0.033 * np.cos(turn)) * height
    return np.asarray(np.add.reduceat(daily, MONTH_START_HOUR // 24, axis=1))
