"""Bytes to text, rows and numbers, however the file was last saved."""

import codecs
import csv
import io
import re
from collections import Counter

import numpy as np

from solar_core.arrays import Floats
from solar_core.errors import InputError, quoted
from solar_core.files import InputFile

Rows = list[list[str]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(file: InputFile) -> str:
    content = file.content
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Only names and unit signs fall outside ASCII, so the exact code page changes no number.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text or not text.strip():
        raise InputError(f"{quoted(file.name)} is {'not text' if text.strip() else 'empty'}.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_rows(file: InputFile) -> Rows:
    """The non-blank rows of a table, with cells trimmed."""
    text = decode(file)
    try:
        rows = csv.reader(io.StringIO(text), delimiter=_separator(text))
        return [cells for row in rows if any(cells := [cell.strip() for cell in row])]
    except csv.Error as error:
        raise InputError(f"{quoted(file.name)} is not a table: {error}.") from None


def to_number(cell: str) -> float:
    """NaN where the cell holds no number. A comma is a decimal mark."""
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        return np.nan
    return value if np.isfinite(value) else np.nan


def column(rows: Rows, index: int) -> Floats:
    return np.array([to_number(row[index]) if index < len(row) else np.nan for row in rows])


def _separator(text: str) -> str:
    lines = [line for line in text[-20_000:].splitlines()[1:] if line.strip()]
    for separator in "\t;|":
        if 2 * sum(separator in line for line in lines) > len(lines):
            return separator
    commas = Counter(bool(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line)) for line in lines)
    return "\t" if commas[True] > commas[False] else ","
