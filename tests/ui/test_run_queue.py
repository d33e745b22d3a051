"""Pages run one at a time, and no page can hold the others up for long."""

from threading import Thread

import pytest

from solar_ui.server import run_queue
from solar_ui.server.run_queue import RunQueue, TimeSlice
from tests.support.pages import run_page


@pytest.fixture
def endless_turns(monkeypatch):
    monkeypatch.setattr(run_queue, "TIME_SLICE_S", 3600)


def join(line, turn):
    waiting = Thread(target=line.wait_for, args=(turn,), daemon=True)
    waiting.start()
    while line._last is not turn:
        waiting.join(0.001)
    return waiting


def has_started(waiting, within_s=30):
    waiting.join(within_s)
    return not waiting.is_alive()


def test_each_starts_when_the_one_before_it_ends(endless_turns):
    line, first, second, third = RunQueue(), TimeSlice(), TimeSlice(), TimeSlice()
    line.wait_for(first)
    next_one, last_one = join(line, second), join(line, third)
    assert not has_started(next_one, 0.05)
    first.end()
    assert has_started(next_one)
    assert not has_started(last_one, 0.05)
    second.end()
    assert has_started(last_one)


def test_a_turn_that_never_ends_is_overtaken():
    line = RunQueue()
    line.wait_for(TimeSlice())
    assert has_started(join(line, TimeSlice()))


def test_a_page_gives_up_its_turn_and_that_of_the_run_it_stopped(endless_turns, monkeypatch):
    line, stopped = RunQueue(), TimeSlice()
    monkeypatch.setattr(run_queue, "_QUEUE", line)
    line.wait_for(stopped)
    assert not run_page("Method", time_slice=stopped).exception
    assert has_started(join(line, TimeSlice()))
