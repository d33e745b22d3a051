"""A block's HTML as a tree, which can be measured."""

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
    """The outermost elements."""
    parser = _Parser()
    parser.feed(f"<div>{html}</div>")
    parser.close()
    return list(parser.tree.close())


def html_of(element: Element) -> str:
    return tostring(element, "unicode", method="html")


def text_of(element: Element) -> str:
    return "".join(element.itertext())


def is_a(element: Element, kind: str) -> bool:
    return kind in element.get("class", "").split()
