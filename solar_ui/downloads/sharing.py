"""The buttons that download a report or workbook, and that save, open or reset the scenario."""

import streamlit as st

from solar_core import InputError
from solar_core.files import InputFile
from solar_core.scenario import Scenario, from_toml, load_preset, to_toml
from solar_ui.downloads import report
from solar_ui.page import state

_ABOUT_A_HOME = ("Overview", "Payback", "Sizing", "Battery")


def sharing_bar(page: str) -> None:
    """Draw the row of buttons at the foot of a page. Each file is built only on a click."""
    scenario, shown, parts = state.scenario(), report.blocks(), report.parts()
    views = st.session_state["shown_views"]
    with st.container(horizontal=True, gap="xsmall", key="sharing"):
        st.download_button(
            "Download a report",
            lambda: report.to_html(page, shown, parts, scenario, views),
            f"sunledger-{page.lower().replace(' ', '-')}.html",
            "text/html",
            on_click="ignore",
            type="primary",
            help="This page with its key assumptions and sources, in one small file made for printing.",
        )
        if page in _ABOUT_A_HOME:
            st.download_button(
                "Download a workbook",
                lambda: _workbook(scenario),
                "sunledger.xlsx",
                "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
                on_click="ignore",
                help="The cash flows, bills and inputs of the system on the Payback page, with "
                "net value and payback as formulas.",
            )
        st.download_button(
            "Save the scenario",
            lambda: to_toml(scenario),
            "scenario.toml",
            "application/toml",
            on_click="ignore",
        )
        opener = st.popover("Open a scenario", key="open-scenario", on_change="rerun")
        if opener.open:
            opener.file_uploader(
                "Scenario file (TOML)", key="scenario-file", on_change=_open, max_upload_size=1
            )
        st.button(
            "Reset to the starting point",
            on_click=state.change,
            args=("reset", lambda old: load_preset(old.preset)),
        )


def _workbook(scenario: Scenario) -> bytes:
    from solar_ui.downloads.workbook import to_xlsx

    return to_xlsx(scenario)


def _open() -> None:
    if upload := st.session_state["scenario-file"]:
        try:
            state.adopt(*from_toml(InputFile.from_bytes(upload.name, upload.getvalue())))
        except InputError as error:
            state.adopt(state.scenario(), [str(error)])
        st.session_state["open-scenario"] = False
