"""A run queue that lets visitors' pages run one at a time, in order of arrival.

Python runs one thread at a time in any case. Pages that run concurrently only contend for the GIL
and for Streamlit's locks, and all of them finish late.
"""

from threading import Event, Lock
from time import monotonic

# After this long the next page starts and the slow one continues alongside it, so a slow study
# delays the queue by no more than this.
TIME_SLICE_S = 0.15


class TimeSlice:
    """The period in which one page run holds back those behind it in the queue."""

    def __init__(self) -> None:
        self._started, self._ended = Event(), Event()
        self._over_at_s = 0.0

    def start(self) -> None:
        self._over_at_s = monotonic() + TIME_SLICE_S
        self._started.set()

    def end(self) -> None:
        self._ended.set()

    def wait_until_over(self) -> None:
        """Block until this slice has started and has then either ended or expired."""
        self._started.wait()
        self._ended.wait(self._over_at_s - monotonic())


class RunQueue:
    """A first-in, first-out queue in which each time slice waits for the one before it."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._last: TimeSlice | None = None

    def wait_for(self, time_slice: TimeSlice) -> None:
        """Join the queue, block until the previous slice is over, and then start this one."""
        with self._lock:
            before, self._last = self._last, time_slice
        if before:
            before.wait_until_over()
        time_slice.start()


_QUEUE = RunQueue()


def take_turn(last: TimeSlice | None) -> TimeSlice:
    """Wait in the process's queue, after ending any slice that an interrupted run still holds."""
    if last:
        last.end()
    time_slice = TimeSlice()
    _QUEUE.wait_for(time_slice)
    return time_slice
