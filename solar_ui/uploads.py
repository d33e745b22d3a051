"""The area where a visitor adds their own files. They stay in that visitor's memory."""

import streamlit as st

from solar_core.files import InputFile
from solar_core.scenario import KEYS
from solar_ui import controls, state


def upload_area() -> None:
    for name in ("site.weather", "load.file", "pv.file", "tariff.file"):
        st.file_uploader(KEYS[name].about.label, key=f"upload-{name}", on_change=_use, args=(name,))
        controls.show_refusal(f"upload-{name}")


def _use(name: str) -> None:
    if upload := st.session_state[f"upload-{name}"]:
        state.set_values(
            f"upload-{name}", {name: InputFile.from_bytes(upload.name, upload.getvalue())}
        )
