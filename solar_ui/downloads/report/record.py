"""What a page has shown in this run, in order."""

from dataclasses import dataclass
from typing import Any, Literal

import streamlit as st

# A piece of HTML, or a chart's figure.
Block = str | dict[str, Any]
PartKind = Literal["tab", "sources"]


@dataclass(frozen=True)
class Part:
    """Runs to the next part. Whatever comes before the first is the page's main content."""

    kind: PartKind
    title: str
    first_block: int


def start() -> None:
    st.session_state.update(report=[], report_parts=[])


def add(block: Block) -> None:
    blocks().append(block)


def begin(kind: PartKind, title: str = "") -> None:
    parts().append(Part(kind, title, len(blocks())))


def blocks() -> list[Block]:
    shown: list[Block] = st.session_state["report"]
    return shown


def parts() -> list[Part]:
    begun: list[Part] = st.session_state["report_parts"]
    return begun
