"""What is in force for one key."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from solar_core.scenario import Scenario


@dataclass(frozen=True)
class EffectiveValue:
    # In the key's own unit; None where no one value of the key would say it.
    value: Any = None
    # What holds where a value does not say it: "31 to 58¢ by hour", "No limit".
    words: str = ""
    origin: str = ""


Resolver = Callable[[Scenario], EffectiveValue]
