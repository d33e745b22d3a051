"""Supervision of the worker processes, each of which serves the dashboard on a loopback port."""

import asyncio
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import aiohttp

from solar_ui.server.room import COMPILED_ELSEWHERE

# A worker that answers no health check for this long is frozen, and is replaced.
SILENCE_S = 120
_LONGEST_PAUSE_S = 30


class Worker:
    """A supervised dashboard process, which keeps its number when it is restarted."""

    def __init__(self, number: int, folder: Path, cookie_secret: str) -> None:
        self.number, self.port = number, 0
        self.ready = asyncio.Event()
        self.has_failed = self._came_up = False
        self._folder = folder
        self._environment = {"STREAMLIT_SERVER_COOKIE_SECRET": cookie_secret, **os.environ}
        if number > 1:
            self._environment[COMPILED_ELSEWHERE] = "1"

    @property
    def _health_url(self) -> str:
        base = self._environment.get("STREAMLIT_SERVER_BASE_URL_PATH", "").strip("/")
        return f"http://127.0.0.1:{self.port}/" + f"{base}/_stcore/health".lstrip("/")

    async def keep_running(self, client: aiohttp.ClientSession) -> None:
        """Run the process and restart it whenever it stops. Cancelling this kills the process."""
        pause_s = 0
        while True:
            try:
                cause = f"stopped with status {await self._run_once(client)}"
            except OSError as error:
                cause = f"could not start: {error.strerror}"
            # Back off exponentially if the process never became ready.
            pause_s = 0 if self._came_up else min(2 * pause_s + 1, _LONGEST_PAUSE_S)
            print(f"Worker {self.number} {cause}.", file=sys.stderr, flush=True)
            self.has_failed = True
            await asyncio.sleep(pause_s)

    async def _run_once(self, client: aiohttp.ClientSession) -> int:
        self._came_up = False
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-m", "solar_ui.server.room", str(self.port)),
            cwd=self._folder,
            env=self._environment,
            stdin=subprocess.PIPE,  # the worker exits when this pipe closes
            process_group=0,  # Ctrl-C reaches only the supervisor, which stops its workers
        )
        watching = asyncio.create_task(self._watch(process, client))
        try:
            return await process.wait()
        finally:
            self.ready.clear()
            watching.cancel()
            with suppress(ProcessLookupError):
                process.kill()  # it holds nothing that must be saved
            await process.wait()

    async def _watch(
        self, process: asyncio.subprocess.Process, client: aiohttp.ClientSession
    ) -> None:
        """Poll the health check, mark the worker ready when it answers, and kill it if it hangs."""
        # Require missed checks as well as elapsed time, so that a laptop waking from sleep does not
        # restart healthy workers.
        heard_at, misses = time.monotonic(), 0
        while misses < 3 or time.monotonic() - heard_at < SILENCE_S:
            misses += 1
            with suppress(aiohttp.ClientError, TimeoutError):
                async with (
                    asyncio.timeout(SILENCE_S / 6),
                    client.get(self._health_url, raise_for_status=True),
                ):
                    heard_at, misses = time.monotonic(), 0
            if not (misses or self._came_up):
                self._came_up = True
                self.ready.set()
                print(f"Worker {self.number} is ready (process {process.pid}).", flush=True)
            await asyncio.sleep(SILENCE_S / 24 if self._came_up else 0.1)
        process.kill()
