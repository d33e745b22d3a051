"""Estimates of how tall an element prints under print.css, erring on the tall side.

The report has no script with which to measure itself, and the server has no browser to do it.
"""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from xml.etree.ElementTree import Element

from solar_ui.downloads.report.elements import is_a, text_of

# Inside 12 mm margins, A4 is the narrower sheet (703 px) and Letter the shorter (965 px).
WIDTH_PX = 700
SHEET_PX = 955
SECTION_GAP_PX = 10
_GAP_PX = 8
_CELL_PADDING_PX = 8
# Helvetica's widths in ems, rounded up. Other Latin letters and digits take 0.56.
_EMS = {"ijl'": 0.23, " ftI.,:;/![]|": 0.28, "r()-": 0.34, "cksvxyz": 0.5, "w": 0.73, "mM": 0.84}
_BOLD = 1.1
# Text widths are increased by this factor, to allow for a fallback font or a browser's rounding.
_SLACK = 1.04
_INLINE = {"a", "abbr", "b", "br", "code", "em", "i", "small", "span", "strong", "sub", "sup"}


@dataclass(frozen=True)
class _Type:
    size_px: float
    line_px: float
    is_bold: bool = False
    padding_px: float = 0  # above and below, together
    indent_px: float = 0


_BODY, _MEDIUM, _SMALL = _Type(12, 16), _Type(11, 14), _Type(10, 13)
_TYPES = {
    "part": _Type(14, 13, True, 8),  # set in letter-spaced capitals
    "aside": _Type(10, 13, padding_px=3),
    "note": _Type(11, 14, padding_px=6, indent_px=17),
    "value": _Type(19, 24, True),
    "header": _Type(12, 16, padding_px=8, indent_px=80),
    "h1": _Type(19, 24, True, 12),
    "h2": _Type(13, 17, True, 7),
    "h3": _Type(13, 17, True, 7),
    "dt": _MEDIUM,
    "dd": _SMALL,
    "th": _Type(10, 13, True, 5, _CELL_PADDING_PX),
    "td": _Type(10, 13, False, 5, _CELL_PADDING_PX),
}


def height_px(element: Element, width_px: float = WIDTH_PX) -> float:
    """Return the estimated height of an element that is printed `width_px` wide."""
    if is_a(element, "figures") or is_a(element, "options"):
        return _cards_px(element, 4 if is_a(element, "figures") else 3, width_px)
    if is_a(element, "facts"):
        return _facts_px(element, width_px)
    if is_a(element, "legend"):
        entries_px = (36 + _text_px(text_of(entry), _SMALL) for entry in element)
        return _SMALL.line_px * _line_count(entries_px, 0, width_px)
    if element.tag == "table":
        widths_px = column_widths_px(element, width_px)
        return 1 + sum(max(map(height_px, row, widths_px)) for row in element.iter("tr"))
    if element.tag != "header" and any(child.tag not in _INLINE for child in element):
        return sum(height_px(child, width_px) for child in element)
    names = [*element.get("class", "").split(), element.tag]
    face = next((_TYPES[name] for name in names if name in _TYPES), _BODY)
    breaks = len(element.findall(".//br"))
    return _paragraph_px(text_of(element), face, width_px) + breaks * face.line_px


def column_widths_px(table: Element, width_px: float = WIDTH_PX) -> list[float]:
    """Return the widths of a table's columns.

    Each column gets room for its longest word, up to 100 px, and a share of the remaining width
    according to how much more it could use.
    """
    least, wanted = [], []
    for cells in zip(*table.iter("tr"), strict=False):
        texts = [(text_of(cell), _TYPES[cell.tag]) for cell in cells]
        word_px = max(_text_px(word, face) for text, face in texts for word in text.split(" "))
        least.append(_CELL_PADDING_PX + 1 + min(word_px, 100))
        wanted.append(_CELL_PADDING_PX + 2 + max(_text_px(*each) for each in texts))
    spare_px = width_px - sum(least)
    if spare_px <= 0 or sum(wanted) <= width_px:
        shares = least if spare_px <= 0 else wanted
        return [share * width_px / sum(shares) for share in shares]
    # A long source must not squeeze the short columns beside it.
    needs = [min(most, width_px) - low for low, most in zip(least, wanted, strict=True)]
    given = [0.0] * len(needs)
    for rank, column in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        given[column] = min(needs[column], (spare_px - sum(given)) / (len(needs) - rank))
    return [low + extra for low, extra in zip(least, given, strict=True)]


def sheet_count(heights_px: Iterable[float]) -> float:
    """Return how many sheets sections of these heights need, if none is split across sheets.

    The count is infinite if a section is taller than a sheet.
    """
    sheets, used_px = 1, 0.0
    for section_px in heights_px:
        if section_px > SHEET_PX:
            return math.inf
        if used_px + section_px > SHEET_PX:
            sheets, used_px = sheets + 1, 0
        used_px += section_px
    return sheets


def _cards_px(grid: Element, columns: int, width_px: float) -> float:
    inner_px = (width_px + _GAP_PX) / columns - _GAP_PX - 18
    cards = [12 + height_px(card, inner_px) for card in grid]
    rows = [max(cards[first : first + columns]) for first in range(0, len(cards), columns)]
    return sum(rows) + _GAP_PX * max(len(rows) - 1, 0)


def _facts_px(facts: Element, width_px: float) -> float:
    is_in_card = width_px < WIDTH_PX
    name_px, gap_px, face = (80, 4, _SMALL) if is_in_card else (150, _GAP_PX, _MEDIUM)
    return sum(
        2
        + max(
            _paragraph_px(text_of(name), replace(face, is_bold=not is_in_card), name_px),
            _paragraph_px(text_of(text), face, width_px - gap_px - name_px),
        )
        for name, text in zip(facts[::2], facts[1::2], strict=True)
    )


def _paragraph_px(text: str, face: _Type, width_px: float) -> float:
    words_px = (_text_px(word, face) for word in text.split(" "))
    lines = _line_count(words_px, _text_px(" ", face), max(width_px - face.indent_px, face.size_px))
    return face.padding_px + lines * face.line_px


def _line_count(words_px: Iterable[float], space_px: float, width_px: float) -> int:
    lines, used_px = 1, 0.0
    for word_px in words_px:
        if used_px and used_px + word_px > width_px:
            lines, used_px = lines + 1, 0
        if word_px > width_px:  # a long URL, say, which may break early at its hyphens
            lines, used_px = lines + int(word_px / (0.85 * width_px)), width_px
        else:
            used_px += word_px + space_px
    return lines


def _text_px(text: str, face: _Type) -> float:
    return sum(map(_ems, text)) * face.size_px * _SLACK * (_BOLD if face.is_bold else 1)


@cache
def _ems(character: str) -> float:
    for characters, ems in _EMS.items():
        if character in characters:
            return ems
    if character in "W%@" or ord(character) > 0x24F:
        return 1.3 if unicodedata.east_asian_width(character) == "W" else 1.02
    return 0.74 if character.isupper() or character == "&" else 0.56
