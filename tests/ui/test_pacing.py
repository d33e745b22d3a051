"""The rest of a page follows its answer, but only for someone who is watching the answer."""

import pytest

from solar_ui.page import pacing
from solar_ui.server.run_queue import RunQueue
from tests.support.pages import run_page


@pytest.mark.parametrize(("working_s", "pauses_s"), [(0.1, [0.25]), (2, [])])
def test_only_an_edit_beside_the_main_chart_holds_back_the_rest(monkeypatch, working_s, pauses_s):
    """By hand: what is left of 0.35 s after the work."""
    pauses, clock = [], iter(working_s * tick for tick in range(100))
    monkeypatch.setattr(pacing, "HEAD_START_S", 0.35)
    monkeypatch.setattr(pacing, "monotonic", clock.__next__)
    monkeypatch.setattr(pacing, "sleep", pauses.append)
    page = run_page("Battery", **{"more-assumptions": True})
    page.text_input(key="control-more-battery.hours").set_value("3").run()
    assert (page.session_state["scenario"].battery.hours, pauses) == (3, [])
    page.slider(key="control-slider-pv.kw").set_value(7.0).run()
    page.run()
    assert pauses == pytest.approx(pauses_s)


def test_nothing_is_held_back_with_others_in_line(monkeypatch):
    pauses = []
    monkeypatch.setattr(pacing, "HEAD_START_S", 3600)
    monkeypatch.setattr(pacing, "sleep", pauses.append)
    monkeypatch.setattr(RunQueue, "is_last", lambda *_: False)
    page = run_page("Battery").slider(key="control-slider-pv.kw").set_value(7.0).run()
    assert (page.session_state["scenario"].pv.kw, pauses) == (7, [])
