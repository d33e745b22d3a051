"""The location of the cache, where Sunledger keeps what it can download or compile again."""

import os
import sys
from pathlib import Path


def cache_folder() -> Path:
    """Return the cache folder, which may not exist yet.

    It is `SUNLEDGER_CACHE` if that is set, and otherwise `sunledger` in the user's cache folder.
    """
    if chosen := os.environ.get("SUNLEDGER_CACHE"):
        return Path(chosen)
    usual = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}.get(sys.platform, "~/.cache")
    return Path(os.path.expanduser(os.environ.get("XDG_CACHE_HOME") or usual), "sunledger")  # noqa: PTH111
