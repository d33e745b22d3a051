"""The record of one key's effective value."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solar_core.scenario import Scenario


@dataclass(frozen=True)
class EffectiveValue:
    # The value is in the key's own unit, or None if no single value describes what applies.
    value: Any = None
    # This text describes what a value cannot, such as "31 to 58¢ by hour" or "No limit".
    words: str = ""
    origin: str = ""


Resolver = Callable[[Scenario], EffectiveValue]
