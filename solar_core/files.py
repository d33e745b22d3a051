"""A user's file, held in memory and known by a digest of its bytes."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from solar_core.errors import InputError, quoted

MAX_FILE_MB = 100


@dataclass(frozen=True)
class InputFile:
    """Two files with the same bytes are equal, so a renamed file hits the same caches."""

    digest: str
    name: str = field(compare=False)
    content: bytes = field(compare=False, repr=False)
    path: Path | None = field(default=None, compare=False)

    @classmethod
    def from_bytes(cls, name: str, content: bytes, path: Path | None = None) -> "InputFile":
        _check_size(name, len(content))
        return cls(hashlib.sha256(content).hexdigest(), name, content, path)

    @classmethod
    def from_path(cls, path: str | Path) -> "InputFile":
        try:
            resolved = Path(path).expanduser().resolve()
            if not resolved.is_file():
                raise FileNotFoundError(2, "there is no such file")
            _check_size(resolved.name, resolved.stat().st_size)
            return cls.from_bytes(resolved.name, resolved.read_bytes(), resolved)
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or "that is not a usable path"
            raise InputError(f"Cannot read {quoted(path, 200)}: {reason}.") from None


def _check_size(name: str, size_bytes: int) -> None:
    if size_bytes > MAX_FILE_MB * 1e6:
        raise InputError(f"{quoted(name)} is larger than the limit of {MAX_FILE_MB} MB.")
