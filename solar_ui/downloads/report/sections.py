"""Grouping of a page's blocks into the sections of its report."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element

from solar_ui.downloads.report import heights
from solar_ui.downloads.report.elements import html_of, is_a, parse, text_of
from solar_ui.downloads.report.legend import legend
from solar_ui.downloads.report.record import Block
from solar_ui.page import markup

# Charts are laid out as on a wide screen and then reduced, so that their labels keep clear.
_CHART_SCALE = 0.75
Piece = Element | dict[str, Any]


@dataclass(eq=False)
class Section:
    """A heading, its content and its caption, which are never split across sheets."""

    pieces: list[Piece] = field(default_factory=list)

    @property
    def title(self) -> str:
        """Return the first few words of the section's heading or text, or else "A chart"."""
        first = next((piece for piece in self.pieces if isinstance(piece, Element)), None)
        words = [] if first is None else " ".join(first.itertext()).split()
        return " ".join(words[:8])[:70].rstrip(".,:") + "…" * (len(words) > 8) or "A chart"

    @property
    def is_note(self) -> bool:
        return _is(self.pieces[0], "note")

    @cached_property
    def height_px(self) -> float:
        return heights.SECTION_GAP_PX + sum(
            heights.height_px(piece) if isinstance(piece, Element) else _chart_px(piece)
            for piece in self.pieces
        )

    def html(self) -> str:
        drawn = (
            html_of(_with_column_widths(piece))
            if isinstance(piece, Element)
            else _chart(piece, self._heading())
            for piece in self.pieces
        )
        return f"<section>{''.join(drawn)}</section>"

    def _heading(self) -> str:
        found = (p for p in self.pieces if isinstance(p, Element) and is_a(p, "finding"))
        return next(map(text_of, found), "Chart")


def section_of(html: str) -> Section:
    """Return an HTML fragment as a single section."""
    return Section([*parse(html)])


def sections_of(blocks: Iterable[Block]) -> list[Section]:
    """Group blocks into sections, keeping headings, legends and captions with their content."""
    found: list[Section] = []
    for piece in _pieces(blocks):
        if not found or not _belongs_after(found[-1].pieces[-1], piece):
            found.append(Section())
        found[-1].pieces.append(piece)
    return found


def _pieces(blocks: Iterable[Block]) -> Iterator[Piece]:
    for block in blocks:
        if isinstance(block, str):
            yield from parse(block)
        else:
            yield from parse(legend(block))
            yield block


def _belongs_after(last: Piece, piece: Piece) -> bool:
    if _is(piece, "note") or _is(last, "note"):
        return False
    if _is(piece, "finding"):
        return _is(last, "part")
    leads_on = any(_is(last, kind) for kind in ("part", "finding", "legend"))
    return leads_on or _is(piece, "aside") or (_is(last, "answer") and _is(piece, "figures"))


def _is(piece: Piece, kind: str) -> bool:
    return isinstance(piece, Element) and is_a(piece, kind)


def _with_column_widths(element: Element) -> Element:
    """Set explicit column widths on the element's tables, as browsers' automatic layouts differ."""
    for table in element.iter("table"):
        widths_px = heights.column_widths_px(table)
        for cell, width_px in zip(next(table.iter("tr")), widths_px, strict=False):
            cell.set("style", f"width:{width_px / heights.WIDTH_PX:.2%}")
    return element


def _chart_px(figure: dict[str, Any]) -> float:
    return float(_CHART_SCALE * figure["layout"].get("height", 340))


def _chart(figure: dict[str, Any], title: str) -> str:
    # Matplotlib takes half a second to import, which no page should wait for.
    from solar_ui.downloads.svg import UndrawableError, to_svg

    try:
        return to_svg(
            figure, heights.WIDTH_PX / _CHART_SCALE, _chart_px(figure) / _CHART_SCALE, title
        )
    except UndrawableError:
        return markup.paragraph("This chart cannot be drawn here. See it on the page.", "aside")
