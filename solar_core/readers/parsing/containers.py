"""Unpacking gzip, zip and spreadsheets, within limits, without touching the disk."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta

from solar_core.errors import InputError
from solar_core.readers.parsing.text import MAX_CELLS, Rows, check_table_size

MAX_UNPACKED_MB = 500
MAX_MEMBERS = 2000

_NOT_DATA = re.compile(
    r"(^|/)(\.|__MACOSX)|\.(xslt?|pdf|png|jpe?g|html?|css|md)$|readme", re.IGNORECASE
)
_CELL_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d{1,7})["']""")


def unpack(content: bytes) -> list[bytes | Rows]:
    """The data inside: the bytes of each text file, or the rows of a workbook's largest sheet."""
    if content.startswith(b"\x1f\x8b"):
        with damage_reported(), gzip.open(io.BytesIO(content)) as stream:
            # The size at the end of the file can lie, so count first, keeping nothing.
            size = 0
            while block := stream.read(1 << 22):
                _check_unpacked(size := size + len(block))
            stream.seek(0)
            content = stream.read()
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return [_largest_sheet(content)]
    if not content.startswith(b"PK"):
        return [content]
    with damage_reported(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        _check_unpacked(sum(member.file_size for member in members))
        if len(members) > MAX_MEMBERS:
            raise InputError(f"it holds more than {MAX_MEMBERS:,} files.")
        if any(member.filename.startswith("xl/") for member in members):
            for member in members:
                _check_sheet_extent(archive.read(member))
            return [_largest_sheet(content)]
        return [archive.read(member) for member in data_members(archive)]


def data_members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    members = [m for m in archive.infolist() if m.file_size and not _NOT_DATA.search(m.filename)]
    if not members:
        raise InputError("the archive holds no data files.")
    return sorted(members, key=lambda member: member.filename)


@contextmanager
def damage_reported() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile):
        raise InputError("it is damaged, cut short or locked with a password.") from None


def _check_unpacked(size_bytes: int) -> None:
    if size_bytes > MAX_UNPACKED_MB * 1e6:
        raise InputError(f"unpacked, it is larger than the limit of {MAX_UNPACKED_MB} MB.")


def _check_sheet_extent(xml: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell could take gigabytes."""
    rows = columns = 0
    for letters, number in (match.groups() for match in _CELL_ADDRESS.finditer(xml)):
        rows = max(rows, int(number))
        columns = max(columns, sum((c - 64) * 26**i for i, c in enumerate(reversed(letters))))
        if rows * columns > MAX_CELLS:
            check_table_size(rows, rows * columns)


def _largest_sheet(content: bytes) -> Rows:
    from python_calamine import CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = map(workbook.get_sheet_by_name, workbook.sheet_names)
        values = max(sheets, key=lambda sheet: sheet.height * sheet.width).to_python()
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the Rust library is no Exception
        raise InputError("it is not a readable workbook.") from None
    check_table_size(len(values), sum(map(len, values)))
    return [cells for row in values if any(cells := [_cell_text(value) for value in row])]


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, datetime):  # spreadsheets hold times as fractions of a day, inexactly
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, time):
        value = timedelta(
            hours=value.hour, minutes=value.minute, seconds=value.second + value.microsecond / 1e6
        )
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value).strip()
