"""Check the adviser against a brute-force search of every system that it could have chosen."""

from collections.abc import Iterator

from benchmarks.measuring import Row
from solar_core import advise
from tests.support.brute_force import every_system
from tests.support.whole_homes import random_scenario

_RANDOM_HOMES = {"self_consumption": 20, "prices": 2}


def rows() -> Iterator[Row]:
    for control, count in _RANDOM_HOMES.items():
        homes = [random_scenario(seed, control) for seed in range(100, 100 + count)]
        missed = max(
            max((each.npv for each in every_system(one).values()), default=0) - advise(one).best.npv
            for one in homes
        )
        what = f"Most that a full grid gains on it, in {count} random homes ({control})"
        yield Row(what, f"${max(missed, 0):.2f}", "nothing", missed < 0.01)
