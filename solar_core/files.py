"""A user's input file before it is parsed, with any options for how to read it."""

import hashlib
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO
from urllib.parse import parse_qsl, urlencode

from solar_core.errors import InputError, quoted

MAX_FILE_MB = 250
# This matches the files in a folder or archive that hold no data, such as a README or an image.
NOT_DATA = re.compile(
    r"(^|/)(\.|__MACOSX|_SUCCESS)|\.(xslt?|pdf|png|jpe?g|html?|css|md|toml)$|readme", re.IGNORECASE
)

Options = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class InputFile:
    """An upload's bytes, a path, or several files that are read as one.

    A path may be a folder, or end in a pattern such as `usage-*.csv`. Nothing is loaded until
    it is needed.
    """

    name: str
    uploaded: bytes | None = field(default=None, repr=False)
    path: Path | None = None
    options: Options = ()
    several: tuple["InputFile", ...] = ()

    @classmethod
    def together(cls, files: Sequence["InputFile"]) -> "InputFile":
        """Return one input that stands for several files, so that they are read as one."""
        if len(files) == 1:
            return files[0]
        return cls(f"{files[0].name} and {len(files) - 1:,} more", several=tuple(files))

    @classmethod
    def from_bytes(cls, name: str, content: bytes) -> "InputFile":
        return cls(name, uploaded=content)

    @classmethod
    def from_path(cls, path: str | Path, allow_several: bool = False) -> "InputFile":
        """Return the input file at a path, or raise `InputError` if there is none.

        Reading options may follow the name, as in `meter.csv?unit=kW&date_order=day_first`. A
        folder or a glob pattern is accepted only if `allow_several` is true.
        """
        try:
            name, query = str(path), ""
            if "?" in name and not _exists(name):
                name, _, query = name.rpartition("?")
            resolved = Path(name).expanduser().resolve()
            file = cls(resolved.name, path=resolved)
            if not (resolved.is_file() or (allow_several and file.parts())):
                raise FileNotFoundError(2, "there is no such file")
        except (OSError, ValueError, RuntimeError) as error:
            raise _unreadable(path, error) from None
        return file.with_options(dict(parse_qsl(query)))

    def with_options(self, options: Mapping[str, str]) -> "InputFile":
        """Return a copy with these reading options added, replacing any of the same name."""
        return replace(
            self,
            options=tuple(
                sorted(
                    (
                        dict(self.options) | {k.strip().lower(): v for k, v in options.items()}
                    ).items()
                )
            ),
        )

    def parts(self) -> tuple["InputFile", ...]:
        """Return the files of a folder, pattern or group of uploads, or () for a single file."""
        if self.path is None or self.path.is_file():
            return self.several
        is_folder = self.path.is_dir()
        found = self.path.rglob("*") if is_folder else self.path.parent.glob(self.path.name)
        root = self.path if is_folder else self.path.parent
        return tuple(
            InputFile(path.name, path=path)
            for path in sorted(found)
            if path.is_file() and not NOT_DATA.search(path.relative_to(root).as_posix())
        )

    def contents(self) -> list[bytes]:
        """Return the bytes of each part. The size limit `MAX_FILE_MB` applies to their total."""
        found, size = [], 0
        for part in self.parts() or (self,):
            found.append(part.content)
            if (size := size + len(found[-1])) > MAX_FILE_MB * 1e6:
                raise InputError(f"together they are larger than the limit of {MAX_FILE_MB} MB.")
        return found

    def open(self) -> BinaryIO:
        try:
            return io.BytesIO(self.uploaded or b"") if self.path is None else self.path.open("rb")
        except OSError as error:
            raise _unreadable(self.name, error) from None

    @property
    def content(self) -> bytes:
        """Return the file's bytes, or raise `InputError` if it is larger than `MAX_FILE_MB`."""
        with self.open() as stream:
            if stream.seek(0, io.SEEK_END) > MAX_FILE_MB * 1e6:
                raise InputError(
                    f"{quoted(self.name)} is larger than the limit of {MAX_FILE_MB} MB."
                )
            stream.seek(0)
            return stream.read()

    @property
    def digest(self) -> str:
        """Return a SHA-256 hash that identifies the file's contents.

        For a file too large to hash quickly, and for the files of a folder or pattern, the path,
        size and modification time are hashed in place of the bytes.
        """
        if parts := self.parts():
            is_folder = self.path is not None
            facts = repr([part._stamp() if is_folder else part.digest for part in parts]).encode()
        elif self.path is not None and self.path.stat().st_size > MAX_FILE_MB * 1e6:
            facts = self._stamp().encode()
        else:
            facts = self.content
        return hashlib.sha256(facts).hexdigest()

    def _stamp(self) -> str:
        assert self.path is not None
        return f"{self.path} {self.path.stat().st_size} {self.path.stat().st_mtime_ns}"


def address_of(path: Path | None, options: Options) -> str:
    """Return a path and its options as the `path?option=value` text that `from_path` parses."""
    return f"{path}?{urlencode(options)}" if options else str(path)


def _exists(name: str) -> bool:
    try:
        return Path(name).expanduser().exists()
    except OSError:
        return False


def _unreadable(path: object, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or "that is not a usable path"
    return InputError(f"Cannot read {quoted(path, 200)}: {reason}.")
