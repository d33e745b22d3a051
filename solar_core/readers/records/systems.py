"""The reader for records of installed systems.

It accepts Tracking the Sun, OpenPV, NY-Sun, or any table whose columns the user maps.
"""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from solar_core.arrays import Floats
from solar_core.errors import InputError
from solar_core.files import InputFile
from solar_core.profiles.counties import county_by_name, state_number, zip_table
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.numbers import to_numbers
from solar_core.readers.parsing.stamps import date_parts, split_date
from solar_core.readers.records.system_files import batches_of, parts_of, text_of
from solar_core.readers.records.system_headings import squeezed

MAX_SYSTEMS = 20_000_000

_HOME_SEGMENTS = ("res", "ressf", "resmf", "residential", "home")
_UNKNOWN = ("", "1", "9999", "na", "nan", "null", "none", "unknown")
_YES = ("1", "1.0", "y", "yes", "true")
_APPRAISED = (
    "Systems owned by a third party, whose price may be an appraisal and not a sale: {:,}. They "
    "count, as in the equity study; option third_party=leave_out leaves them out."
)
_WITH_BATTERY = "Systems with a battery, whose price may include it: {:,}."
_LARGEST_HOME_KW = 20
_PLAUSIBLE_PER_WATT = (0.3, 50)
_MOST_REMEMBERED = 200_000  # cells of one column
_YEARS = (1998, 2035)

# This caches the converted value of each cell seen so far, by field and, for counties, by state.
_Known = defaultdict[tuple[str, int], dict[Any, int]]


@dataclass(frozen=True, eq=False)
class Systems:
    """Installed PV systems, as arrays with one entry for each usable row of the file.

    Money is in dollars of the install year. `dropped` counts the unusable rows by reason.
    """

    kw: Floats
    price: Floats
    rebate: Floats  # NaN where it is not reported
    year: np.ndarray
    is_home: np.ndarray
    state: np.ndarray  # FIPS
    county: np.ndarray  # FIPS; 0 if unknown
    zip: np.ndarray  # 0 if unknown
    dropped: dict[str, int]


def read_systems(file: InputFile, log: Log) -> Systems:
    """Read the installed systems in a file, archive or folder, in batches of rows."""
    import pyarrow

    parts, dropped, noted, count = [], Counter[str](), Counter[str](), 0
    known: _Known = defaultdict(dict)
    try:
        for name, open_part in parts_of(file, log):
            folder_state = re.search(r"state=(\w\w)\b", name)
            for batch, marks in batches_of(open_part, log, dropped, has_state=bool(folder_state)):
                count += len(batch["size"])
                if count > MAX_SYSTEMS:
                    raise InputError(f"it has more than the limit of {MAX_SYSTEMS:,} systems.")
                state = folder_state[1] if folder_state else ""
                parts.append(_usable(batch, marks, state, known, dropped, noted, log))
    except (pyarrow.ArrowException, UnicodeError, csv.Error) as error:
        raise InputError(f"it is damaged ({str(error)[:80]}).") from None
    if not parts:
        raise InputError("it has no rows of systems.")
    for note, systems in (+noted).items():
        log.warn(note.format(systems))
    kw, price, rebate, year, is_home, states, county, zips = (
        np.concatenate(part) for part in zip(*parts, strict=True)
    )
    return Systems(kw, price, rebate, year, is_home, states, county, zips, dict(+dropped))


def _distinct(column: Any) -> tuple[list[Any], np.ndarray]:
    """Return a column's distinct cells, ending with a blank, and each row's index among them."""
    encoded = column if hasattr(column, "indices") else column.dictionary_encode()
    cells = [*encoded.dictionary.to_pylist(), ""]
    return cells, encoded.indices.cast("int32").fill_null(len(cells) - 1).to_numpy()


def _text(cell: Any) -> str:
    return (text_of(cell) if isinstance(cell, bytes) else str(cell)).strip(' "\t\xa0')


def _each(column: Any, convert: Callable[[str], int], known: dict[Any, int]) -> np.ndarray:
    """Convert a column to integers, with each distinct cell converted once and kept in `known`.

    This saves time because dates and ZIP codes recur in every batch.
    """
    cells, positions = _distinct(column)
    if len(known) > _MOST_REMEMBERED:
        known.clear()
    known.update({cell: convert(_text(cell)) for cell in cells if cell not in known})
    return np.take(np.array([known[cell] for cell in cells], dtype=np.int32), positions)


