"""Flattening a study's result into one row of a table."""

import dataclasses
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, get_args, get_type_hints

Scalar = float | int | bool | str | None

# These fields are left out: the verdict sentence, scenario keys meant for another study, and
# breakdowns that would add hundreds of columns.
_NOT_FIGURES = ("verdict", "payback_values", "set", "by_state", "by_year", "state_by_year")


def figures_of(value: Any, name: str = "") -> Iterator[tuple[str, Scalar]]:
    """Yield the name and value of each scalar in a result, with nested names joined by dots."""
    prefix = f"{name}." if name else ""
    if dataclasses.is_dataclass(value):
        kind: type = type(value)
        for field, is_scalar in _fields(kind).items():
            if (part := getattr(value, field)) is not None or is_scalar:
                yield from figures_of(part, prefix + field)
    elif isinstance(value, Mapping):
        for key, part in value.items():
            yield from figures_of(part, f"{prefix}{key}")
    elif isinstance(value, tuple | list):
        # Lists are left out, except the battery study's designs, whose numbers mean the same at
        # every grid point.
        for design in value if name == "scenarios" else ():
            yield from figures_of(design, f"{prefix}{design.scenario}")
    else:
        yield name, value


@cache
def _fields(kind: type) -> dict[str, bool]:
    """Return, for each field of a result class, whether it is an optional scalar.

    None in such a field becomes an empty cell. In any other field it is a missing section, which
    gets no column.
    """
    hints = get_type_hints(kind)
    return {
        field.name: bool({float, int, bool, str} & set(get_args(hints[field.name])))
        for field in dataclasses.fields(kind)
        if field.name not in _NOT_FIGURES
    }
