"""Moving a scenario to a ZIP code, with the tariff of that place."""

from solar_core.profiles.sites import find_zip
from solar_core.scenario import Scenario, load_preset, presets
from solar_core.scenario.presets import overrides


def move_to_zip(scenario: Scenario, code: str) -> Scenario:
    """Switch to the place's preset if it has another, keeping what was entered about the home."""
    if not code.strip():
        return scenario.with_values({"site.weather": load_preset(scenario.preset).site.weather})
    moved = scenario.with_values({"site.zip": code})
    home = find_zip(str(moved.site.zip))
    # Presets of named places come before state averages, and know the local export rule.
    local = [
        p
        for p in presets().values()
        if p.state == home.state and (home.city in p.cities or not p.cities)
    ]
    if not local:
        return moved
    preset = max(local, key=lambda preset: bool(preset.cities))
    if preset.id == scenario.preset:
        return moved
    has_own_tariff = scenario.tariff.file or scenario.tariff.periods or scenario.tariff.rate
    local_keys = ("site.", "currency.") + (() if has_own_tariff else ("tariff.",))
    kept = {
        key: value for key, value in overrides(scenario).items() if not key.startswith(local_keys)
    }
    return load_preset(preset.id).with_values(kept | {"site.zip": code})


def scenario_for(zip_code: str) -> Scenario:
    """A typical home at a US ZIP code, with its area's tariff: what typing it into the page gives."""
    return move_to_zip(load_preset(), zip_code)
