"""The one place where visitors add their own files. These stay in that visitor's memory."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from solar_core import InputError
from solar_core.files import InputFile
from solar_core.home import KEY_OF_KIND, attach, attached, detach, place_at
from solar_core.profiles import MONTH_NAMES
from solar_core.readers import (
    KINDS,
    AnswerNeeded,
    DataFile,
    Question,
    Series,
    facts_of,
    fetch_tariff,
    fetch_weather,
    read_file,
    time_zone_choices,
)
from solar_core.scenario import KEYS, Scenario
from solar_ui import controls, shell, state
from solar_ui.charts.base import show
from solar_ui.charts.data import heat_map
from solar_ui.text import literal

_AUTOMATIC = "(as detected)"
_FACT_NAMES = {
    "import_kwh": "Bought (kWh)",
    "export_kwh": "Exported (kWh)",
    "use_kwh": "Used (kWh)",
    "generation_kwh": "Solar output (kWh)",
    "ghi_kwh_m2": "Sunlight (kWh per m²)",
    "mean_air_c": "Mean air temperature (°C)",
    "dc_kw": "System size (kW)",
    "peak_mw": "Peak (MW)",
    "capacity_kw": "Capacity (kW)",
    "interval_minutes": "Interval (minutes)",
}


def upload_area() -> None:
    uploads = st.file_uploader(
        "Meter data, solar output, weather, a tariff, prices, system load, many homes, installed "
        "systems or county incomes",
        accept_multiple_files=True,
        key="uploads",
    )
    done = st.session_state.setdefault("read_uploads", {})
    for file_id in set(done) - {upload.file_id for upload in uploads}:
        del done[file_id]
    for upload in uploads:
        options = st.session_state.setdefault("upload_options", {}).setdefault(upload.file_id, {})
        if done.get(upload.file_id, (None,))[0] != options:
            with st.spinner("Reading the file"):
                done[upload.file_id] = (dict(options), _read_and_use(upload, options))
            st.rerun()
        with st.container(border=True):
            _upload_card(upload, options, done[upload.file_id][1])


def files_in_use(scenario: Scenario) -> None:
    for key, file in attached(scenario).items():
        with st.container(border=True):
            shell.finding(f"In use: {KINDS[file.kind]}")
            where = place_at(scenario.site)
            facts = facts_of(file, where.calendar, where.weather.location.nominal_offset_h)
            warnings, choices = facts.pop("warnings"), facts.pop("read_as")
            shown = {name: value for name, value in facts.items() if name != "kind"} | {
                k: v for k, v in choices.items() if k not in facts
            }
            table = {
                "What was understood": list(map(_fact_name, shown)),
                "Value": list(map(_fact_text, shown.values())),
            }
            chart = heat_map(file, where, key)
            shell.side_by_side(
                partial(shell.table, table), *([partial(show, chart)] if chart else [])
            )
            shell.notes(warnings)
            with st.container(horizontal=True):
                st.button(
                    "Stop using this file",
                    key=f"detach-{key}",
                    on_click=state.change,
                    args=(key, partial(detach, key=key)),
                )
                if key == "market.file":
                    as_exports = {"tariff.export_file": file}
                    st.button(
                        "Use as export prices too",
                        on_click=state.set_values,
                        args=(key, as_exports),
                    )
            controls.show_refusal(key)


def weather_anywhere(scenario: Scenario) -> None:
    site = scenario.site
    with st.form("weather-anywhere", border=False):
        left, right = st.columns(2)
        latitude = left.number_input(
            "Latitude (north is positive)", -90.0, 90.0, site.latitude, format="%.3f"
        )
        longitude = right.number_input(
            "Longitude (east is positive)", -180.0, 180.0, site.longitude, format="%.3f"
        )
        fetch = st.form_submit_button(
            "Fetch a typical year from PVGIS",
            help="Sends the coordinates to the European Commission's PVGIS service.",
        )
        st.write("Or, with no internet, type twelve monthly values:")
        names = (
            KEYS["site.monthly_sun_kwh_m2"].about.label + " (kWh per m²)",
            KEYS["site.monthly_air_c"].about.label + " (°C)",
        )
        values = [site.monthly_sun_kwh_m2 or [None] * 12, site.monthly_air_c or [None] * 12]
        typed = st.data_editor(pd.DataFrame(values, names, MONTH_NAMES, dtype=float))
        use_typed = st.form_submit_button("Use these months")
    if fetch or use_typed:
        sun, air = typed.to_numpy().tolist()
        months = {
            "site.latitude": latitude,
            "site.longitude": longitude,
            "site.monthly_air_c": air,
            "site.monthly_sun_kwh_m2": sun,
        }

        def update(current: Scenario) -> Scenario:
            if latitude is None or longitude is None:
                raise InputError("Enter both the latitude and the longitude.")
            if fetch:
                return attach(current, read_file(fetch_weather(latitude, longitude), "weather"))
            if typed.isna().to_numpy().any():
                raise InputError("Fill in sunlight and temperature for all twelve months.")
            return current.with_values(months)

        with st.spinner("Getting the weather"):
            state.change("weather-anywhere", update)
        st.rerun()
    controls.show_refusal("weather-anywhere")
    shell.caption(f"Weather in use: {place_at(site).origin.text}")


def tariff_by_id() -> None:
    with st.form("tariff-by-id", border=False):
        rate_id = st.text_input("The rate's id, or its address in the Utility Rate Database")
        key = st.text_input(
            "Your OpenEI API key",
            type="password",
            help="Sent only to OpenEI, and never saved or put in a link.",
        )
        is_asked = st.form_submit_button("Fetch the tariff")
    if is_asked:
        with st.spinner("Asking OpenEI"):
            state.change(
                "tariff-by-id",
                lambda current: attach(current, read_file(fetch_tariff(rate_id, key), "tariff")),
            )
        st.rerun()
    controls.show_refusal("tariff-by-id")


def _read_and_use(upload: UploadedFile, options: dict[str, str]) -> DataFile | InputError:
    try:
        file = read_file(InputFile.from_bytes(upload.name, upload.getvalue()).with_options(options))
    except InputError as error:
        return error.with_traceback(None)
    state.change(f"upload-{upload.file_id}", partial(attach, file=file))
    return file


def _upload_card(
    upload: UploadedFile, options: dict[str, str], read: DataFile | InputError
) -> None:
    questions = [Question("kind", "The file holds", _AUTOMATIC, tuple(KINDS))]
    if isinstance(read, InputError):
        st.error(f"{literal(str(read))} Nothing was changed.")
        questions += read.questions if isinstance(read, AnswerNeeded) else ()
    else:
        is_used = state.scenario()[KEY_OF_KIND[read.kind]] == read
        st.markdown(
            literal(
                f"{upload.name} holds {KINDS[read.kind]}"
                + (", and every page now uses it." if is_used else ".")
            )
        )
        questions += [
            question for question in read.questions if question.option not in ("kind", "time_zone")
        ]
        if isinstance(read.content, Series) and read.content.has_year:
            questions.append(Question("time_zone", "Its clock", _AUTOMATIC, time_zone_choices()))
    controls.show_refusal(f"upload-{upload.file_id}")
    with st.container(horizontal=True):
        for question in questions:
            _question_box(upload.file_id, options, question)


def _question_box(file_id: str, options: dict[str, str], question: Question) -> None:
    key = f"option-{file_id}-{question.option}"
    choices = [_AUTOMATIC] * (question.chosen == _AUTOMATIC) + list(question.choices)
    chosen = options.get(question.option, question.chosen)

    def answer() -> None:
        if question.option == "kind":  # earlier answers were about another kind of file
            options.clear()
        options[question.option] = st.session_state[key]
        if options[question.option] == _AUTOMATIC:
            del options[question.option]

    def in_words(choice: str) -> str:
        return KINDS.get(choice, choice) if question.option == "kind" else choice.replace("_", " ")

    st.selectbox(
        question.text,
        choices,
        choices.index(chosen) if chosen in choices else 0,
        in_words,
        key=key,
        on_change=answer,
        width=220,
    )


def _fact_name(name: str) -> str:
    return _FACT_NAMES.get(name, name.replace("_", " ").capitalize().replace("kwh", "kWh"))


def _fact_text(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, float):
        return f"{value:,.1f}" if abs(value) >= 100 else f"{value:.4g}"
    return f"{value:,}" if isinstance(value, int) else str(value).replace("_", " ")
