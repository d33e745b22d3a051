"""What a visitor enters in controls, kept right when it comes faster than the page answers.

Streamlit stops a run, even inside a callback, when the next input arrives. So callbacks only queue an
edit, and it leaves the queue once it is applied. The browser also sends every control's value with
each input or click, so a value that the page has just replaced can come back looking like an edit.
A hidden box at the page's foot tells the two apart: it returns the number of the last run that the
browser has seen.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from solar_core.scenario import Scenario
from solar_ui.page import pacing, state
from solar_ui.page.text import literal

RECEIPT = "receipt"


def note_shown(control: str, held: Any, shown: Any) -> None:
    """Remember what the browser may go on sending while a control changes from `held` to `shown`."""
    if held != shown:
        st.session_state["replaced"].append((st.session_state["runs"], control, held))


def queue(control: str, value: Any, update: Callable[[Scenario, Any], Scenario]) -> None:
    if all((control, value) != replaced[1:] for replaced in _not_yet_seen()):
        edit = control, lambda scenario: update(scenario, value)
        st.session_state.setdefault("edits", []).append(edit)


def apply_queued() -> None:
    st.session_state.update(replaced=_not_yet_seen(), runs=st.session_state.get("runs", 0) + 1)
    pacing.start_run(control for control, _ in st.session_state.get("edits", ()))
    while edits := st.session_state.get("edits"):
        state.change(*edits[0])
        del edits[0]


def ask_for_receipt() -> None:
    """After the last control."""
    st.session_state[RECEIPT] = str(st.session_state["runs"])
    st.text_input("Runs seen", key=RECEIPT)


def show_refusal(control: str) -> None:
    if message := state.refusal(control):
        st.error(f"{literal(message)} Nothing was changed.")


def _not_yet_seen() -> list[tuple[int, str, Any]]:
    receipt = st.session_state.get(RECEIPT, "")
    seen = int(receipt) if receipt.isdecimal() else 0
    return [each for each in st.session_state.get("replaced", []) if each[0] > seen]
