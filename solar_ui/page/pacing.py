"""When a page runs: in its turn, and with a head start for the headline and the main chart.

The browser draws whatever has arrived in one piece, so the rest of a page would hold them back.
"""

from collections.abc import Iterable
from time import monotonic, sleep

import streamlit as st

from solar_ui.server.run_queue import RunQueue, Turn

# From the start of the run, so that a slow study or a busy server adds no wait of its own.
HEAD_START_S = 0.35
_QUEUE = RunQueue()


def start_run(edited: Iterable[str]) -> None:
    st.session_state.update(just_edited=set(edited), run_start_s=monotonic(), is_answer_due=False)
    _take_a_turn()


def note_drawn(control: str) -> None:
    if control in st.session_state.get("just_edited", ()):
        st.session_state["is_answer_due"] = True


def let_the_answer_draw() -> None:
    """After the main chart. Whoever edits a control further down is looking there, and does not wait.

    Nor does anyone with others in line behind them, as joining it again would cost more than it gains.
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
    if turn := st.session_state.get("turn"):
        turn.end()


def _take_a_turn() -> None:
    end_turn()  # of a run that this one has stopped
    turn = st.session_state["turn"] = Turn()
    _QUEUE.wait_for(turn)
