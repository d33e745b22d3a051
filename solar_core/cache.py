"""Bounded memoization for the engine's functions.

A cached function must be a pure function of frozen parameters. All callers share its results, so
their arrays are made read-only. Results that hold arrays hash by identity, which makes them cheap
keys for the next cached function.
"""

import dataclasses
import functools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from types import NoneType, UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, cast, get_args, get_origin

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")

# These modules' classes hold no arrays of their own, and searching them would cost more than most
# cached functions do.
_INPUTS = ("solar_core.scenario", "solar_core.finance.terms", "solar_core.home.model")
_MEMOIZED: list[tuple[str, Any]] = []


def memoize(size: int) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Keep the `size` most recently used results of the decorated function."""

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @functools.lru_cache(maxsize=size)
        @functools.wraps(function)
        def cached(*args: Any, **kwargs: Any) -> R:
            result = function(*args, **kwargs)
            _make_read_only(result)
            return result

        _MEMOIZED.append((f"{function.__module__}.{function.__name__}", cached))
        return cast(Callable[P, R], cached)

    return decorate


class HashedOnce:
    """A base class that caches the hash of a large frozen dataclass used in many cache keys.

    A subclass must set `__hash__` to `kept_hash`.
    """

    __slots__ = ("_hash",)  # outside `vars`, so that a changed copy does not take it along
    _hash: int

    def kept_hash(self) -> int:
        try:
            return self._hash
        except AttributeError:
            object.__setattr__(self, "_hash", hash(tuple(vars(self).values())))
            return self._hash

    def __getstate__(self) -> dict[str, Any]:
        """Leave the cached hash out of a pickle, as strings hash differently in each process."""
        return vars(self)


def computations() -> dict[str, int]:
    """Return the number of cache misses of each cached function, by its dotted name."""
    counts: Counter[str] = Counter()
    for name, cached in _MEMOIZED:
        counts[name] += cached.cache_info().misses
    return dict(counts)


def _make_read_only(result: object) -> None:
    pending: list[Any] = [result]
    for value in pending:
        if isinstance(value, np.ndarray):
            value.setflags(write=False)
        elif isinstance(value, tuple):
            pending += value
        elif parts_of := _how_to_open(value.__class__):
            pending += parts_of(value)


@functools.cache
def _how_to_open(kind: type) -> Callable[[Any], Iterable[object]] | None:
    if issubclass(kind, Mapping):
        return lambda mapping: mapping.values()
    if not (dataclasses.is_dataclass(kind) and _may_hold_arrays(kind)):
        return None
    names = [field.name for field in dataclasses.fields(kind) if _may_hold_arrays(field.type)]
    return lambda record: [getattr(record, name) for name in names]


def _may_hold_arrays(annotation: Any) -> bool:
    """Return whether a value of this type could hold an array, assuming so unless ruled out."""
    origin = get_origin(annotation)
    if origin in (tuple, Union, UnionType):
        return any(map(_may_hold_arrays, get_args(annotation)))
    if isinstance(annotation, type) and dataclasses.is_dataclass(annotation):
        return not annotation.__module__.startswith(_INPUTS) and any(
            _may_hold_arrays(field.type) for field in dataclasses.fields(annotation)
        )
    return origin is not Literal and annotation not in (str, float, int, bool, NoneType, ...)
