"""Escaping of text, so that neither Markdown nor a spreadsheet interprets it."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

Columns = Mapping[str, Any]  # lists or arrays of one length


def literal(text: str) -> str:
    """Return Markdown that shows the text as is: no maths, links, images, emoji or colours."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))
    # Addresses become links even when escaped; a word joiner, which is invisible, stops that.
    return re.sub(r"(?i)(www|https?|(?<=\w)(?=\\@))", "\\1\u2060", escaped)


def to_csv(columns: Columns) -> bytes:
    """Return the columns as CSV, with a byte-order mark so that spreadsheets read it as UTF-8."""
    buffer = io.StringIO()
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    csv.writer(buffer).writerows([_cell(value) for value in row] for row in rows)
    return buffer.getvalue().encode("utf-8-sig")


def record_columns(records: Sequence[Any]) -> Columns:
    """Return a sequence of records as columns, one for each attribute."""
    return {field: [vars(record)[field] for record in records] for field in vars(records[0])}


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        is_formula = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(
            ("\t", "\r")
        )
        is_amount = re.fullmatch(r"-[$€£]?[\d,.]+%?", value)
        return f"'{value}" if is_formula and not is_amount else value
    if isinstance(value, float):
        return f"{value:.10g}" if abs(value) < float("inf") else ""
    return value
