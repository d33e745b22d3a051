"""A user's file before it is read, with any choices about how to read it."""

import hashlib
import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO
from urllib.parse import parse_qsl, urlencode

from solar_core.errors import InputError, quoted

MAX_FILE_MB = 250

Options = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class InputFile:
    """An upload's bytes, or a path. A file on disk is not loaded until it is needed."""

    name: str
    uploaded: bytes | None = field(default=None, repr=False)
    path: Path | None = None
    options: Options = ()

    @classmethod
    def from_bytes(cls, name: str, content: bytes) -> "InputFile":
        return cls(name, uploaded=content)

    @classmethod
    def from_path(cls, path: str | Path, allow_folder: bool = False) -> "InputFile":
        """Choices may follow the name, as in `meter.csv?unit=kW&date_order=day_first`."""
        try:
            name, query = str(path), ""
            if "?" in name and not _exists(name):
                name, _, query = name.rpartition("?")
            resolved = Path(name).expanduser().resolve()
            if not (resolved.is_file() or (allow_folder and resolved.is_dir())):
                raise FileNotFoundError(2, "there is no such file")
        except (OSError, ValueError, RuntimeError) as error:
            raise _unreadable(path, error) from None
        return cls(resolved.name, path=resolved).with_options(dict(parse_qsl(query)))

    def with_options(self, options: Mapping[str, str]) -> "InputFile":
        return replace(self, options=tuple(sorted((dict(self.options) | dict(options)).items())))

    def open(self) -> BinaryIO:
        try:
            return io.BytesIO(self.uploaded or b"") if self.path is None else self.path.open("rb")
        except OSError as error:
            raise _unreadable(self.name, error) from None

    @property
    def content(self) -> bytes:
        with self.open() as stream:
            if stream.seek(0, io.SEEK_END) > MAX_FILE_MB * 1e6:
                raise InputError(
                    f"{quoted(self.name)} is larger than the limit of {MAX_FILE_MB} MB."
                )
            stream.seek(0)
            return stream.read()

    @property
    def digest(self) -> str:
        """Of the bytes; of names, sizes and times for a folder or a file too large to hash quickly."""
        if self.path is not None and (
            self.path.is_dir() or self.path.stat().st_size > MAX_FILE_MB * 1e6
        ):
            paths = sorted(self.path.rglob("*")) if self.path.is_dir() else [self.path]
            facts = [
                (path, path.stat().st_size, path.stat().st_mtime_ns)
                for path in paths
                if path.is_file()
            ]
            return hashlib.sha256(repr(facts).encode()).hexdigest()
        return hashlib.sha256(self.content).hexdigest()


def address_of(path: Path | None, options: Options) -> str:
    """What `InputFile.from_path` reads back."""
    return f"{path}?{urlencode(options)}" if options else str(path)


def _exists(name: str) -> bool:
    try:
        return Path(name).expanduser().exists()
    except OSError:
        return False


def _unreadable(path: object, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or "that is not a usable path"
    return InputError(f"Cannot read {quoted(path, 200)}: {reason}.")
