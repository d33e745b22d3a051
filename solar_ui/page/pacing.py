"""Scheduling of page runs: each waits in the run queue, and may pause after its main chart.

The browser draws everything that has arrived in one batch, so without the pause the rest of the
page would delay the headline and the main chart.
"""

from collections.abc import Iterable
from time import monotonic, sleep

import streamlit as st

from solar_ui.server.run_queue import RunQueue, Turn

# The pause ends this long after the run started, so a slow study or a busy server is not delayed
# any further.
HEAD_START_S = 0.35
_QUEUE = RunQueue()


def start_run(edited: Iterable[str]) -> None:
    """Record the start time and which controls were just edited, then wait in the run queue."""
    st.session_state.update(just_edited=set(edited), run_start_s=monotonic(), is_answer_due=False)
    _take_a_turn()


def note_drawn(control: str) -> None:
    """Record that a control was drawn. If it was just edited, `let_the_answer_draw` may pause."""
    if control in st.session_state.get("just_edited", ()):
        st.session_state["is_answer_due"] = True


def let_the_answer_draw() -> None:
    """Pause so that the browser draws the headline and the main chart before the rest arrives.

    Call this after the main chart. It pauses only if a control drawn before it was just edited, as
    a visitor who edits one further down is looking there. It does not pause if other runs are
    queued, because rejoining the queue would cost more than the pause gains.
    """
    left_s = st.session_state["run_start_s"] + HEAD_START_S - monotonic()
    if (
        st.session_state["is_answer_due"]
        and left_s > 0
        and _QUEUE.is_last(st.session_state["turn"])
    ):
        end_turn()
        sleep(left_s)
        _take_a_turn()


def end_turn() -> None:
    """End this session's time slice, if it has one, so that the next queued run can start."""
    if turn := st.session_state.get("turn"):
        turn.end()


def _take_a_turn() -> None:
    end_turn()  # an interrupted run may still hold one
    turn = st.session_state["turn"] = Turn()
    _QUEUE.wait_for(turn)
