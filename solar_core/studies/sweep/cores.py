"""Running a list of tasks in this process and in worker processes on the other cores.

This process works from the front of the list and never waits. The workers, which take seconds to
start, work from the back and are stopped when the two meet. So nothing is lost if they start late
or die.
"""

import pickle
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar

from solar_core.errors import InputError

T = TypeVar("T")
R = TypeVar("R")

# A worker process needs about this many seconds to import the engine and load the weather.
HELPER_START_S = 3.0
_BATCH_S = 0.1

_work: Callable[[Any], Any]


def run_in_parallel(
    work: Callable[[T], R], tasks: Sequence[T], workers: int | None, on_done: Callable[[], object]
) -> list[R]:
    """Return `work(task)` for each task, in order, calling `on_done` as each one finishes.

    At most `workers` processes are used, counting this one; None means one for each core. The
    others start only if the remaining tasks would take longer than `HELPER_START_S`.
    """
    results: dict[int, R] = {}
    finished: queue.SimpleQueue[Future[dict[int, R]]] = queue.SimpleQueue()
    is_shared, spent_s, longest_s = workers == 1, 0.0, 0.0

    def keep(found: dict[int, R]) -> None:
        for number in found.keys() - results.keys():
            results[number] = found[number]
            on_done()

    with ExitStack() as stack:
        for number, task in enumerate(tasks):
            if number in results:
                continue
            start = time.perf_counter()
            results[number] = work(task)
            on_done()
            length_s = time.perf_counter() - start
            spent_s, longest_s = spent_s + length_s, max(longest_s, length_s)
            # The slowest task includes imports and compilation, so the estimate leaves it out.
            each_s = (spent_s - longest_s) / max(number, 1)
            if not is_shared and each_s * (len(tasks) - number - 1) > HELPER_START_S:
                is_shared, left = True, list(enumerate(tasks))[:number:-1]
                stack.enter_context(_helpers(work, left, each_s, workers, finished.put))
            while not finished.empty():
                batch = finished.get()
                # An InputError is raised here. After any other failure in a worker, this process
                # runs the batch's tasks itself when it reaches them.
                if isinstance(batch.exception(), InputError | None):
                    keep(batch.result())
    return [results[number] for number in range(len(tasks))]


@contextmanager
def _helpers(
    work: Callable[[T], R],
    tasks: list[tuple[int, T]],
    each_s: float,
    workers: int | None,
    on_batch: Callable[[Future[dict[int, R]]], None],
) -> Iterator[None]:
    """Run numbered tasks in batches in worker processes, which are killed when the block ends."""
    # Unlike multiprocessing, loky does not run the caller's script again in each worker.
    import cloudpickle
    import loky
    from threadpoolctl import threadpool_limits

    count = min((workers or loky.cpu_count()) - 1, len(tasks))
    if count < 1:
        yield
        return
    earlier = set(threading.enumerate())
    pool = loky.ProcessPoolExecutor(
        count,
        initializer=_receive,
        initargs=(cloudpickle.dumps(work),),
        env={"OPENBLAS_NUM_THREADS": "1"},
    )
    size = max(1, int(_BATCH_S / each_s))
    try:
        with suppress(loky.BrokenProcessPool):
            for first in range(0, len(tasks), size):
                pool.submit(_run, tasks[first : first + size]).add_done_callback(on_batch)
        with threadpool_limits(1, "blas"):
            yield
    finally:
        pool.shutdown(kill_workers=True)
        # The feeder thread frees loky's locks as it ends. If the program exits first, there is a
        # warning about a leak.
        for thread in set(threading.enumerate()) - earlier:
            if thread.name == "QueueFeederThread":
                thread.join(1)


def _receive(pickled: bytes) -> None:
    """Load the work function once in each worker, because its scenario may hold large files."""
    global _work
    _work = pickle.loads(pickled)


def _run(batch: list[tuple[int, Any]]) -> dict[int, Any]:
    return {number: _work(task) for number, task in batch}
