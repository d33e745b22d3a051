"""What a helper process does for the sake of the one that started it."""

import os
import threading


def lower_priority() -> None:
    """Take little of a core that visitors want."""
    if hasattr(os, "nice"):
        os.nice(10)


def end_with_parent() -> None:
    """Even if that is killed. It gives this process a pipe as input, and keeps the other end open."""
    # Moved off the standard input, as a blocked read there can hold up imports on Windows.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(lifeline, 1)
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()
