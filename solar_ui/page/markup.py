"""The HTML of headings, figures and tables, shared by pages and reports. All text is escaped."""

import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path

from solar_core.present import Figure

_SHEET = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
# The style sheet is minified because it is sent on every run.
STYLE = " ".join(re.sub(r"(?s)/\*.*?\*/", "", _SHEET).split())


def answer(sentence: str) -> str:
    """Return the HTML of a page's headline."""
    return f'<h1 class="answer" aria-live="polite">{escape(sentence)}</h1>'


def finding(sentence: str) -> str:
    """Return the HTML of a section's or a chart's heading."""
    return f'<h2 class="finding">{escape(sentence)}</h2>'


def paragraph(text: str, kind: str = "") -> str:
    """Return the HTML of a paragraph whose CSS class is `kind`."""
    return f'<p class="{kind}">{escape(text)}</p>'


def folded(title: str, summary: str, html: str) -> str:
    """Return HTML that shows a title and a summary, and opens to show `html`."""
    line = f'<b>{escape(title)}</b> <span class="aside">{escape(summary)}</span>'
    return f"<details><summary>{line}</summary>{html}</details>"


def figures(shown: Iterable[Figure]) -> str:
    """Return the HTML of a row of cards, one for each key figure."""
    cards = "".join(
        f'<div><dt>{escape(figure.label)}</dt><dd class="value">{escape(figure.value)}</dd>'
        f"<dd>{escape(figure.meaning)}</dd></div>"
        for figure in shown
    )
    return f'<dl class="figures">{cards}</dl>'


def facts(lines: Mapping[str, str]) -> str:
    """Return the HTML of a definition list of names and their texts."""
    rows = "".join(
        f"<dt>{escape(name)}</dt><dd>{escape(text)}</dd>" for name, text in lines.items()
    )
    return f'<dl class="facts">{rows}</dl>'


def table(columns: Mapping[str, Iterable[str]], is_prose: bool = False) -> str:
    """Return the HTML of a table given by columns. `is_prose` styles it for text, not numbers."""
    return rows_table([list(columns), *zip(*columns.values(), strict=True)], is_prose)


def rows_table(cells: Sequence[Sequence[str]], is_prose: bool = False) -> str:
    """Return the HTML of a table given by rows, the first of which is the header."""
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in cells[0])
    rows = "".join(
        "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in cells[1:]
    )
    kind = "sheet prose" if is_prose else "sheet"
    return f'<div class="{kind}" tabindex="0"><table><thead><tr>{head}</tr></thead>{rows}</table></div>'
