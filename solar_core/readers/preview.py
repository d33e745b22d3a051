"""A preview of a file's raw rows, for a user who is asked how to read it."""

from solar_core.errors import InputError
from solar_core.files import InputFile
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.containers import unpack
from solar_core.readers.parsing.json_tables import json_rows
from solar_core.readers.parsing.text import Rows, decode, read_json, read_rows

_ROWS, _COLUMNS, _CHARACTERS = 6, 9, 40
_LARGEST_BYTES = 20_000_000


def first_rows(file: InputFile) -> Rows:
    """Return the header and first rows of a file's table, below any preamble, or [] if none."""
    try:
        content = (file.parts() or (file,))[0].content
        member = unpack(content, Log())[0] if len(content) < _LARGEST_BYTES else content
        if isinstance(member, list):
            rows = member[:200]
        elif (text := decode(member[:50_000], is_whole=False).lstrip()).startswith(("{", "[")):
            rows = json_rows(read_json(decode(member)))[:200]
        else:
            rows = [] if text.startswith("<") else read_rows(text)[:200]
    except InputError:
        return []
    widths = [sum(map(bool, row)) for row in rows]
    usual = sorted(widths)[len(widths) // 2] if rows else 0
    first = next((at for at in range(len(rows)) if min(widths[at : at + 3]) >= usual), 0)
    return [[cell[:_CHARACTERS] for cell in row[:_COLUMNS]] for row in rows[first : first + _ROWS]]
