"""Buttons that mark the inputs that a visitor has changed, and reset them one at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import streamlit as st

from solar_core.home import with_chosen_system
from solar_core.scenario import KEYS, changed_keys
from solar_ui.inputs.explain import value_text
from solar_ui.page import edits, state
from solar_ui.page.text import literal

_STRIP = "changes"


@contextmanager
def marked(name: str, identity: str) -> Iterator[None]:
    """Wrap a key's control, and add a reset button if the key has been changed.

    The style sheet places the button at the end of the label's row. The container is always there
    and the button comes last, so that a slider is not rebuilt during a drag.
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
                args=(_reset(identity, name),),
            )


def changes_strip() -> None:
    """Draw a reset button for every changed key, including those whose controls are not visible.

    Installers' quotes are left out, because they are entered data and not changed assumptions.
    """
    scenario = state.scenario()
    names = [name for name in changed_keys(scenario) if not name.startswith("quote_")]
    if scenario.payback.quote:  # It covers the system that was entered, until it is left.
        names = [name for name in names if with_chosen_system(scenario)[name] == scenario[name]]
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
                args=(_reset(_STRIP, name),),
                wrap=True,
            )
    edits.show_refusal(_STRIP)


def _reset(control: str, name: str) -> state.Edit:
    return state.Edit(control, f"Reset {_title(name)}", partial(state.taken_back, key=name), name)


def _title(name: str) -> str:
    """Return a key's label, qualified for sections that share labels, such as rule_a and rule_b."""
    section, label = name.partition(".")[0], KEYS[name].about.label
    kind, _, which = section.partition("_")
    return f"{label}, {kind} {which.upper()}" if which else label
