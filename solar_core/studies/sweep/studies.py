"""The studies that can be swept."""

from collections.abc import Callable
from typing import Any

from solar_core.errors import InputError, quoted
from solar_core.scenario import Scenario
from solar_core.studies.advice.result import advise
from solar_core.studies.battery.result import battery
from solar_core.studies.equity.result import equity
from solar_core.studies.payback.result import payback
from solar_core.studies.policy.result import policy
from solar_core.studies.sizing.result import sizing

Study = Callable[[Scenario], Any]

STUDIES: dict[str, Study] = {
    "advise": advise,
    "sizing": sizing,
    "payback": payback,
    "battery": battery,
    "equity": equity,
    "policy": policy,
}


def find_study(study: str | Study) -> Study:
    """Return a study's function, given its name or the function itself."""
    for name, function in STUDIES.items():
        if study in (name, function):
            return function
    given = quoted(getattr(study, "__name__", study))
    raise InputError(f"The study must be one of {', '.join(STUDIES)}, not {given}.")
