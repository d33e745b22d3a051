"""What a user has changed from the starting point, and how to take one change back."""

from solar_core.cache import memoize
from solar_core.readers.detect import DataFile
from solar_core.scenario.model import Scenario
from solar_core.scenario.presets import load_preset, overrides

_ZIP = "site.zip"


def starting_point(scenario: Scenario) -> Scenario:
    """Its preset at its ZIP code, which says where the home is and is no assumption."""
    return _preset_at(scenario.preset, scenario.site.zip)


@memoize(size=64)
def changed_keys(scenario: Scenario) -> tuple[str, ...]:
    """Without files, which could not be brought back, and keys that a change unset in passing."""
    start = starting_point(scenario)
    return tuple(
        key
        for key, value in overrides(scenario).items()
        if value != start[key] and key != _ZIP and not isinstance(value, DataFile)
    )


def without_change(scenario: Scenario, key: str) -> Scenario:
    """As if the key had never been set, so that whatever setting it unset comes back too."""
    others = {name: value for name, value in overrides(scenario).items() if name != key}
    return load_preset(scenario.preset).with_values(others)


@memoize(size=64)
def _preset_at(preset_id: str, zip_code: str | None) -> Scenario:
    preset = load_preset(preset_id)
    return preset.with_values({_ZIP: zip_code}) if zip_code else preset
