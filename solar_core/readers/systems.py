"""Records of installed systems: Tracking the Sun, OpenPV, NY-Sun, or any table with mapped columns.

Files are streamed, and only the mapped columns are parsed, so names and addresses are never loaded.
"""

import csv
import gzip
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import IO, Any, cast

import numpy as np

from solar_core.arrays import Floats
from solar_core.errors import InputError
from solar_core.files import InputFile
from solar_core.profiles.counties import county_by_name, state_number, zip_table
from solar_core.readers.choices import AnswerNeeded, Log, Question
from solar_core.readers.containers import MAX_UNPACKED_MB, damage_reported, data_members, unpack
from solar_core.readers.numbers import decimal_mark, is_number, to_numbers
from solar_core.readers.stamps import date_parts, split_date
from solar_core.readers.text import cells_of, decode, encoding_of, read_rows, separator_of

MAX_SYSTEMS = 20_000_000
NO_COLUMN = "(none)"

# Headings in lower case without spaces or punctuation.
FIELDS = {
    "size": (
        "Size (kW)",
        r"(pv)?systemsize(dc|kw|indcstckw)?|sizekw|totalnameplatekwdc|(capacity|dc)?kw(dc)?",
    ),
    "price": ("Price", r"totalinstalled(price|cost)|(project|total|installed|system)?(cost|price)"),
    "rebate": (
        "Rebate or grant",
        r"rebateorgrant|upfrontcashincentive|totalnyserdaincentive|rebates?|grant|incentive",
    ),
    "date": (
        "Date or year",
        r"install(ation)?(date|year)|(date|year)(installed|completed)|ptodateorproxy|year|date",
    ),
    "zip": ("ZIP code", r"zip(code)?|hostcustomerzip4?|postalcode"),
    "state": ("State", r"state"),
    "county": ("County", r"county"),
    "segment": ("Customer type", r"customersegment|installtype|sector|segment"),
    "status": ("Project status", r"projectstatus"),
}
_NEEDED = ("size", "price", "date")
_HOME_SEGMENTS = ("res", "ressf", "resmf", "residential", "home")
_UNKNOWN = ("", "1", "9999", "na", "nan", "null", "none", "unknown")
_LARGEST_HOME_KW = 20
_PLAUSIBLE_PER_WATT = (0.3, 50)
_YEARS = (1998, 2035)
_HEAD_BYTES = 1 << 18


@dataclass(frozen=True, eq=False)
class Systems:
    """One entry for each usable row. Money is in dollars of the install year."""

    kw: Floats
    price: Floats
    rebate: Floats  # NaN where it is not reported
    year: np.ndarray
    is_home: np.ndarray
    state: np.ndarray  # FIPS
    county: np.ndarray  # FIPS; 0 if unknown
    zip: np.ndarray  # 0 if unknown
    dropped: dict[str, int]


def looks_like_systems(start: bytes) -> bool:
    if start.startswith(b"PAR1"):
        return True
    try:
        rows = read_rows(decode(start[:_HEAD_BYTES], is_whole=False))
    except InputError:
        return False
    return any(
        {"size", "price"} <= set(found := _known(row)) and found.keys() & {"zip", "state"}
        for row in rows[:30]
    )


def read_systems(file: InputFile, log: Log) -> Systems:
    import pyarrow

    parts, dropped, count = [], Counter[str](), 0
    try:
        for name, open_part in _parts(file):
            folder_state = re.search(r"state=(\w\w)\b", name)
            for batch, point in _batches(open_part, log, dropped, has_state=bool(folder_state)):
                count += len(batch["size"])
                if count > MAX_SYSTEMS:
                    raise InputError(f"it has more than the limit of {MAX_SYSTEMS:,} systems.")
                parts.append(
                    _usable(batch, point, folder_state[1] if folder_state else "", dropped, log)
                )
    except (pyarrow.ArrowException, UnicodeError, csv.Error) as error:
        raise InputError(f"it is damaged ({str(error)[:80]}).") from None
    if not parts:
        raise InputError("it has no rows of systems.")
    kw, price, rebate, year, is_home, state, county, zips = (
        np.concatenate(part) for part in zip(*parts, strict=True)
    )
    return Systems(kw, price, rebate, year, is_home, state, county, zips, dict(+dropped))


