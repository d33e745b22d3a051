"""How the sequential loops of dispatch are compiled."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import UserProvidedCacheLocator

from solar_core.folders import cache_folder

F = TypeVar("F", bound=Callable[..., Any])


@cache
def _digest_of_sources() -> str:
    """Each release gets a folder of its own: numba fails on an index that names a type since renamed."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:12]


class BySource(UserProvidedCacheLocator):
    """Ignores where and when a copy was installed, so that reinstalling compiles nothing again."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return f"numba-{numba.__version__}"

    def get_source_stamp(self) -> str:
        return _digest_of_sources()


def compiled(function: F) -> F:
    """Releases the GIL, and keeps the machine code in the user's cache, not in the package."""
    config: Any = numba.config
    before = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR = config.CACHE_DIR or str(cache_folder() / "compiled" / _digest_of_sources())
    # The only one, or numba falls back on the folder of the source.
    config.CACHE_LOCATOR_CLASSES = f"{__name__}.{BySource.__name__}"
    try:
        return cast(F, numba.njit(nogil=True, cache=True)(function))
    except RuntimeError:  # nowhere to write
        return cast(F, numba.njit(nogil=True)(function))
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = before


def inlined(function: F) -> F:
    """For helpers that run every hour, where a call would cost more than their work."""
    return cast(F, numba.njit(inline="always")(function))
