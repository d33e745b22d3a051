"""The keys that a user has changed from the starting point, and how to undo one change."""

from solar_core.cache import memoize
from solar_core.readers.detect import DataFile
from solar_core.scenario.model import Scenario
from solar_core.scenario.presets import load_preset, overrides

_ZIP = "site.zip"
_NOT_ASSUMPTIONS = (_ZIP, "advice.follow", "payback.quote")


def starting_point(scenario: Scenario) -> Scenario:
    """Return the scenario's preset at its ZIP code, which is a location and not an assumption."""
    return _preset_at(scenario.preset, scenario.site.zip)


@memoize(size=64)
def changed_keys(scenario: Scenario) -> tuple[str, ...]:
    """Return the keys whose values differ from the starting point's.

    Files are left out, as they could not be restored once undone. So are keys that were unset only
    as a side effect of another change.
    """
    start = starting_point(scenario)
    return tuple(
        key
        for key, value in overrides(scenario).items()
        if value != start[key]
        and value == scenario[key]
        and key not in _NOT_ASSUMPTIONS
        and not isinstance(value, DataFile)
    )


def without_change(scenario: Scenario, key: str) -> Scenario:
    """Return the scenario as if `key` had never been set, restoring any keys that it unset."""
    if isinstance(scenario[key], DataFile):
        return scenario.with_values({key: None})
    others = {name: value for name, value in overrides(scenario).items() if name != key}
    return load_preset(scenario.preset).with_values(others)


@memoize(size=64)
def _preset_at(preset_id: str, zip_code: str | None) -> Scenario:
    preset = load_preset(preset_id)
    return preset.with_values({_ZIP: zip_code}) if zip_code else preset
