"""Redirects for links from earlier releases whose content has moved to another page."""

from collections.abc import Mapping

import streamlit as st

from solar_ui.page.state import PART, VIEW


def _study(paper: str, part: str | None = None) -> tuple[str, dict[str, str]]:
    return "Studies", {VIEW: f"{paper}-study"} | ({PART: part} if part else {})


# Maps an old link's page and view to the new page and the query parameters that open it there.
MOVED = {
    ("Sizing", "the-study"): _study("sizing"),
    ("Sizing", "averaged-days"): _study("sizing", "averaged-days"),
    ("Payback", "ireland-study"): _study("ireland"),
    ("Payback", "nevada-study"): _study("nevada"),
    ("Battery", "does-it-pay"): _study("battery", "does-it-pay"),
    ("Battery", "size"): _study("battery", "size"),
    ("Battery", "hour-by-hour"): _study("battery", "hour-by-hour"),
    ("Battery", "peaks-and-carbon"): _study("battery", "peaks-and-carbon"),
    ("Battery", "over-the-years"): _study("battery", "over-the-years"),
    ("Battery", "the-study"): _study("battery", "beside-the-paper"),
    ("Equity", "the-study"): _study("equity"),
    ("Method", "sizing-study"): _study("sizing"),
    ("Method", "ireland-study"): _study("ireland"),
    ("Method", "nevada-study"): _study("nevada"),
    ("Method", "battery-study"): _study("battery", "beside-the-paper"),
    ("Method", "equity-study"): _study("equity"),
}


def follow(page: str, paths: Mapping[str, str]) -> None:
    """Redirect an old link to its new page, keeping the rest of its query parameters.

    This applies only to the first page of a session.
    """
    if "scenario" in st.session_state:
        return
    query = st.query_params.to_dict()
    if destination := MOVED.get((page, query.get(VIEW, ""))):
        name, views = destination
        st.switch_page(paths[name], query_params=query | views)
