"""Scheduling of page runs: each waits in the run queue, and may pause after its main chart.

The browser draws everything that has arrived in one batch, so without the pause the rest of the
page would delay the headline and the main chart.
"""

from collections.abc import Iterable
from time import monotonic, sleep

import streamlit as st

from solar_ui.server.run_queue import RunQueue, TimeSlice

# The pause ends this long after the run started, so a slow study or a busy server is not delayed
# any further.
HEAD_START_S = 0.35
_QUEUE = RunQueue()


def start_run(edited: Iterable[str]) -> None:
    """Record the start time and which controls were just edited, then wait in the run queue."""
    st.session_state.update(just_edited=set(edited), run_start_s=monotonic(), is_answer_due=False)
    _wait_for_time_slice()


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
        and _QUEUE.is_last(st.session_state["time_slice"])
    ):
        end_time_slice()
        sleep(left_s)
        _wait_for_time_slice()


def end_time_slice() -> None:
    """End this session's time slice, if it has one, so that the next queued run can start."""
    if time_slice := st.session_state.get("time_slice"):
        time_slice.end()


def _wait_for_time_slice() -> None:
    end_time_slice()  # an interrupted run may still hold one
    time_slice = st.session_state["time_slice"] = TimeSlice()
    _QUEUE.wait_for(time_slice)
