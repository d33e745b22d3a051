"""Session affinity: each visitor stays on one worker, and new ones go to the least busy."""

import asyncio
import time
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from solar_ui.server.room.workers import Worker

# A visitor waits this long for their own worker to restart, which keeps the load balanced.
PATIENCE_S = 10.0
# A browser may take about this long from requesting the page to opening its websocket.
_ARRIVING_S = 15.0


class SessionAffinity:
    """A least-connections load balancer that keeps returning visitors on their own worker."""

    def __init__(self, workers: Sequence[Worker]) -> None:
        self._workers = {str(worker.number): worker for worker in workers}
        self._connected: Counter[Worker] = Counter()
        self._arriving = {worker: deque[float](maxlen=1000) for worker in workers}

    async def worker_for(self, worker_id: str | None) -> Worker | None:
        """Return the worker that the visitor's cookie names, or else the least busy one.

        Return None if no worker becomes ready in time.
        """
        own = self._workers.get(worker_id or "")
        for wanted in ([own] if own else []), list(self._workers.values()):
            if ready := await _ready_among(wanted):
                return min(ready, key=self._visitors)
        return None

    def expect(self, worker: Worker) -> None:
        """Count a visitor who has requested the page but has not yet opened a websocket.

        A whole room may open the page at once, before any of its websockets can be counted.
        """
        self._arriving[worker].append(time.monotonic())

    @contextmanager
    def connected(self, worker: Worker) -> Iterator[None]:
        """Count an open websocket towards the worker's load, in place of one expected visitor."""
        with suppress(IndexError):
            self._arriving[worker].popleft()
        with self.counted(worker):
            yield

    @contextmanager
    def counted(self, worker: Worker) -> Iterator[None]:
        """Add one to the worker's load for the duration of the block."""
        self._connected[worker] += 1
        try:
            yield
        finally:
            self._connected[worker] -= 1

    def _visitors(self, worker: Worker) -> int:
        arriving = self._arriving[worker]
        while arriving and arriving[0] < time.monotonic() - _ARRIVING_S:
            arriving.popleft()
        return self._connected[worker] + len(arriving)


async def _ready_among(workers: list[Worker]) -> list[Worker]:
    deadline = time.monotonic() + PATIENCE_S
    while workers and time.monotonic() < deadline:
        if ready := [worker for worker in workers if worker.ready.is_set()]:
            return ready
        await asyncio.sleep(0.1)
    return []
