"""What every page is made of. Whatever it shows through here also goes into its report."""

import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache

import streamlit as st

from solar_core.present import Figure
from solar_core.provenance import Provenance
from solar_core.scenario import Scenario, presets, to_query
from solar_ui.downloads import report
from solar_ui.downloads.sharing import sharing_bar
from solar_ui.page import edits, markup, pacing, redirects, state
from solar_ui.page.text import Columns, literal, to_csv
from solar_ui.server import process

PAGES = {
    "Overview": "app.py",
    "Payback": "pages/payback.py",
    "Sizing": "pages/sizing.py",
    "Battery": "pages/battery.py",
    "Equity": "pages/equity.py",
    "Policy lab": "pages/policy.py",
    "Studies": "pages/studies.py",
    "Your data": "pages/data.py",
    "Workshop": "pages/workshop.py",
    "Method": "pages/method.py",
}


def open_page(name: str) -> Scenario:
    process.prepare()
    redirects.follow(name, PAGES)
    edits.apply_queued()
    st.set_page_config(page_title=f"{name} · Sunledger", page_icon="☀️", layout="wide")
    st.html(f"<style>{markup.STYLE}</style>")
    state.start_page(name)
    report.start()
    navigation = st.container(
        key="navigation", horizontal=True, vertical_alignment="center", gap="xsmall"
    )
    navigation.html('<span class="brand">Sunledger</span>', width="content")
    # Always one container, so that what comes and goes in it does not shift and rebuild the page.
    messages = st.container(key="messages")
    if "scenario" not in st.session_state:
        with messages, working():
            state.scenario()
    query = to_query(state.scenario())
    for label in PAGES:
        navigation.page_link(
            _page(label), label=f"**{label}**" if label == name else label, query_params=query
        )
    for problem in state.problems():
        messages.error(f"{literal(problem)} The other inputs were kept.")
    return state.scenario()


def close_page(origins: Sequence[Provenance] = (), preset_is: str = "Starting point") -> None:
    if origins:
        report.begin("sources")
        preset = presets()[state.scenario().preset]
        sources = {
            "Input": [origin.topic for origin in origins],
            "Kind": [origin.kind.capitalize() for origin in origins],
            "Source": [origin.text for origin in origins],
        }
        _html(markup.finding("Where the numbers come from") + markup.table(sources, is_prose=True))
        caption(
            f"{preset_is}: {preset.name} ({preset.date}). {preset.about} Every figure can be "
            "changed, and each control's help gives its source."
        )
    sharing_bar(st.session_state["page"])
    edits.ask_for_receipt()
    state.write_link()
    pacing.end_turn()


def link_to(page: str, label: str, view: str | None = None) -> None:
    query = to_query(state.scenario()) | ({state.VIEW: view} if view else {})
    st.page_link(_page(page), label=f"**{label} →**", query_params=query)


@cache
def _page(name: str) -> st.Page:
    """Given a path, each link would look for its file on every run."""
    return st.Page(PAGES[name], default=PAGES[name] == "app.py")


def answer(sentence: str, shown: Sequence[Figure] = ()) -> None:
    _html(markup.answer(sentence) + (markup.figures(shown) if shown else ""))


def finding(sentence: str) -> None:
    _html(markup.finding(sentence))


def figures(shown: Iterable[Figure]) -> None:
    _html(markup.figures(shown))


def facts(lines: Mapping[str, str]) -> None:
    _html(markup.facts(lines))


def paragraph(text: str) -> None:
    _html(markup.paragraph(text))


def caption(text: str) -> None:
    _html(markup.paragraph(text, "aside"))


def table(
    columns: Mapping[str, Iterable[str]],
    name: str | None = None,
    data: Columns | None = None,
    is_prose: bool = False,
) -> None:
    """With a `name` it can be downloaded: as `data` if given, and otherwise as shown."""
    shown = {heading: list(cells) for heading, cells in columns.items()}
    _html(markup.table(shown, is_prose))
    if name:
        download(name, data or shown, "Download the table (CSV)")


def download(name: str, data: Columns, label: str) -> None:
    st.download_button(
        label,
        lambda: to_csv(data),
        f"{name}.csv",
        "text/csv",
        f"csv-{name}",
        on_click="ignore",
        type="tertiary",
    )


def notes(texts: Sequence[str]) -> None:
    with st.container():
        if texts:
            st.warning("  \n".join(map(literal, texts)))
            report.add("".join(markup.paragraph(text, "note") for text in texts))


@contextmanager
def working(what: str = "") -> Iterator[Callable[[int, int], None]]:
    """A spinner, and a bar for what is reported, that show only if the work takes a moment."""
    area = st.container()
    place, last_drawn = area.empty(), time.monotonic()

    def report_progress(done: int, total: int) -> None:
        nonlocal last_drawn
        if time.monotonic() - last_drawn > 0.3:
            place.progress(done / total, f"{what}: {done:,} of {total:,}")
            last_drawn = time.monotonic()

    with area.spinner(
        "Working it out. The first visit loads the solvers, which can take ten seconds."
    ):
        yield report_progress
    place.empty()


def side_by_side(*draws: Callable[[], None]) -> None:
    for column, draw in zip(st.columns(len(draws), gap="medium"), draws, strict=True):
        with column:
            draw()


def tabs(
    key: str,
    views: Mapping[str, Callable[[], None]],
    in_link: bool = True,
    sections: Mapping[str, Iterable[str]] | None = None,
) -> None:
    """Only the open tab is computed. The link remembers it, or one of its `sections`."""
    slugs = {label: "-".join(re.findall(r"\w+", label.lower())) for label in views}
    names = {label: (slugs[label], *(sections or {}).get(label, ())) for label in views}
    linked = [label for label in views if state.linked_view(state.VIEW) in names[label]]
    shown = st.tabs(
        list(views), key=key, on_change="rerun", default=linked[0] if linked and in_link else None
    )
    for position, (tab, label) in enumerate(zip(shown, views, strict=True)):
        if tab.open:
            if in_link and position:
                state.show_in_link(state.VIEW, slugs[label])
            if in_link:
                report.begin("tab", label)
            with tab:
                views[label]()


def _html(html: str) -> None:
    st.html(html)
    report.add(html)
