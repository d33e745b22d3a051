"""The bundled weather sites, and the nearest one to a place."""

import re
from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats
from solar_core.bundled import read_columns, read_rows
from solar_core.cache import memoize
from solar_core.errors import InputError, quoted
from solar_core.profiles.weather import WEATHER_COLUMNS, Location, Weather

_EARTH_RADIUS_KM = 6371.0


@dataclass(frozen=True)
class Site:
    """A bundled weather site. If `synthesised` is true, its hours come from monthly values."""

    id: str
    name: str
    state: str | None
    country: str
    location: Location
    time_zone: str
    synthesised: bool
    source: str


@dataclass(frozen=True)
class ZipPlace:
    """The town, county, state, coordinates and time zone of a US ZIP code."""

    code: str
    city: str
    county: str
    state: str
    latitude: float
    longitude: float
    time_zone: str


@memoize(size=1)
def sites() -> dict[str, Site]:
    """Return the bundled weather sites, keyed by id."""
    numbers = ("latitude", "longitude", "elevation_m", "utc_offset_h")
    return {
        row["id"]: Site(
            row["id"],
            row["name"],
            row["state"] or None,
            row["country"],
            Location(*(float(row[name]) for name in numbers)),
            row["time_zone"],
            row["hours"] == "synthesised",
            row["source"],
        )
        for row in read_rows("weather/sites.csv")
    }


@memoize(size=64)
def site_weather(site_id: str) -> Weather:
    columns = read_columns(f"weather/{site_id}.csv.gz")
    return Weather(sites()[site_id].location, *(columns[name] for name in WEATHER_COLUMNS))


def distance_km(location: Location, latitude: Floats | float, longitude: Floats | float) -> Floats:
    """Return the great-circle (haversine) distance in km from a location to each point."""
    north_1, north_2 = np.radians(location.latitude), np.radians(latitude)
    east = np.radians(longitude - location.longitude)
    haversine = (
        np.sin((north_2 - north_1) / 2) ** 2
        + np.cos(north_1) * np.cos(north_2) * np.sin(east / 2) ** 2
    )
    return np.asarray(2 * _EARTH_RADIUS_KM * np.arcsin(np.minimum(1.0, np.sqrt(haversine))))


def nearest_site(latitude: float, longitude: float) -> tuple[Site, float]:
    """Return the closest bundled weather site and its distance in km."""
    km = {site: float(distance_km(site.location, latitude, longitude)) for site in sites().values()}
    return min(km.items(), key=lambda pair: pair[1])


@memoize(size=256)
def find_zip(code: str) -> ZipPlace:
    """Return the place of a US ZIP or ZIP+4 code, or raise `InputError` if it is not known."""
    import zipcodes

    # A spreadsheet drops a leading zero, and may add ".0".
    typed = re.fullmatch(
        r"([0-9]{4,5})(?: ?[-\u2013 ] ?[0-9]{4}|\.0)?|([0-9]{5})[0-9]{4}", code.strip()
    )
    if not typed:
        raise InputError(f"a US ZIP code has five digits, unlike {quoted(code)}")
    code = (typed[1] or typed[2]).zfill(5)
    for match in zipcodes.matching(code):
        latitude, longitude = float(match["lat"] or 0), float(match["long"] or 0)
        if match["timezone"] and (latitude or longitude):
            names = (match["city"], match["county"], match["state"])
            return ZipPlace(code, *names, latitude, longitude, match["timezone"])
    raise InputError(f"no place is known for ZIP code {quoted(code)}; try a neighbouring one")
