"""Helpers that measure time and memory, and format the results as table rows."""

import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Row:
    """One line of the results table. `is_met` is None if there is no target."""

    what: str
    measured: str
    target: str = ""
    is_met: bool | None = None


def seconds(run: Callable[[], object]) -> float:
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def median_seconds(run: Callable[[int], object], repeats: int = 15) -> float:
    """Return the median time of `repeats` calls to `run`, after one warm-up call.

    Each call gets a different number, with which to vary its input so that no cache can answer for
    it.
    """
    run(0)
    return statistics.median(seconds(lambda n=n: run(n)) for n in range(1, repeats + 1))


def in_turns(
    ours: Callable[[int], object], theirs: Callable[[int], object], turns: int, per_turn: int
) -> tuple[float, float]:
    """Return the median seconds of `ours` and of `theirs`, alternated to share the machine's load.

    Each turn is a warm-up and `per_turn` runs of ours, then one run of theirs. Neither side gets
    the same number twice.
    """
    theirs(0)
    times = [
        (
            median_seconds(lambda n, turn=turn: ours(turn * (per_turn + 1) + n), per_turn),
            seconds(lambda turn=turn: theirs(turn + 1)),
        )
        for turn in range(turns)
    ]
    ours_s, theirs_s = map(statistics.median, zip(*times, strict=True))
    return ours_s, theirs_s


def duration(length_s: float) -> str:
    """Format a time in seconds or, below one second, in milliseconds."""
    return f"{length_s:,.1f} s" if length_s >= 1 else f"{1000 * length_s:.3g} ms"


def faster(what: str, ours_s: float, theirs_s: float, other: str, target: int) -> Row:
    """Return a row whose target is to be at least `target` times as fast as `other`."""
    ratio = theirs_s / ours_s
    measured = f"{duration(ours_s)}; {other} {duration(theirs_s)}: {ratio:,.0f} times"
    return Row(what, measured, f"{target} times", ratio >= target)


def within(what: str, length_s: float, limit_s: float) -> Row:
    """Return a row whose target is a time under `limit_s`."""
    return Row(what, duration(length_s), f"under {duration(limit_s)}", length_s < limit_s)


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_memory_gb() -> float:
    # On Linux, a new process's ru_maxrss starts from its parent's.
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9  # bytes on macOS