def _amounts(column: Any, point: str) -> Floats:
    """Return a column as numbers, with NaN for negative values, which are missing-data codes."""
    import pyarrow

    try:
        if point != ".":
            raise pyarrow.ArrowInvalid
        values = column.cast("float64").to_numpy(zero_copy_only=False)
    except pyarrow.ArrowException:
        values = _untidy_amounts(column, point)
    return np.where((values >= 0) & (values < 1e12), values, np.nan)


def _untidy_amounts(column: Any, point: str) -> Floats:
    """Return a column as numbers when Arrow cannot cast all of it.

    Only cells that are not plain numbers are parsed in Python, so a few blanks cost little.
    """
    import pyarrow
    from pyarrow import compute

    values, is_plain = np.empty(len(column)), np.full(len(column), False)
    if column.type == pyarrow.binary():
        pattern = rf"^\d+(\{point}\d+)?$"
        is_plain = compute.match_substring_regex(column, pattern).fill_null(False).to_numpy(False)
        plain = compute.replace_substring(column.filter(is_plain), point, ".")
        values[is_plain] = plain.cast("float64").to_numpy()
    cells, positions = _distinct(column.filter(~is_plain))
    values[~is_plain] = to_numbers(list(map(_text, cells)), point)[positions]
    return values


def _year(text: str) -> int:
    if parts := date_parts(split_date(text)[0]):
        return parts.year or 0
    if re.fullmatch(r"[3-5]\d{4}([.,]\d+)?", text):  # a spreadsheet's day number
        return int(1900 + (int(text[:5]) - 1.5) / 365.25)
    match = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", text.replace(",0", "0", text.startswith("2,0")))
    return int(match[0]) if match else 0


def _zip(text: str) -> int:
    if grouped := re.fullmatch(r"(\d\d?)[.,\s'\u2019](\d{3})", text):  # formatted as a number
        return int(grouped[1] + grouped[2])
    match = re.fullmatch(r"""[='"]*(\d{3,5})(?:[.,]0+|[- ]\d{0,4})?|(\d{4,5})\d{4}(?:\.0)?""", text)
    return int(match[1] or match[2]) if match else 0


def _usable(
    batch: dict[str, Any],
    marks: dict[str, str],
    folder_state: str,
    known: _Known,
    dropped: Counter[str],
    noted: Counter[str],
    log: Log,
) -> tuple[np.ndarray, ...]:
    """Return the valid rows of a batch as the arrays of `Systems`.

    Invalid rows are counted by reason in `dropped`, and rows that need a warning in `noted`.
    """
    count = len(batch["size"])

    def converted(
        field: str, convert: Callable[[str], int], default: int = 0, state: int = 0
    ) -> np.ndarray:
        if field not in batch:
            return np.full(count, default, dtype=np.int32)
        return _each(batch[field], convert, known[field, state])

    kw, price, rebate, battery_kwh = (
        _amounts(batch[field], marks.get(field, ".")) if field in batch else np.full(count, np.nan)
        for field in ("size", "price", "rebate", "battery")
    )
    is_leased = converted("owner", lambda text: text.lower() in _YES) > 0
    keeps_leased = "owner" not in batch or (
        log.ask("third_party", "Third-party systems", ("keep", "leave_out"), "keep") == "keep"
    )
    year, zips, places = converted("date", _year), converted("zip", _zip), zip_table()
    stated = converted("state", state_number, state_number(folder_state))
    # If the ZIP code lies outside the row's state, it is ignored, as the state is more reliable.
    zips = zips * (places.state[zips] > 0) * ((stated == 0) | (stated == places.state[zips]))
    state, county = np.where(zips > 0, places.state[zips], stated), places.county[zips]
    if "county" in batch:
        for number in np.unique(state[(county == 0) & (state > 0)]):
            named = converted("county", partial(county_by_name, int(number)), state=int(number))
            county = np.where((county == 0) & (state == number), named, county)
    segment = converted(
        "segment",
        lambda text: -1 if squeezed(text) in _UNKNOWN else squeezed(text) in _HOME_SEGMENTS,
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
        "owned by a third party": ~is_leased | keeps_leased,
    }
    for reason, passes in checks.items():
        dropped[reason] += int((keep & ~passes).sum())
        keep &= passes
    noted[_APPRAISED] += int((keep & is_leased).sum())
    noted[_WITH_BATTERY] += int((keep & (battery_kwh > 0)).sum())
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
