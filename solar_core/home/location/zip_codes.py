"""Moving a scenario to a ZIP code and a utility."""

from typing import Any

from solar_core.home.location.service_areas import find_utility, utilities_at
from solar_core.scenario import Scenario, load_preset, presets
from solar_core.scenario.presets import overrides
from solar_core.tariffs.catalogue import Utility


def move_to_zip(scenario: Scenario, code: str, utility: str | None = None) -> Scenario:
    """With the likeliest utility there, unless one is named. What was entered about the home is kept."""
    if not code.strip():
        return _without_zip(scenario)
    code = str(scenario.with_values({"site.zip": code}).site.zip)
    if utility is not None:
        return _served_by(scenario, find_utility(utility, code), code)
    if likeliest := utilities_at(code)[:1]:
        return _served_by(scenario, likeliest[0], code)
    return scenario.with_values({"site.zip": code})


def with_utility(scenario: Scenario, utility: str) -> Scenario:
    """At the ZIP code that was entered, or else at a place in its territory."""
    code = scenario.site.zip
    is_entered = code != load_preset(scenario.preset).site.zip
    chosen = find_utility(utility, code if is_entered else None)
    is_there = code is not None and chosen in utilities_at(code)
    # Prices that were copied from a bill belong to the utility that sent it.
    uncorrected = scenario.with_values({"tariff.rate": None, "tariff.periods": None})
    is_same = chosen.preset_id == scenario.preset
    return _served_by(
        scenario if is_same else uncorrected, chosen, code if is_there and code else chosen.zip
    )


def scenario_for(zip_code: str, utility: str | int | None = None) -> Scenario:
    """A typical home at a US ZIP code, on the likeliest utility or the one with this id, name or EIA number."""
    return move_to_zip(load_preset(), str(zip_code), None if utility is None else str(utility))


def _served_by(scenario: Scenario, utility: Utility, code: str) -> Scenario:
    if utility.preset_id == scenario.preset:
        return scenario.with_values({"site.zip": code})
    return load_preset(utility.preset_id).with_values(
        _about_the_home(scenario) | {"site.zip": code}
    )


def _without_zip(scenario: Scenario) -> Scenario:
    if presets()[scenario.preset].group == "utility":
        return load_preset().with_values(_about_the_home(scenario))
    return scenario.with_values({"site.weather": load_preset(scenario.preset).site.weather})


def _about_the_home(scenario: Scenario) -> dict[str, Any]:
    has_own_tariff = scenario.tariff.file or scenario.tariff.periods or scenario.tariff.rate
    local = ("site.", "currency.", "tariff.id" if has_own_tariff else "tariff.")
    return {key: value for key, value in overrides(scenario).items() if not key.startswith(local)}
