"""A queue of the visitor's edits, which stays correct when input arrives faster than pages run.

Streamlit interrupts a run, even inside a callback, when the next input arrives. So callbacks only
queue an edit, and it leaves the queue once it has been applied.

The browser also sends the state of every widget with each input or click, so a stale value that the
page has just replaced can come back looking like an edit. A hidden text box at the foot of the
page, the receipt, tells the two apart: it returns the number of the last run that the browser has
seen.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from solar_core.scenario import Scenario
from solar_ui.page import pacing, state
from solar_ui.page.text import literal

RECEIPT = "receipt"


def note_shown(control: str, held: Any, shown: Any) -> None:
    """Record that the page is replacing a widget's value `held` with `shown`, if they differ.

    The browser may keep sending `held` until it has seen this run.
    """
    if held != shown:
        st.session_state["replaced"].append((st.session_state["runs"], control, held))


def queue(control: str, value: Any, update: Callable[[Scenario, Any], Scenario]) -> None:
    """Queue an edit for the next run, unless `value` is stale widget state that was replaced."""
    if all((control, value) != replaced[1:] for replaced in _not_yet_seen()):
        edit = control, lambda scenario: update(scenario, value)
        st.session_state.setdefault("edits", []).append(edit)


def apply_queued() -> None:
    """Start a run: wait in the run queue, then apply the queued edits to the scenario in order."""
    st.session_state.update(replaced=_not_yet_seen(), runs=st.session_state.get("runs", 0) + 1)
    pacing.start_run(control for control, _ in st.session_state.get("edits", ()))
    while edits := st.session_state.get("edits"):
        state.change(*edits[0])
        del edits[0]


def ask_for_receipt() -> None:
    """Draw the hidden text box through which the browser acknowledges this run.

    Call this after the last control, so that the acknowledgement covers all of them.
    """
    st.session_state[RECEIPT] = str(st.session_state["runs"])
    st.text_input("Runs seen", key=RECEIPT)


def show_refusal(control: str) -> None:
    """Show why the last edit was rejected, if it came from this control."""
    if message := state.refusal(control):
        st.error(f"{literal(message)} Nothing was changed.")


def _not_yet_seen() -> list[tuple[int, str, Any]]:
    """Return the replacements that the browser has not acknowledged, as (run, control, value)."""
    receipt = st.session_state.get(RECEIPT, "")
    seen = int(receipt) if receipt.isdecimal() else 0
    return [each for each in st.session_state.get("replaced", []) if each[0] > seen]
