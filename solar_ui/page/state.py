"""One visitor's scenario: read from the link once, changed by controls, written back to the link."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from solar_core import InputError
from solar_core.home import check, usable
from solar_core.scenario import Scenario, from_query, to_query

# Parts of a link that choose what is shown, not what is computed: the tab, and "view.<name>".
VIEW = "view"
# A part of the section that `view` names.
PART = "view.part"


def scenario() -> Scenario:
    if "scenario" not in st.session_state:
        views = st.session_state["linked_views"] = _views_in_link()
        adopt(*from_query({key: text for key, text in st.query_params.items() if key not in views}))
    current: Scenario = st.session_state["scenario"]
    return current


def adopt(opened: Scenario, problems: list[str]) -> None:
    """Take a scenario from a link or a file, without the values that cannot be used."""
    st.session_state["scenario"], dropped = usable(opened)
    st.session_state["problems"] = problems + dropped


def problems() -> list[str]:
    return list(st.session_state.get("problems", []))


def change(control: str, update: Callable[[Scenario], Scenario]) -> None:
    """Apply a control's change, or keep the scenario and remember why not."""
    try:
        changed = update(scenario())
        check(changed)
    except InputError as error:
        st.session_state["refusal"] = (control, str(error))
    else:
        st.session_state.update(scenario=changed, refusal=None, problems=[])


def set_values(control: str, values: Mapping[str, Any]) -> None:
    change(control, lambda current: current.with_values(values, folder=None))


def refusal(control: str) -> str | None:
    refused, message = st.session_state.get("refusal") or (None, None)
    return message if refused == control else None


def linked_view(key: str) -> str | None:
    """What the link that opened this page asked to be shown."""
    value: str | None = st.session_state["linked_views"].get(key)
    return value


def start_page(name: str) -> None:
    """A link from another page chooses the view, but the scenario stays the visit's own."""
    if st.session_state.get("page", name) != name:
        st.session_state["linked_views"] = _views_in_link()
    st.session_state.update(page=name, shown_views={})


def _views_in_link() -> dict[str, str]:
    return {key: text for key, text in st.query_params.items() if key.partition(".")[0] == VIEW}


def show_in_link(key: str, value: str) -> None:
    st.session_state["shown_views"][key] = value


def write_link() -> None:
    query = to_query(scenario()) | st.session_state["shown_views"]
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)
