"""Functions that a subprocess calls to lower its priority and to exit with its parent."""

import os
import threading


def lower_priority() -> None:
    """Lower this process's CPU priority, so that it does not slow the dashboard's visitors."""
    if hasattr(os, "nice"):
        os.nice(10)


def end_with_parent() -> None:
    """Make this process exit when its parent does, even if the parent is killed.

    The parent must give this process a pipe as standard input and keep the other end open. A
    background thread exits the process when that pipe closes.
    """
    # The pipe is moved off standard input, as a blocked read there can hold up imports on Windows.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(lifeline, 1)
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
