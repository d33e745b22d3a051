"""Finding a place by what someone would type: a ZIP code, a town, or coordinates."""

import re
from collections import Counter
from dataclasses import dataclass
from importlib.resources import files

from solar_core.errors import InputError, quoted
from solar_core.profiles.sites import find_zip

_COORDINATES = re.compile(r"(-?\d+(?:\.\d+)?)°? ?([ns]?)[,; ]+(-?\d+(?:\.\d+)?)°? ?([ew]?)")


@dataclass(frozen=True)
class Town:
    """A named place with its coordinates in degrees, and its ZIP code if it was found in the US."""

    name: str
    latitude: float
    longitude: float
    zip_code: str | None = None


def find_town(text: str) -> Town:
    """Return the place meant by a ZIP code, a town's name, or a latitude and longitude.

    Any US town is known, but elsewhere only the cities after which time zones are named. An unknown
    or ambiguous name raises `InputError`.
    """
    typed = " ".join(text.lower().split())[:100]
    if not typed:
        raise InputError("Enter a ZIP code, a town, or a latitude and longitude.")
    if re.fullmatch(r"\d{4,5}(-\d{4})?", typed):
        return _of_zip(typed)
    if match := _COORDINATES.fullmatch(typed):
        latitude = float(match[1]) * (-1 if match[2] == "s" else 1)
        longitude = float(match[3]) * (-1 if match[4] == "w" else 1)
        if abs(latitude) > 90 or abs(longitude) > 180:
            raise InputError("Latitude must be from -90 to 90, and longitude from -180 to 180.")
        return Town(f"{latitude:g}, {longitude:g}", latitude, longitude)
    name, _, region = (
        part.strip() for part in re.sub(r",? ([a-z]{2})$", r",\1", typed).partition(",")
    )
    found = _abroad(name) + _in_the_us(name)
    matches = [town for town in found if not region or town.name.lower().endswith(f", {region}")]
    if len(matches) == 1:
        return matches[0]
    if found:
        listed = "; ".join(town.name for town in found[:8])
        raise InputError(f"Which {quoted(name.title())} is it? Type one of: {listed}.")
    raise InputError(
        f"No town called {quoted(text)} is known. Type its latitude and longitude, such as 48.1, 11.6."
    )


def _of_zip(code: str) -> Town:
    place = find_zip(code)
    return Town(f"{place.city}, {place.state}", place.latitude, place.longitude, place.code)


def _in_the_us(name: str) -> list[Town]:
    """Return the US towns of this name, one for each state, those with most ZIP codes first."""
    import zipcodes

    spelling = re.sub(r"^St\.? ", "Saint ", name.title())
    places = [
        p for p in zipcodes.filter_by(city=spelling) if p["timezone"] and float(p["lat"] or 0)
    ]
    places.sort(key=lambda place: place["zip_code_type"] != "STANDARD")
    states = Counter(place["state"] for place in places).most_common()
    return [
        _of_zip(next(p["zip_code"] for p in places if p["state"] == state)) for state, _ in states
    ]


def _abroad(name: str) -> list[Town]:
    """Return the cities of this name outside the US that the time zone database lists.

    The database gives each city's coordinates in degrees and minutes, as +DDMM-DDDMM.
    """
    found = []
    for line in (
        files("tzdata").joinpath("zoneinfo/zone.tab").read_text(encoding="utf-8").splitlines()
    ):
        row = re.match(r"(\w\w)\t([-+])(\d\d)(\d\d)\d*([-+])(\d{3})(\d\d)\d*\t\S+/(\S+)", line)
        if row and row[1] != "US" and row[8].replace("_", " ").lower() == name:
            latitude, longitude = (
                int(f"{row[at]}1") * (int(row[at + 1]) + int(row[at + 2]) / 60) for at in (2, 5)
            )
            found.append(Town(f"{name.title()}, {row[1]}", latitude, longitude))
    return found
