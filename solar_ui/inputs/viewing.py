"""Controls that choose what is shown, not what is computed. The URL records their state too."""

from collections.abc import Mapping
from datetime import date, timedelta

import streamlit as st

from solar_ui.page import state

_NEW_YEAR = date(2026, 1, 1)


def one_of(
    name: str, label: str, options: Mapping[str, str], as_list: bool = False, default: str = ""
) -> str:
    """Draw a row of buttons, or a menu if `as_list`, and return the chosen option's key.

    The default is the first option unless one is given. Any other choice is recorded in the URL as
    `view.<name>`.
    """
    key, names = f"{state.VIEW}.{name}", list(options)
    linked, default = state.linked_view(key), default or names[0]
    start = linked if linked in options else default
    chosen: str | None
    if as_list:
        chosen = st.selectbox(label, names, names.index(str(start)), options.__getitem__, key=key)
    else:
        chosen = st.segmented_control(
            label, names, default=start, format_func=options.__getitem__, required=True, key=key
        )
    if chosen != default:
        state.show_in_link(key, str(chosen))
    return str(chosen)


def section(
    label: str, names: Mapping[str, str], key: str = state.VIEW, is_opening: bool = False
) -> str:
    """Draw a selector for the sections of a page or tab, and return the chosen section's name.

    The first section is the default. The choice is recorded in the URL under `key`, where it
    replaces the tab's name; subsections use `state.PART`. Set `is_opening` if the page opens on
    this selector's first section, which then needs no entry in the URL.
    """
    linked = state.linked_view(key)
    chosen = st.pills(
        label,
        list(names),
        default=linked if linked in names else next(iter(names)),
        format_func=names.__getitem__,
        required=True,
        key=f"section-{label}",
        label_visibility="collapsed",
    )
    if not (is_opening and chosen == next(iter(names))):
        state.show_in_link(key, str(chosen))
    return str(chosen)


def day_of_year(name: str, label: str, default: int, last: int = 364) -> date:
    """Draw a slider for a day of the year and return its date.

    `default` and `last` are day numbers, with 1 January as 0.
    """
    key = f"{state.VIEW}.{name}"
    linked = state.linked_view(key) or ""
    start = min(int(linked), last) if linked.isdecimal() and len(linked) < 4 else default
    ends = (_NEW_YEAR + timedelta(days=day) for day in (0, last, start))
    chosen: date = st.slider(label, *ends, format="D MMM", key=key)  # type: ignore[call-overload]
    if (chosen - _NEW_YEAR).days != default:
        state.show_in_link(key, str((chosen - _NEW_YEAR).days))
    return chosen
