"""Controls that choose what is shown, not what is computed. The link remembers them too."""

from collections.abc import Mapping
from datetime import date, timedelta

import streamlit as st

from solar_ui.page import state

_NEW_YEAR = date(2026, 1, 1)


def one_of(
    name: str, label: str, options: Mapping[str, str], as_list: bool = False, default: str = ""
) -> str:
    """Without a `default`, it is the first option."""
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
    """A part of a page or tab, which takes the tab's place in the link. The first is the default.

    A section's own parts use the key `state.PART`. What a page `is_opening` on needs no link.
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
    """Days count from 0."""
    key = f"{state.VIEW}.{name}"
    linked = state.linked_view(key) or ""
    start = min(int(linked), last) if linked.isdecimal() and len(linked) < 4 else default
    ends = (_NEW_YEAR + timedelta(days=day) for day in (0, last, start))
    chosen: date = st.slider(label, *ends, format="D MMM", key=key)  # type: ignore[call-overload]
    if (chosen - _NEW_YEAR).days != default:
        state.show_in_link(key, str((chosen - _NEW_YEAR).days))
    return chosen
