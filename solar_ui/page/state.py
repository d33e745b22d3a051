"""A visitor's scenario in session state: read from the URL once, edited, and written back to it."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from solar_core import InputError
from solar_core.home import check, usable
from solar_core.scenario import Scenario, from_query, to_query

# The query parameters "view" (the open tab or section) and "view.<name>" choose what is shown. They
# do not affect what is computed.
VIEW = "view"
# This query parameter names a subsection of the section that `view` names.
PART = "view.part"


def scenario() -> Scenario:
    """Return the visitor's scenario, reading it from the URL on the session's first call."""
    if "scenario" not in st.session_state:
        views = st.session_state["linked_views"] = _views_in_link()
        adopt(*from_query({key: text for key, text in st.query_params.items() if key not in views}))
    current: Scenario = st.session_state["scenario"]
    return current


def adopt(opened: Scenario, problems: list[str]) -> None:
    """Make a scenario from a link or a file the current one, dropping values that cannot be used.

    The reasons for dropping them are reported after `problems`.
    """
    st.session_state["scenario"], dropped = usable(opened)
    st.session_state["problems"] = problems + dropped


def problems() -> list[str]:
    """Return the messages about values that were dropped when the scenario was opened."""
    return list(st.session_state.get("problems", []))


def change(control: str, update: Callable[[Scenario], Scenario]) -> None:
    """Apply a control's update to the scenario, or record the error if the result is invalid."""
    try:
        changed = update(scenario())
        check(changed)
    except InputError as error:
        st.session_state["refusal"] = (control, str(error))
    else:
        st.session_state.update(scenario=changed, refusal=None, problems=[])


def set_values(control: str, values: Mapping[str, Any]) -> None:
    """Set scenario keys on behalf of a control, as `change` does."""
    change(control, lambda current: current.with_values(values, folder=None))


def refusal(control: str) -> str | None:
    """Return the error message if the last change came from this control and was rejected."""
    refused, message = st.session_state.get("refusal") or (None, None)
    return message if refused == control else None


def linked_view(key: str) -> str | None:
    """Return the value of a view parameter in the link that opened this page, or None."""
    value: str | None = st.session_state["linked_views"].get(key)
    return value


def start_page(name: str) -> None:
    """Record which page is running, and clear the view parameters of the previous run.

    On arrival from another page, the view parameters are read from the URL but the session's
    scenario is kept.
    """
    if st.session_state.get("page", name) != name:
        st.session_state["linked_views"] = _views_in_link()
    st.session_state.update(page=name, shown_views={})


def _views_in_link() -> dict[str, str]:
    return {key: text for key, text in st.query_params.items() if key.partition(".")[0] == VIEW}


def show_in_link(key: str, value: str) -> None:
    """Record a view parameter for `write_link` to put in the URL."""
    st.session_state["shown_views"][key] = value


def write_link() -> None:
    """Write the scenario and this run's view parameters to the URL, if they have changed."""
    query = to_query(scenario()) | st.session_state["shown_views"]
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)
