"""One visitor's page at a time, in order of arrival.

Python runs one thread at a time in any case. Pages that run together only lose time to each other, at
the GIL and at Streamlit's locks, and all finish late.
"""

from threading import Event, Lock
from time import monotonic

# A page that takes longer goes on beside the next, so that a slow study holds nobody up for more.
LONGEST_TURN_S = 0.15


class Turn:
    def __init__(self) -> None:
        self._started, self._ended = Event(), Event()
        self._over_at_s = 0.0

    def start(self) -> None:
        self._over_at_s = monotonic() + LONGEST_TURN_S
        self._started.set()

    def end(self) -> None:
        self._ended.set()

    def wait_until_over(self) -> None:
        self._started.wait()
        self._ended.wait(self._over_at_s - monotonic())


class RunQueue:
    def __init__(self) -> None:
        self._lock = Lock()
        self._last: Turn | None = None

    def wait_for(self, turn: Turn) -> None:
        with self._lock:
            before, self._last = self._last, turn
        if before:
            before.wait_until_over()
        turn.start()

    def is_last(self, turn: Turn) -> bool:
        return self._last is turn
