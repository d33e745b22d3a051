"""Where Sunledger keeps what it can fetch or compile again."""

import os
import sys
from pathlib import Path


def cache_folder() -> Path:
    """The user's own cache folder, or `SUNLEDGER_CACHE`. It may not exist yet."""
    if chosen := os.environ.get("SUNLEDGER_CACHE"):
        return Path(chosen)
    usual = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}.get(sys.platform, "~/.cache")
    return Path(os.path.expanduser(os.environ.get("XDG_CACHE_HOME") or usual), "sunledger")  # noqa: PTH111
