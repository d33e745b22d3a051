"""Finding the utility that probably serves a ZIP code."""

import re

from solar_core.cache import memoize
from solar_core.errors import InputError, quoted
from solar_core.profiles.sites import ZipPlace, find_zip
from solar_core.scenario.keys import did_you_mean
from solar_core.tariffs.catalogue import Utility, current_utilities, utilities


@memoize(size=256)
def utilities_at(zip_code: str) -> tuple[Utility, ...]:
    """Return the utilities in a ZIP code's state or DC, likeliest first, and none elsewhere."""
    place = find_zip(zip_code)
    in_state = [utility for utility in current_utilities() if utility.state == place.state]
    return tuple(sorted(in_state, key=lambda u: (_claim(u, place), u.homes), reverse=True))


def find_utility(wanted: str, zip_code: str | None) -> Utility:
    """Find a utility by id, preset id, EIA number or name, within any given ZIP code's state."""
    among, key = utilities_at(zip_code) if zip_code else current_utilities(), _letters(wanted)
    found = [
        u for u in among if key in map(_letters, (u.id, u.preset_id, u.name, str(u.eia_id or u.id)))
    ]
    if key in ("other", "another"):
        found = [utility for utility in among if not utility.homes]
    if not found and wanted in utilities() and not zip_code:  # an earlier year's entry
        found = [utilities()[wanted]]
    if len(found) == 1:
        return found[0]
    ids = [utility.id for utility in found or among]
    if found or (zip_code and among):
        problem = (
            "could be several utilities" if found else f"is not a utility in {among[0].state_name}"
        )
        raise InputError(f"{quoted(wanted)} {problem}; choose one of {', '.join(ids[:10])}.")
    hint = did_you_mean(wanted, ids) or " `sunledger utilities` lists them."
    raise InputError(
        f"{quoted(wanted)} is not a utility in the catalogue{' there' * bool(zip_code)}.{hint}"
    )


def _claim(utility: Utility, place: ZipPlace) -> float:
    """Score how likely a utility is to serve a place. A more specific area match scores higher.

    If no utility's area matches, the state's entry for unlisted utilities scores highest.
    """
    digits = max(
        (len(prefix) for prefix in utility.zips if place.code.startswith(prefix)), default=0
    )
    county = _letters(re.sub(r" (County|Parish)$", "", place.county))
    if digits > 3:
        return digits + 2
    fits = {
        5: _letters(place.city) in map(_letters, utility.cities),
        4: county in map(_letters, utility.counties),
        3: digits == 3,
        2: county in map(_letters, utility.partly),
    }
    return max(
        (claim for claim, does in fits.items() if does), default=0.0 if utility.homes else 1.0
    )


def _letters(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", text.lower())
