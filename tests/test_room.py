"""`sunledger --workers`, on loopback."""

import asyncio
import socket
import time
from contextlib import suppress
from types import SimpleNamespace

import psutil
import pytest

from solar_ui.server.room import serving, session_affinity, workers
from solar_ui.server.room.proxy import new_client
from tests.support.server import ROOT, dashboard, sunledger_command
from tests.support.wire import arrive


def have_ended(processes):
    def is_running(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 30
    while any(map(is_running, processes)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return not any(map(is_running, processes))


async def seat_given(address):
    async with arrive(address) as guest:
        return guest.cookie("sunledger")


def test_a_room_survives_a_killed_worker_and_ends_with_its_server():
    async def visit(address, server):
        async with arrive(address) as first, arrive(address) as second:
            guests, before = (first, second), sorted(server.children(), key=lambda each: each.pid)
            assert [guest.cookie("sunledger") for guest in guests] == ["1", "2"]
            await asyncio.gather(first.run("data", "pv.kw=7"), second.run("data", "pv.kw=3"))
            # Streamlit refuses an upload that reaches any worker but the visitor's own.
            await second.upload("data", "use.csv", b"Use (kWh)\n" + b"0.5\n" * 8760)
            assert "load.file=uploaded" in second.link

            before[0].kill()
            with pytest.raises(ConnectionError):
                await first.run("data")
            await second.run("method")
            assert "load.file=uploaded" in second.link
            assert first.would_rerun_on_reconnecting
            await first.connect()
            await first.run("payback")
            assert list(first.shown("slider", "System size").default) == [7]
            assert (first.errors, second.errors) == (0, 0)
            assert [each in before for each in server.children()].count(False) == 1

            seats = await asyncio.gather(*(seat_given(address) for _ in range(20)))
            assert 8 <= seats.count("1") <= 12  # half of those who arrive at once

    with dashboard(sunledger_command("--workers=2")) as (address, process):
        server = psutil.Process(process.pid)
        asyncio.run(asyncio.wait_for(visit(address, server), 180))
        family = server.children(recursive=True)
        sockets = [each for member in (server, *family) for each in member.net_connections()]
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
    assert have_ended(family)  # though the server was killed outright


def test_a_visitor_waits_for_their_own_worker_and_moves_only_if_it_stays_away(monkeypatch):
    async def scenario():
        one, two = (workers.Worker(number, ROOT, "") for number in (1, 2))
        room = session_affinity.SessionAffinity([one, two])
        assert await room.worker_for("1") is None
        two.ready.set()
        assert await room.worker_for("1") is two
        asyncio.get_running_loop().call_soon(one.ready.set)
        assert await room.worker_for("1") is one
        with room.connected(one):
            assert [await room.worker_for(seat) for seat in ("1", None, "9")] == [one, two, two]

    monkeypatch.setattr(session_affinity, "PATIENCE_S", 0.25)
    monkeypatch.setattr(session_affinity, "time", SimpleNamespace(monotonic=ticking(0.1)))
    asyncio.run(scenario())


def ticking(step_s):
    """A clock that a busy machine cannot hurry."""
    ticks = iter(range(10_000))
    return lambda: step_s * next(ticks)


def stand_in_worker(folder, code):
    """A worker starts in its folder, and so finds this package first."""
    (package := folder / "solar_ui" / "server" / "room").mkdir(parents=True)
    (folder / "solar_ui" / "__init__.py").touch()
    (package / "__main__.py").write_text(code)


def test_a_worker_that_cannot_start_ends_the_room(tmp_path, capsys):
    stand_in_worker(tmp_path, "raise SystemExit(3)")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        assert serving.serve(listener, 2, tmp_path, "Open") == 1
    assert "stopped with status 3" in capsys.readouterr().err


def test_a_frozen_worker_is_ended(tmp_path, monkeypatch, capsys):
    async def scenario():
        async with new_client() as client:
            worker = workers.Worker(1, tmp_path, "")
            running = asyncio.create_task(worker.keep_running(client))
            while not worker.has_failed:
                await asyncio.sleep(0.02)
            running.cancel()

    stand_in_worker(tmp_path, "import time; time.sleep(60)")
    monkeypatch.setattr(workers, "SILENCE_S", 0.1)
    asyncio.run(asyncio.wait_for(scenario(), 30))
    assert "stopped with status -9" in capsys.readouterr().err
