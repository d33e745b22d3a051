"""Settings for the one process that all visitors share."""

import gc
import os
import subprocess
import sys
import threading
from functools import cache
from pathlib import Path

import streamlit as st
from starlette.formparsers import MultiPartParser
from threadpoolctl import threadpool_limits

from solar_ui.server.room import COMPILED_ELSEWHERE

TURN_S = 0.001


def prepare() -> None:
    """At the top of every page."""
    _tune()
    _rerun_on_reconnecting()


@st.fragment(run_every=24 * 3600)
def _rerun_on_reconnecting() -> None:
    """A browser that reconnects asks for the page again only if the page has a timer.

    Otherwise, once its visit has expired or its process has been replaced, its downloads are dead
    and its first input is lost.
    """


@cache
def _tune() -> None:
    # After each matrix product, idle BLAS threads spin for longer than a page takes to compute.
    threadpool_limits(1, "blas")
    # A page gives up the GIL hundreds of times, and each time waits out a slower page's whole turn.
    sys.setswitchinterval(TURN_S)
    # A run makes thousands of objects that go with it. Looking through them for cycles finds few.
    gc.set_threshold(20_000)
    keep_uploads_in_memory()
    compile_in_background()


@cache
def compile_in_background() -> None:
    """Fill the cache of compiled loops from another process, as compiling holds the GIL for seconds."""

    def run() -> None:
        command = [sys.executable, "-m", "solar_core.storage.precompile", "--behind"]
        # Its input is its lifeline. If it fails, each loop is still compiled when first used.
        with subprocess.Popen(command, cwd=Path(__file__).parents[2], stdin=subprocess.PIPE) as job:
            job.wait()

    if not os.environ.get(COMPILED_ELSEWHERE):
        threading.Thread(target=run, daemon=True).start()


def keep_uploads_in_memory() -> None:
    """The web server would pass any upload over 1 MiB through a temporary file."""
    MultiPartParser.spool_max_size = sys.maxsize
