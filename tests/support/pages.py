"""Running a page without a browser, and checking all that it shows."""

import html
import re

import numpy as np
import plotly.graph_objects as go
from streamlit.testing.v1 import AppTest

from solar_ui.page.shell import PAGES
from tests.support.server import ROOT


def run_page(name, query=None, **session):
    page = AppTest.from_file(ROOT / "app.py", default_timeout=120).switch_page(PAGES[name])
    page.query_params.update(query or {})
    for key, value in session.items():
        page.session_state[key] = value
    return page.run()


def control(page, name):
    """The widget with this name, which gains a number each time that it is replaced."""
    kinds = page.text_input, page.slider, page.selectbox, page.checkbox, page.button_group
    pattern = rf"control-{re.escape(name)}(-\d+)?"
    return next(each for kind in kinds for each in kind if re.fullmatch(pattern, each.key or ""))


def headline(page):
    found = (
        re.search(r"<h1[^>]*>(.*?)</h1>", str(block)) for block in page.session_state["report"]
    )
    (only,) = (html.unescape(each[1]) for each in found if each)
    return only


def text_of(page):
    blocks = [block for block in page.session_state["report"] if isinstance(block, str)]
    return re.sub(r"<[^>]+>", " ", " ".join(blocks))


def assert_sound(page, validate=False):
    assert [f"{error.message} {error.stack_trace[-2:]}" for error in page.exception] == []
    charts = [block for block in page.session_state["report"] if isinstance(block, dict)]
    labels = [str(trace.get("text", "")) for chart in charts for trace in chart["data"]]
    assert (
        re.findall(r".{0,40}\b(?:nan|NaN|inf)\b.{0,20}", " ".join([text_of(page), *labels])) == []
    )
    for chart in charts:
        if validate:
            go.Figure(chart)
        numbers = [
            np.asarray(trace[axis])
            for trace in chart["data"]
            for axis in "xyz"
            if trace.get(axis) is not None and trace.get("mode") != "text"
        ]
        assert any(np.isfinite(each).any() for each in numbers if each.dtype.kind in "fi"), chart[
            "layout"
        ]
