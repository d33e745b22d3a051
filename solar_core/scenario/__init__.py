"""The frozen, validated, versioned Scenario: a preset plus overrides."""

from solar_core.scenario.battery_inputs import AVOIDED_COSTS
from solar_core.scenario.forms import (
    FORMAT_VERSION,
    from_query,
    from_toml,
    load_scenario,
    to_query,
    to_toml,
)
from solar_core.scenario.keys import KEYS, UNSET, Key
from solar_core.scenario.model import Scenario
from solar_core.scenario.policy_inputs import Equity, Rule
from solar_core.scenario.presets import DEFAULT_PRESET, load_preset, presets

__all__ = [
    "AVOIDED_COSTS",
    "DEFAULT_PRESET",
    "FORMAT_VERSION",
    "KEYS",
    "UNSET",
    "Equity",
    "Key",
    "Rule",
    "Scenario",
    "from_query",
    "from_toml",
    "load_preset",
    "load_scenario",
    "presets",
    "to_query",
    "to_toml",
]