def _parts(file: InputFile) -> Iterator[tuple[str, Callable[[], IO[bytes]]]]:
    """Each data file's name, and a way to open it, unpacked."""
    if file.path is not None and file.path.is_dir():
        for path in sorted(file.path.rglob("*")):
            if path.is_file() and path.name.endswith((".parquet", ".csv", ".csv.gz")):
                yield from _parts(InputFile(path.name, path=path))
        return
    name = str(file.path or file.name)
    with file.open() as stream, damage_reported():
        start = stream.read(4)
        if start.startswith(b"\x1f\x8b"):
            if file.path is None:
                content = unpack(file.content)[0]
                yield name, lambda: _as_stream(content)
            else:
                yield name, partial(_unzipped, name)
        elif start == b"\xd0\xcf\x11\xe0" or (
            start[:2] == b"PK" and "xl/workbook.xml" in zipfile.ZipFile(stream).namelist()
        ):
            yield name, lambda: _as_stream(unpack(file.content)[0])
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


def _unzipped(path: str) -> IO[bytes]:
    return cast(IO[bytes], gzip.GzipFile(path))


def _as_stream(content: bytes | list[list[str]]) -> IO[bytes]:
    if not isinstance(content, bytes):
        text = io.StringIO()
        csv.writer(text).writerows(content)
        content = text.getvalue().encode()
    return io.BytesIO(content)


def _batches(
    open_part: Callable[[], IO[bytes]], log: Log, dropped: Counter[str], has_state: bool
) -> Iterator[tuple[dict[str, Any], str]]:
    """Arrow columns by field, and the decimal mark."""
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
                field: names[index] for field, index in _mapping(names, log, has_state).items()
            }
            for batch in table.iter_batches(200_000, columns=list(set(mapped.values()))):
                yield {field: batch[name] for field, name in mapped.items()}, "."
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
        columns = _mapping(rows[at] if rows else [], log, has_state)
        point = decimal_mark(
            (
                c
                for f in ("size", "price")
                for c in cells_of(rows[at + 1 : -1] or rows[at + 1 :], columns[f])
            ),
            log,
        )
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
                block_size=1 << 22,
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
        for batch in reader:
            yield {field: batch[str(index)] for field, index in columns.items()}, point


