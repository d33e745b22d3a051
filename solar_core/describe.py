"""Descriptions of inputs, each written once for its widget, its validation and the docs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

ASSUMPTION = "Assumption."
# Pages convert values in these units for display.
FRACTION = "fraction"
PER_KWH = "per kWh"
MONEY = "money"

T = TypeVar("T")
Choices = Mapping[str, str] | Callable[[], Mapping[str, str]]


@dataclass(frozen=True)
class About:
    label: str
    help: str = ""
    unit: str = ""
    limits: tuple[float, float] | None = None
    step: float | None = None
    source: str = ASSUMPTION
    # This maps each allowed value to the label that pages show for it.
    choices: Choices | None = None
    # This says what it means to leave the input unset.
    unset: str = ""
    # This is the kind of file that the input takes, if any.
    file_kind: str | None = None

    def options(self) -> Mapping[str, str]:
        return self.choices() if callable(self.choices) else self.choices or {}


def described(default: Any, label: str, help: str = "", **about: Any) -> Any:
    """Return a dataclass field that carries an `About` description in its metadata."""
    return field(default=default, metadata={"about": About(label, help, **about)})


def changed(inputs: T, **values: Any) -> T:
    """Return a changed copy of a dataclass that holds nothing but its fields.

    This is a faster `dataclasses.replace`, which does not call `__init__`.
    """
    copy = object.__new__(type(inputs))
    vars(copy).update(vars(inputs), **values)
    if len(vars(copy)) > len(vars(inputs)):
        raise TypeError(f"{type(inputs).__name__} lacks one of the fields {', '.join(values)}.")
    return copy


def data_file(kind: str, label: str, help: str, unset: str = "not used") -> Any:
    return described(None, label, help, file_kind=kind, unset=unset)


def fraction(default: float | None, label: str, help: str = "", **about: Any) -> Any:
    return described(
        default, label, help, **{"unit": FRACTION, "limits": (0, 1), "step": 0.01} | about
    )


def yearly_rate(default: float, label: str, help: str = "", **about: Any) -> Any:
    return fraction(default, label, help, **{"limits": (-0.05, 0.2), "step": 0.005} | about)


def price(default: float | None, label: str, help: str = "", **about: Any) -> Any:
    return described(
        default, label, help, **{"unit": PER_KWH, "limits": (0, 2), "step": 0.005} | about
    )


def money(default: float | None, label: str, help: str = "", **about: Any) -> Any:
    return described(
        default, label, help, **{"unit": MONEY, "limits": (0, 1e6), "step": 50} | about
    )
