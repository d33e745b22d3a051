"""Decoding bytes into text, rows or JSON, whatever their encoding and delimiter."""

import codecs
import csv
import io
import json
import re
from collections import Counter
from operator import itemgetter
from unicodedata import normalize

import numpy as np

from solar_core.errors import InputError

Rows = list[list[str]]

MAX_ROWS = 3_000_000
MAX_COLUMNS = 2500
MAX_CELLS = 30_000_000
MAX_JSON_CHARACTERS = 30_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LONE_NUMBER = re.compile(r"\s*-?\d{1,9}(,\d+)?\s*")
_SEPARATOR_LINE = re.compile(r'\A"?sep=(.)"?\s*\n', re.IGNORECASE)


def encoding_of(start: bytes) -> str:
    """Return the encoding shown by a byte-order mark or by UTF-16's zero bytes, or else UTF-8."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if 4 * max(even, odd) > len(start[:400]) and 10 * min(even, odd) < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


def decode(content: bytes, is_whole: bool = True) -> str:
    """Return bytes as text with Unix line endings, or raise `InputError` if empty or not text.

    Pass `is_whole=False` for the start of a file, which may end in the middle of a character.
    """
    encoding = encoding_of(content)
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(content, is_whole)
    except UnicodeError:
        # Only names and unit signs fall outside ASCII, so the exact code page changes no number.
        text = content.decode("cp1252", errors="replace")
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if "\0" in text or not text.strip():
        raise InputError(
            "it is not text, a spreadsheet or an archive." if text.strip() else "it is empty."
        )
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def read_json(text: str) -> object:
    if len(text) > MAX_JSON_CHARACTERS:
        raise InputError("it is larger than the limit of 30 MB for JSON.")
    try:
        document = json.loads(text)
        return json.loads(document) if isinstance(document, str) else document  # encoded twice
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON ({error}).") from None


def read_rows(text: str) -> Rows:
    """Return the non-blank rows of delimited text, with whitespace trimmed from each cell."""
    separator = separator_of(text)
    if declared := _SEPARATOR_LINE.match(text):
        text = text[declared.end() :]
    check_table_size(text.count("\n"), text.count(separator))
    if separator == " ":
        text = re.sub(r"[ \t]+", " ", text)
    try:
        if _is_plain(text, separator):
            lines = io.TextIOWrapper(io.BytesIO(text.encode()), "ascii")  # a quarter of the memory
            rows = list(filter(any, csv.reader(lines, delimiter=separator)))
        else:
            table = csv.reader(
                io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t"
            )
            rows = [cells for row in table if any(cells := list(map(str.strip, row)))]
    except csv.Error as error:
        raise InputError(f"it is not a table ({error}).") from None
    if max(map(len, rows), default=0) > MAX_COLUMNS:
        raise InputError(f"it has more than the limit of {MAX_COLUMNS:,} columns.")
    return rows


def _is_plain(text: str, separator: str) -> bool:
    """Return whether no cell needs trimming, which takes as long as the rest of the parsing."""
    marks = {'"', "\t", "\v", "\f", "\x1c", "\x1d", "\x1e", "\x1f"} - {separator}
    if separator == " " or not text.isascii() or any(mark in text for mark in marks):
        return False
    codes = np.frombuffer(f"\n{text}\n".encode(), np.uint8)
    spaces = np.flatnonzero(codes == ord(" "))
    return not np.isin(codes[np.r_[spaces - 1, spaces + 1]], (ord(separator), ord("\n"))).any()


def check_table_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(f"it has more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells.")


def separator_of(text: str) -> str:
    """Return the delimiter that the text declares, or else the one that most lines share.

    It is judged from the middle of the text, away from titles and totals.
    """
    if declared := _SEPARATOR_LINE.match(text[:20]):
        return declared[1]
    middle = len(text) // 2
    part = text if len(text) < 80_000 else text[middle - 40_000 : middle + 40_000]
    lines = [re.sub(r'"[^"]*"', "x", line) for line in part.split("\n") if line.strip()]
    for separator in "\t;|":
        if 5 * sum(separator in line for line in lines) > 2 * len(lines):
            return separator
    is_lone = Counter(bool(_LONE_NUMBER.fullmatch(line)) for line in lines)
    if is_lone[True] > is_lone[False]:
        # "12,5" is one number with a decimal comma, unless the first part counts the rows.
        firsts = {line.partition(",")[0] for line in lines}
        return "," if len(lines) > 50 and len(firsts) > 0.9 * len(lines) else "\t"
    if (
        5 * sum("," in line for line in lines)
        < len(lines)
        < 2 * sum(" " in line.strip() for line in lines)
    ):
        return " "
    return ","


def cells_of(rows: Rows, index: int) -> list[str]:
    """Return one column of the rows, with "" where a row is too short."""
    try:
        return list(map(itemgetter(index), rows))
    except IndexError:
        return [row[index] if index < len(row) else "" for row in rows]


def plain_words(cell: str) -> str:
    """Return a heading in lower case, with single spaces for underscores and other whitespace."""
    return " ".join(normalize("NFKC", cell[:300]).lower().replace("_", " ").split())
