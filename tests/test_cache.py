"""What the stages' shortcuts must keep true."""

import pickle
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pytest

from solar_core import load_preset
from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.describe import changed
from solar_core.scenario.keys import SECTIONS


@dataclass(frozen=True, eq=False)
class Inner:
    name: str
    values: Floats | None


@dataclass(frozen=True, eq=False)
class Outer:
    parts: tuple[Inner, ...]
    by_name: dict[str, Floats]
    anything: Any
    named_ahead: "Inner"


def test_arrays_are_read_only_however_deep_they_lie():
    one, two, three, four = arrays = [np.zeros(1) for _ in range(4)]
    memoize(size=1)(lambda: Outer((Inner("", one),), {"": two}, (three,), Inner("", four)))()
    assert not any(array.flags.writeable for array in arrays)


@pytest.mark.parametrize("section", SECTIONS)
def test_a_quick_copy_is_the_one_that_replace_makes(section):
    inputs = getattr(load_preset(), section)
    assert not hasattr(inputs, "__post_init__")
    for name in vars(inputs):
        assert vars(changed(inputs, **{name: 7})) == vars(replace(inputs, **{name: 7}))
    with pytest.raises(TypeError, match="misspelt"):
        changed(inputs, misspelt=7)


def test_a_copy_does_not_take_the_kept_hash_along():
    """Reference: the same scenario, never hashed before."""
    original = load_preset().with_values({"pv.kw": 3})
    hash(original)
    fresh = load_preset().with_values({"pv.kw": 4})
    assert hash(changed(original, pv=fresh.pv)) == hash(fresh) != hash(original)
    assert not hasattr(pickle.loads(pickle.dumps(original)), "_hash")
