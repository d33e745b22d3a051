"""Marks on the inputs that a visitor has changed, and buttons that take one change back."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from solar_core.scenario import KEYS, changed_keys, without_change
from solar_ui.inputs.explain import value_text
from solar_ui.page import edits, state
from solar_ui.page.text import literal

_STRIP = "changes"


@contextmanager
def marked(name: str, identity: str) -> Iterator[None]:
    """Around a key's control. The style sheet lays the button over the end of its label's row.

    The container is always there and the button comes last, so a slider is not rebuilt mid-drag.
    """
    with st.container(key=f"field-{identity}", gap="xsmall"):
        yield
        if name in changed_keys(state.scenario()):
            st.button(
                f"Reset {literal(_title(name))}",
                key=f"reset-{identity}",
                help="Changed by you. Click to reset it.",
                icon=":material/undo:",
                on_click=edits.queue,
                args=(identity, name, without_change),
            )


def changes_strip() -> None:
    """Every change, also those whose controls are out of sight. Quotes are entries, not changes."""
    scenario = state.scenario()
    names = [name for name in changed_keys(scenario) if not name.startswith("quote_")]
    if not names:
        return
    with st.container(key=_STRIP, horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.html('<p class="aside">Changed by you. Click one to reset it:</p>', width="content")
        for name in names:
            st.button(
                literal(f"{_title(name)}: {value_text(KEYS[name], scenario)}"),
                key=f"undo-{name}",
                icon=":material/undo:",
                on_click=edits.queue,
                args=(_STRIP, name, without_change),
                wrap=True,
            )
    edits.show_refusal(_STRIP)


def _title(name: str) -> str:
    """Sections such as rule_a and rule_b share their labels."""
    section, label = name.partition(".")[0], KEYS[name].about.label
    kind, _, which = section.partition("_")
    return f"{label}, {kind} {which.upper()}" if which else label
