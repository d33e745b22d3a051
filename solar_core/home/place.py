"""A scenario's weather and calendar."""

from dataclasses import dataclass
from typing import Literal

from solar_core.cache import stage
from solar_core.errors import InputError
from solar_core.profiles.clock import WEEKDAYS, Calendar, standard_utc_offset
from solar_core.profiles.sites import find_zip, nearest_site, site_weather, sites
from solar_core.profiles.synthesis import MonthlyClimate, synthesise_weather
from solar_core.profiles.weather import Location, Weather, on_utc_offset
from solar_core.readers.detect import DataFile
from solar_core.readers.weather import WeatherFile
from solar_core.scenario.home_inputs import Site

_FAR_KM = 150
_SAME_ZONE_KM = 500
_KM_PER_MILE = 1.609344


@dataclass(frozen=True)
class Origin:
    """Where an input comes from."""

    topic: str
    kind: Literal["measured", "modelled", "synthesised", "published", "assumed", "yours"]
    text: str


@dataclass(frozen=True, eq=False)
class Place:
    name: str
    # Two-letter codes; None where they are not known, as for a weather file.
    state: str | None
    country: str | None
    weather: Weather
    calendar: Calendar
    origin: Origin
    notes: tuple[str, ...]


@stage(size=64)
def place_at(site: Site) -> Place:
    if site.zip or isinstance(site.weather, str):
        name, weather, zone, origin, notes = _bundled(site)
        state, country = _region(site)
    else:
        state = country = None
        name, weather, origin, notes = _own_weather(site)
        zone = site.time_zone or _zone_near(weather)
        if site.clock == "local" and not site.time_zone:
            rule = f"follows {zone}" if zone else "is taken not to change in summer"
            notes.append(f"The clock at this place {rule}; site.time_zone sets it.")
    if zone:
        weather = on_utc_offset(weather, standard_utc_offset(zone))
    calendar = Calendar(
        WEEKDAYS.index(site.first_weekday), zone or "UTC", site.clock, site.holidays
    )
    if weather.location.latitude < -10:
        notes.append(
            "This place is south of the equator, where panels do best facing north (direction 0)."
        )
    return Place(name, state, country, weather, calendar, origin, tuple(notes))


def _region(site: Site) -> tuple[str | None, str]:
    if site.zip:
        return find_zip(site.zip).state, "US"
    station = sites()[str(site.weather)]
    return station.state, station.country


def _own_weather(site: Site) -> tuple[str, Weather, Origin, list[str]]:
    if isinstance(site.weather, DataFile):
        weather = site.weather.holding(WeatherFile).weather
        return (
            "your weather file",
            weather,
            Origin("Weather", "yours", "From your file."),
            list(site.weather.warnings),
        )
    if site.latitude is None or site.longitude is None or not site.monthly_air_c:
        raise InputError(
            "site.monthly_sun_kwh_m2 needs site.latitude, site.longitude and site.monthly_air_c too."
        )
    if not any(site.monthly_sun_kwh_m2):
        raise InputError("site.monthly_sun_kwh_m2 shows no sunlight all year.")
    location = Location(site.latitude, site.longitude, 0, round(site.longitude / 15))
    weather = _synthesised(MonthlyClimate(location, site.monthly_sun_kwh_m2, site.monthly_air_c))
    origin = Origin("Weather", "synthesised", "Hours synthesised from your twelve monthly values.")
    return f"{site.latitude:g}, {site.longitude:g}", weather, origin, []


_synthesised = stage(size=8)(synthesise_weather)


def _bundled(site: Site) -> tuple[str, Weather, str | None, Origin, list[str]]:
    notes = []
    if site.zip:
        home = find_zip(site.zip)
        station, km = nearest_site(home.latitude, home.longitude)
        name, zone = f"{home.city}, {home.state}", home.time_zone
        where = f"{station.name}, {km / _KM_PER_MILE:,.0f} miles ({km:,.0f} km) from {name}"
        notes.append(f"The nearest weather site is {where}.")
        if km > _FAR_KM:
            notes[-1] += " Sunshine can differ over that distance: enter your installer's output."
    else:
        station = sites()[str(site.weather)]
        name, zone, where = station.name, station.time_zone, station.name
    origin = (
        Origin("Weather", "synthesised", f"{where}: hours synthesised from {station.source}.")
        if station.synthesised
        else Origin("Weather", "published", f"{where}: real hours of the {station.source}.")
    )
    return name, site_weather(station.id), site.time_zone or zone, origin, notes


def _zone_near(weather: Weather) -> str | None:
    """A weather file gives its offset from UTC, but not whether clocks change there."""
    location = weather.location
    station, km = nearest_site(location.latitude, location.longitude)
    is_alike = km < _SAME_ZONE_KM and station.location.utc_offset_h == location.utc_offset_h
    return station.time_zone if is_alike else None
