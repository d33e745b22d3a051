"""Parsing of a block's HTML into an element tree, so that its height can be estimated."""

from html.parser import HTMLParser
from xml.etree.ElementTree import Element, TreeBuilder, tostring

_VOID = {"br", "col", "hr", "img", "wbr"}


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tree.start(tag, {name: value or "" for name, value in attrs})
        if tag in _VOID:
            self.tree.end(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag not in _VOID:
            self.tree.end(tag)

    def handle_data(self, data: str) -> None:
        self.tree.data(data)


def parse(html: str) -> list[Element]:
    """Parse an HTML fragment and return its top-level elements."""
    parser = _Parser()
    parser.feed(f"<div>{html}</div>")
    parser.close()
    return list(parser.tree.close())


def html_of(element: Element) -> str:
    return tostring(element, "unicode", method="html")


def text_of(element: Element) -> str:
    return "".join(element.itertext())


def is_a(element: Element, kind: str) -> bool:
    """Return whether the element has the CSS class `kind`."""
    return kind in element.get("class", "").split()
