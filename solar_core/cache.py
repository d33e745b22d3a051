"""Bounded caches for the stages of the engine.

A stage is a pure function of frozen parameters. All visitors share its results, so arrays are made
read-only. Results that hold arrays hash by identity, which lets them key the next stage cheaply.
"""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")

# These hold no arrays of their own, and walking through them costs more than most stages.
_INPUTS = ("solar_core.scenario", "solar_core.finance.terms")
_STAGES: dict[str, Any] = {}


def stage(size: int) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Keep the `size` most recently used results of the decorated function."""

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @functools.lru_cache(maxsize=size)
        @functools.wraps(function)
        def cached(*args: Any, **kwargs: Any) -> R:
            result = function(*args, **kwargs)
            _make_read_only(result)
            return result

        _STAGES[f"{function.__module__}.{function.__name__}"] = cached
        return cast(Callable[P, R], cached)

    return decorate


def computations() -> dict[str, int]:
    """How many times each stage has really run, by its dotted name."""
    return {name: cached.cache_info().misses for name, cached in _STAGES.items()}


def _make_read_only(value: object) -> None:
    if isinstance(value, np.ndarray):
        value.setflags(write=False)
    elif isinstance(value, tuple | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            _make_read_only(item)
    elif dataclasses.is_dataclass(value) and not type(value).__module__.startswith(_INPUTS):
        _make_read_only(vars(value))
