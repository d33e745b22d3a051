"""Thirty visitors on one server, over Streamlit's own websocket."""

import asyncio
import random
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from urllib.parse import parse_qsl

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.measuring import Row, duration
from benchmarks.repaint import SLIDERS
from tests.support.server import dashboard

VISITORS, PAUSE_S, LENGTH_S = 30, 5, 120


@dataclass
class Tally:
    waits_s: list[float] = field(default_factory=list)
    errors: int = 0
    mix_ups: int = 0


async def run(socket: ClientConnection, request: BackMsg, label: str, tally: Tally):
    """The slider that the page shows, and the link that it writes."""
    await socket.send(request.SerializeToString())
    slider, link = None, request.rerun_script.query_string
    while not (reply := ForwardMsg.FromString(await socket.recv())).HasField("script_finished"):
        element = reply.delta.new_element
        tally.errors += element.HasField("exception") or element.alert.format == element.alert.ERROR
        if element.slider.label.startswith(label):
            slider = slider or element.slider
        link = reply.page_info_changed.query_string or link
    return slider, link


async def visitor(address: str, number: int, seated: asyncio.Barrier, tally: Tally) -> None:
    """Each has a home of its own size, and moves to any value, so results are seldom shared."""
    draw, (page, label) = random.Random(number), list(SLIDERS.values())[number % len(SLIDERS)]
    use_kwh = str(6001 + 100 * number)
    url = f"{address.replace('http', 'ws')}/_stcore/stream"
    async with connect(
        url, max_size=None, proxy=None, open_timeout=60, ping_interval=None
    ) as socket:
        request = BackMsg(
            rerun_script={"page_name": page, "query_string": f"load.annual_kwh={use_kwh}"}
        )
        slider, link = await run(socket, request, label, tally)
        await seated.wait()
        first = time.perf_counter() + draw.uniform(0, PAUSE_S)
        for move in range(LENGTH_S // PAUSE_S):
            await asyncio.sleep(first + PAUSE_S * move - time.perf_counter())
            value = round(draw.uniform(slider.min, slider.max), 3)
            moved = {"id": slider.id, "double_array_value": {"data": [value]}}
            request = BackMsg(
                rerun_script={
                    "page_name": page,
                    "query_string": link,
                    "widget_states": {"widgets": [moved]},
                }
            )
            start, before = time.perf_counter(), link
            slider, link = await run(socket, request, label, tally)
            tally.waits_s.append(time.perf_counter() - start)
            is_own = (
                dict(parse_qsl(link))["load.annual_kwh"] == use_kwh and slider.default[0] == value
            )
            tally.mix_ups += not is_own or link == before


def memory_gb(pid: int) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) * 1024 / 1e9


async def workshop(address: str, pid: int, tally: Tally) -> list[float]:
    seated = asyncio.Barrier(VISITORS + 1)

    async def watch_memory() -> list[float]:
        await seated.wait()
        readings = [await asyncio.sleep(2) or memory_gb(pid) for _ in range(LENGTH_S // 2)]
        return np.reshape(readings, (4, -1)).max(axis=1).tolist()

    return (
        await asyncio.gather(
            watch_memory(), *(visitor(address, n, seated, tally) for n in range(VISITORS))
        )
    )[0]


def rows() -> Iterator[Row]:
    tally = Tally()
    with dashboard() as (address, server):
        memory = asyncio.run(workshop(address, server.pid, tally))
    median_s, slow_s = np.percentile(tally.waits_s, [50, 95])
    measured = f"median {duration(median_s)}, 95th percentile {duration(slow_s)}"
    yield Row(
        f"{len(tally.waits_s)} slider moves by {VISITORS} visitors",
        measured,
        "95th under 1 s",
        bool(slow_s < 1),
    )
    yield Row(
        "Errors; answers for another scenario",
        f"{tally.errors}; {tally.mix_ups}",
        "none",
        not tally.errors + tally.mix_ups,
    )
    is_level = max(memory) < 1.5 and max(memory[2:]) < 1.1 * max(memory[:2])
    yield Row(
        "Highest server memory in each 30 s",
        ", ".join(f"{gb:.2f}" for gb in memory) + " GB",
        "under 1.5 GB, level",
        is_level,
    )
