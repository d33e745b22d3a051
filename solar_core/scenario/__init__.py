"""The frozen, validated, versioned Scenario: a preset plus overrides."""

from solar_core.scenario.forms import (
    FORMAT_VERSION,
    from_query,
    from_toml,
    load_scenario,
    to_query,
    to_toml,
)
from solar_core.scenario.keys import KEYS
from solar_core.scenario.model import Scenario
from solar_core.scenario.presets import DEFAULT_PRESET, load_preset, presets

__all__ = [
    "DEFAULT_PRESET",
    "FORMAT_VERSION",
    "KEYS",
    "Scenario",
    "from_query",
    "from_toml",
    "load_preset",
    "load_scenario",
    "presets",
    "to_query",
    "to_toml",
]
