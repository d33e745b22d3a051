"""Streaming records of installed systems from files, archives and folders.

Only the mapped columns are parsed, so names and addresses are never kept.
"""

import csv
import gzip
import io
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import IO, Any, cast

from solar_core.errors import InputError
from solar_core.files import InputFile
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.containers import (
    MAX_UNPACKED_MB,
    damage_reported,
    data_members,
    unpack,
)
from solar_core.readers.parsing.numbers import decimal_marks, is_number
from solar_core.readers.parsing.text import (
    Rows,
    cells_of,
    decode,
    encoding_of,
    read_rows,
    separator_of,
)
from solar_core.readers.records.system_headings import is_systems, mapped_columns

_HEAD_BYTES = 1 << 18
_ROWS_AT_ONCE = 200_000


def looks_like_systems(start: bytes) -> bool:
    """Return whether a file's first bytes are Parquet or a table of installed systems."""
    if start.startswith(b"PAR1"):
        return True
    try:
        return is_systems(read_rows(decode(start[:_HEAD_BYTES], is_whole=False)))
    except InputError:
        return False


def parts_of(file: InputFile, log: Log) -> Iterator[tuple[str, Callable[[], IO[bytes]]]]:
    """Yield the name of each data file in the input, and a function that opens it unpacked."""
    if parts := file.parts():
        for part in parts:
            if file.several or part.name.lower().endswith((".parquet", ".csv", ".csv.gz", ".xlsx")):
                yield from parts_of(part, log)
        return
    name = str(file.path or file.name)
    with file.open() as stream, damage_reported():
        start = stream.read(4)
        if start.startswith(b"\x1f\x8b"):
            if file.path is None:
                content = unpack(file.content, log)[0]
                yield name, lambda: _as_stream(content)
            else:
                yield name, partial(_unzipped, name)
        elif start == b"\xd0\xcf\x11\xe0" or (
            start[:2] == b"PK" and "xl/workbook.xml" in zipfile.ZipFile(stream).namelist()
        ):
            yield name, lambda: _as_stream(unpack(file.content, log)[0])
        elif start.startswith(b"PK"):
            archive = zipfile.ZipFile(stream)
            members = [
                m
                for m in data_members(archive)
                if m.filename.lower().endswith((".csv", ".txt", ".parquet"))
            ]
            if (
                file.path is None
                and sum(member.file_size for member in members) > 6 * MAX_UNPACKED_MB * 1e6
            ):
                raise InputError(
                    f"unpacked, it is larger than the limit of {6 * MAX_UNPACKED_MB:,} MB for an upload."
                )
            for member in members:
                yield member.filename, partial(archive.open, member)
        else:
            yield name, file.open


def text_of(cell: bytes) -> str:
    """Decode a cell of a batch. UTF-8 files are streamed as Latin-1, which this undoes."""
    text = cell.decode(errors="replace")
    try:
        return text.encode("latin-1").decode()
    except UnicodeError:
        return text


def _unzipped(path: str) -> IO[bytes]:
    return cast(IO[bytes], gzip.GzipFile(path))


def as_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def _as_stream(content: bytes | Rows) -> IO[bytes]:
    return io.BytesIO(content if isinstance(content, bytes) else as_csv(content))


def batches_of(
    open_part: Callable[[], IO[bytes]], log: Log, dropped: Counter[str], has_state: bool
) -> Iterator[tuple[dict[str, Any], dict[str, str]]]:
    """Yield batches of rows as Arrow columns by field, with the decimal mark of each amount.

    Malformed rows are skipped and counted in `dropped`. `has_state` says that the file's path gives
    the state, so that no column has to.
    """
    import pyarrow
    from pyarrow import csv as arrow_csv
    from pyarrow import parquet

    with damage_reported(), open_part() as stream:
        start = stream.read(_HEAD_BYTES)
        stream.seek(0)
        if start.startswith(b"PAR1"):
            table = parquet.ParquetFile(stream)
            names = table.schema_arrow.names
            mapped = {
                field: names[index]
                for field, index in mapped_columns(names, log, has_state).items()
            }
            for batch in table.iter_batches(_ROWS_AT_ONCE, columns=list(set(mapped.values()))):
                yield {field: batch[name] for field, name in mapped.items()}, {}
            return

        text = decode(start, is_whole=False)
        rows = read_rows(text)[:2000]
        widest = max(sum(map(bool, row)) for row in rows[:30]) if rows else 0
        at = next(
            (
                at
                for at, row in enumerate(rows[:30])
                if 2 * sum(map(bool, row)) > widest and not any(map(is_number, row))
            ),
            0,
        )
        columns = mapped_columns(rows[at] if rows else [], log, has_state)
        amounts = [field for field in ("size", "price", "rebate", "battery") if field in columns]
        body = rows[at + 1 : -1] or rows[at + 1 :]
        found = decimal_marks([cells_of(body, columns[field]) for field in amounts], log)
        marks: dict[str, str] = dict(zip(amounts, found, strict=True))
        separator = separator_of(text)
        lines = csv.reader(
            io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t"
        )
        next((row for row in lines if [cell.strip() for cell in row] == rows[at]), None)
        width = Counter(map(len, rows[at:])).most_common(1)[0][0]

        def count_malformed(row: Any) -> str:
            dropped["wrong number of columns"] += bool(row.text.strip(f"{separator} \t\x1a"))
            return "skip"

        names, encoding = (
            [str(index) for index in range(max(width, max(columns.values()) + 1))],
            encoding_of(start),
        )
        wanted = sorted({str(index) for index in columns.values()})
        reader = arrow_csv.open_csv(
            stream,
            arrow_csv.ReadOptions(
                column_names=names,
                skip_rows=lines.line_num,
                block_size=1 << 20,  # stays within the processor's cache
                use_threads=False,
                # Latin-1 accepts any byte, so a stray one in a name cannot stop the reading.
                encoding="latin-1" if "8" in encoding else encoding,
            ),
            arrow_csv.ParseOptions(
                delimiter=separator, newlines_in_values=True, invalid_row_handler=count_malformed
            ),
            arrow_csv.ConvertOptions(
                include_columns=wanted, column_types=dict.fromkeys(wanted, pyarrow.binary())
            ),
        )
        for run in _runs_of(reader):
            joined = {name: pyarrow.concat_arrays([part[name] for part in run]) for name in wanted}
            yield {field: joined[str(index)] for field, index in columns.items()}, marks


def _runs_of(batches: Iterable[Any]) -> Iterator[list[Any]]:
    """Group small Arrow batches into lists of at least `_ROWS_AT_ONCE` rows, except the last.

    A block of a wide file holds few rows, and each batch has a fixed overhead.
    """
    waiting, rows = [], 0
    for batch in batches:
        waiting.append(batch)
        rows += len(batch)
        if rows >= _ROWS_AT_ONCE:
            yield waiting
            waiting, rows = [], 0
    if waiting:
        yield waiting
