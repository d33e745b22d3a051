"""Decorators that compile the sequential loops of dispatch with numba."""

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
    """Return a hash of this package's source files, which names the cache folder.

    Each release needs its own folder, as numba fails on an index that names a type since renamed.
    """
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:12]


class BySource(UserProvidedCacheLocator):
    """A numba cache locator that depends only on the source code and numba's version.

    It ignores where and when a copy was installed, so that reinstalling compiles nothing again.
    """

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return f"numba-{numba.__version__}"

    def get_source_stamp(self) -> str:
        return _digest_of_sources()


def compiled(function: F) -> F:
    """Compile a function to release the GIL, and cache it in the user's folder, not the package."""
    config: Any = numba.config
    before = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    config.CACHE_DIR = config.CACHE_DIR or str(cache_folder() / "compiled" / _digest_of_sources())
    # This must be the only locator, or numba falls back on the folder of the source.
    config.CACHE_LOCATOR_CLASSES = f"{__name__}.{BySource.__name__}"
    try:
        return cast(F, numba.njit(nogil=True, cache=True)(function))
    except RuntimeError:  # nowhere to write
        return cast(F, numba.njit(nogil=True)(function))
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = before


def inlined(function: F) -> F:
    """Compile a helper inline, because a call in every hour would cost more than its work."""
    return cast(F, numba.njit(inline="always")(function))
