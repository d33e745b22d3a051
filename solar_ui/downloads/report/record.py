"""The record of what a page has shown in this run, in order, from which its report is built."""

from dataclasses import dataclass
from typing import Any, Literal

import streamlit as st

# A piece of HTML, or a chart's figure.
Block = str | dict[str, Any]
PartKind = Literal["tab", "sources"]


@dataclass(frozen=True)
class Part:
    """A run of blocks that holds the open tab or the sources, and ends where the next part starts.

    Blocks before the first part are the page's main content.
    """

    kind: PartKind
    title: str
    first_block: int


def start() -> None:
    """Clear the record at the start of a run."""
    st.session_state.update(report=[], report_parts=[])


def add(block: Block) -> None:
    """Append a block to the record."""
    blocks().append(block)


def begin(kind: PartKind, title: str = "") -> None:
    """Start a new part at the next block to be added."""
    parts().append(Part(kind, title, len(blocks())))


def blocks() -> list[Block]:
    shown: list[Block] = st.session_state["report"]
    return shown


def parts() -> list[Part]:
    begun: list[Part] = st.session_state["report_parts"]
    return begun
