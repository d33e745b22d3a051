"""What every page has: navigation, the answer, key figures, tabs, notes and sources."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape

import streamlit as st

from solar_core.scenario import Scenario, presets, to_query
from solar_core.studies.place import Origin
from solar_core.studies.summaries import Figure
from solar_ui import state
from solar_ui.text import literal

PAGES = {
    "Overview": "app.py",
    "Payback": "pages/payback.py",
    "Sizing": "pages/sizing.py",
    "Battery": "pages/battery.py",
}

_STYLE = """<style>
[data-testid="stMainBlockContainer"] { max-width: 1320px; padding: 0.7rem 2rem 4rem; }
[data-testid="stHeader"] { background: none; pointer-events: none; position: absolute; }
[data-testid="stHeader"] * { pointer-events: none; }
[data-testid="stHeader"] button { pointer-events: auto; }
[data-testid="stLayoutWrapper"]:has(> .st-key-working):not(:has([data-testid="stSpinner"])) { display: none; }
.st-key-navigation { padding-right: 2rem; border-bottom: 1px solid #8884; padding-bottom: .4rem; }
[class*="st-key-here"] a { background: #8883; font-weight: 600; }
.brand { font-weight: 700; font-size: 1.15rem; padding-right: .6rem; }
.brand::before { content: ""; display: inline-block; width: .8em; height: .8em; margin-right: .35em;
  border-radius: 50%; background: #E69F00; }
h1.answer { font-size: 1.6rem; line-height: 1.25; font-weight: 600; margin: 0; padding: 0; }
h2.finding { font-size: 1.05rem; line-height: 1.3; font-weight: 600; margin: 0; padding: 0; }
.figures { display: grid; grid-template-columns: repeat(4, 1fr); gap: .6rem; margin: 0;
  padding: 0 !important; }
.figures > div { border: 1px solid #8884; border-radius: .5rem; padding: .45rem .7rem; }
.figures dt { font-size: .88rem; font-weight: 400; }
.figures dd { margin: 0; font-size: .8rem; opacity: .8; line-height: 1.25; }
.figures dd.value { font-size: 1.6rem; font-weight: 600; opacity: 1; }
.sheet { overflow-x: auto; }
.sheet table { border-collapse: collapse; width: 100%; font-size: .9rem; }
.sheet th, .sheet td { padding: .3rem .6rem; border-bottom: 1px solid #8884; text-align: right;
  font-variant-numeric: tabular-nums; }
.sheet td { white-space: nowrap; }
.sheet :is(th, td):first-child, .sheet.prose :is(th, td) { text-align: left; white-space: normal;
  vertical-align: top; }
[data-testid="stTabs"] [role="tablist"] { flex-wrap: wrap; row-gap: 0; }
@media (max-width: 640px) {
  [data-testid="stMainBlockContainer"] { padding: .7rem .8rem 3rem; }
  h1.answer { font-size: 1.25rem; }
  .figures { grid-template-columns: repeat(2, 1fr); }
  .figures dd.value { font-size: 1.3rem; }
}
</style>"""


def open_page(name: str) -> Scenario:
    st.set_page_config(page_title=f"{name} · Sunledger", page_icon="☀️", layout="wide")
    st.html(_STYLE)
    scenario = state.scenario()
    query = to_query(scenario)
    with st.container(key="navigation", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.html('<span class="brand">Sunledger</span>', width="content")
        for label, path in PAGES.items():
            with st.container(
                key=f"{'here' if label == name else 'link'}-{label}", width="content"
            ):
                st.page_link(path, label=label, query_params=query)
    # Always one container, so that a message does not shift and rebuild everything below it.
    with st.container():
        for problem in state.problems():
            st.error(f"{literal(problem)} The other inputs were kept.")
    st.session_state["view"] = None
    return scenario


def close_page(origins: Sequence[Origin] = ()) -> None:
    if origins:
        preset = presets()[state.scenario().preset]
        finding("Where the numbers come from")
        table(
            {
                "Input": [origin.topic for origin in origins],
                "Kind": [origin.kind.capitalize() for origin in origins],
                "Source": [origin.text for origin in origins],
            },
            is_prose=True,
        )
        caption(
            f"Starting point: {preset.name} ({preset.date}). {preset.about} Every figure can be "
            "changed, and each control's help gives its source."
        )
    state.write_link(st.session_state["view"])


def answer(sentence: str) -> None:
    st.html(f'<h1 class="answer" aria-live="polite">{escape(sentence)}</h1>')


def finding(sentence: str) -> None:
    st.html(f'<h2 class="finding">{escape(sentence)}</h2>')


def caption(text: str) -> None:
    st.caption(literal(text))


def figures(shown: Iterable[Figure]) -> None:
    cards = "".join(
        f'<div><dt>{escape(figure.label)}</dt><dd class="value">{escape(figure.value)}</dd>'
        f"<dd>{escape(figure.meaning)}</dd></div>"
        for figure in shown
    )
    st.html(f'<dl class="figures">{cards}</dl>')


def table(columns: Mapping[str, Iterable[str]], is_prose: bool = False) -> None:
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in columns)
    rows = "".join(
        "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>"
        for row in zip(*columns.values(), strict=True)
    )
    kind = "sheet prose" if is_prose else "sheet"
    st.html(f'<div class="{kind}" tabindex="0"><table><tr>{head}</tr>{rows}</table></div>')


@contextmanager
def working(what: str = "") -> Iterator[Callable[[int, int], None]]:
    """A spinner, and a bar for what is reported, that show only if the work takes a moment."""
    area = st.container(key="working")
    place, last_drawn = area.empty(), time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last_drawn
        if time.monotonic() - last_drawn > 0.3:
            place.progress(done / total, f"{what}: {done:,} of {total:,}")
            last_drawn = time.monotonic()

    with area.spinner(
        "Working it out. The first visit loads the solvers, which can take ten seconds."
    ):
        yield report
    place.empty()


def side_by_side(*draws: Callable[[], None]) -> None:
    for column, draw in zip(st.columns(len(draws), gap="medium"), draws, strict=True):
        with column:
            draw()


def notes(texts: Sequence[str]) -> None:
    with st.container():
        if texts:
            st.warning("  \n".join(map(literal, texts)))


def tabs(key: str, views: Mapping[str, Callable[[], None]], in_link: bool = True) -> None:
    """Only the open tab is computed. The link remembers it."""
    slugs = {label: label.lower().replace(" ", "-").replace("?", "") for label in views}
    linked = [label for label in views if slugs[label] == st.session_state.get("linked_view")]
    shown = st.tabs(list(views), key=key, on_change="rerun", default=linked[0] if linked else None)
    for position, (tab, label) in enumerate(zip(shown, views, strict=True)):
        if tab.open:
            if in_link and position:
                st.session_state["view"] = slugs[label]
            with tab:
                views[label]()