def _squeezed(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", text[:200].lower())


def _known(names: list[str]) -> dict[str, int]:
    """Of several headings that fit a field, the longest is the most specific."""
    squeezed = sorted(
        ((_squeezed(name), index) for index, name in enumerate(names)),
        key=lambda pair: len(pair[0]),
    )
    return {
        field: index
        for field, (_, pattern) in FIELDS.items()
        for name, index in squeezed
        if re.fullmatch(pattern, name)
    }


def _mapping(names: list[str], log: Log, has_state: bool) -> dict[str, int]:
    known, choices = _known(names), [NO_COLUMN, *filter(None, names)]
    chosen = {
        field: log.ask(field, label, choices, names[known[field]] if field in known else NO_COLUMN)
        for field, (label, _) in FIELDS.items()
    }
    columns = {field: names.index(name) for field, name in chosen.items() if name != NO_COLUMN}
    missing = [field for field in _NEEDED if field not in columns] + ["zip or state"] * (
        not (has_state or columns.keys() & {"zip", "state"})
    )
    if missing:
        questions: list[Question] = list(log.questions.values())
        raise AnswerNeeded(
            f"no column was found for {', '.join(missing)}. Name it with an option, such as "
            f"{missing[0].split()[0]}=HEADING.",
            questions,
        )
    if "rebate" not in columns:
        log.warn(
            "It has no column of rebates. Set equity.missing_rebate to zero if there were none."
        )
    return columns


def _each(column: Any, convert: Callable[[list[str]], Any]) -> np.ndarray:
    """Convert each distinct value once."""
    encoded = column if hasattr(column, "indices") else column.dictionary_encode()
    texts = [
        (v.decode(errors="replace") if isinstance(v, bytes) else str(v)).strip(' "\t\xa0')
        for v in encoded.dictionary.to_pylist()
    ]
    return np.asarray(
        np.asarray(convert([*texts, ""]))[
            encoded.indices.cast("int32").fill_null(len(texts)).to_numpy()
        ]
    )


def _amounts(column: Any, point: str) -> Floats:
    """Negative values are the layouts' codes for missing."""
    import pyarrow

    try:
        if point != ".":
            raise pyarrow.ArrowInvalid
        values = column.cast("float64").to_numpy(zero_copy_only=False)
    except pyarrow.ArrowException:
        values = _each(column, lambda texts: to_numbers(texts, point))
    return np.where((values >= 0) & (values < 1e12), values, np.nan)


def _year(text: str) -> int:
    if parts := date_parts(split_date(text)[0]):
        return parts.year or 0
    if re.fullmatch(r"[3-5]\d{4}([.,]\d+)?", text):  # a spreadsheet's day number
        return int(1900 + (int(text[:5]) - 1.5) / 365.25)
    match = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", text.replace(",0", "0", text.startswith("2,0")))
    return int(match[0]) if match else 0


def _zip(text: str) -> int:
    match = re.fullmatch(r"""[='"]*(\d{3,5})(?:[.,]0+|[- ]\d{0,4})?|(\d{4,5})\d{4}(?:\.0)?""", text)
    return int(match[1] or match[2]) if match else 0


def _usable(
    batch: dict[str, Any], point: str, folder_state: str, dropped: Counter[str], log: Log
) -> tuple[np.ndarray, ...]:
    count = len(batch["size"])

    def converted(field: str, convert: Callable[[str], int], default: int = 0) -> np.ndarray:
        if field not in batch:
            return np.full(count, default, dtype=np.int32)
        return _each(
            batch[field], lambda texts: np.array([convert(text) for text in texts], dtype=np.int32)
        )

    kw, price = _amounts(batch["size"], point), _amounts(batch["price"], point)
    rebate = _amounts(batch["rebate"], point) if "rebate" in batch else np.full(count, np.nan)
    year, zips, places = converted("date", _year), converted("zip", _zip), zip_table()
    stated = converted("state", state_number, state_number(folder_state))
    # A ZIP code in another state than the row names is a slip; the state is the safer of the two.
    zips = zips * (places.state[zips] > 0) * ((stated == 0) | (stated == places.state[zips]))
    state, county = np.where(zips > 0, places.state[zips], stated), places.county[zips]
    if "county" in batch:
        for number in np.unique(state[(county == 0) & (state > 0)]):
            named = converted("county", partial(county_by_name, int(number)))
            county = np.where((county == 0) & (state == number), named, county)
    segment = converted(
        "segment",
        lambda text: -1 if _squeezed(text) in _UNKNOWN else _squeezed(text) in _HOME_SEGMENTS,
        -1,
    )

    is_blank = np.isnan(kw) & np.isnan(price) & (year == 0) & (state == 0)
    keep = ~is_blank
    checks = {
        "not completed": converted(
            "status", lambda text: "pipeline" in text.lower() or "cancel" in text.lower()
        )
        == 0,
        "no solar size": kw > 0,
        "no price": price > 0,
        f"no install date from {_YEARS[0]} on": (year >= _YEARS[0]) & (year <= _YEARS[1]),
        "no place in the 50 states or DC": state > 0,
        f"price outside ${_PLAUSIBLE_PER_WATT[0]:.2f}-{_PLAUSIBLE_PER_WATT[1]} per watt": (
            price >= 1000 * _PLAUSIBLE_PER_WATT[0] * kw
        )
        & (price <= 1000 * _PLAUSIBLE_PER_WATT[1] * kw),
        "rebate above the price": ~(rebate > price),
    }
    for reason, passes in checks.items():
        dropped[reason] += int((keep & ~passes).sum())
        keep &= passes
    if (segment[keep] < 0).any():
        log.warn(
            f"Where the customer type is unknown, systems up to {_LARGEST_HOME_KW} kW count as homes."
        )
    is_home = np.where(segment < 0, kw <= _LARGEST_HOME_KW, segment > 0)
    columns = (
        kw,
        price,
        rebate,
        year.astype(np.int16),
        is_home,
        state.astype(np.int8),
        county.astype(np.int32),
        zips.astype(np.int32),
    )
    return tuple(column[keep] for column in columns)
