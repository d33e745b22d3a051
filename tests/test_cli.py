import json
import sys
from unittest.mock import MagicMock

import pytest

from solar_ui.server import launcher
from tests.support.homes import BLOCK_SOLAR, ONE_KW, column_file


def test_sizing_as_json(sunledger):
    """Reference: Comello and Reichelstein (2016), Table 1."""
    code, output, _ = sunledger("sizing", "--preset", "comello-los-angeles-mid", "--json")
    result = json.loads(output)
    assert code == 0
    figures = [result[key] for key in ("k_star_kw", "k_threshold_kw", "npv", "lcoe")]
    assert figures == pytest.approx([4.85, 4.85, 2142, 0.118], rel=0.005)


def test_payback_from_files_and_settings(sunledger, tmp_path):
    """Reference: the bills are PySAM's. By hand, 15,000 / (2,748 - 376.32) is 6.3 years."""
    for name, values in {"load": ONE_KW, "pv": BLOCK_SOLAR}.items():
        (tmp_path / f"{name}.csv").write_bytes(column_file(values).content)
    (tmp_path / "home.toml").write_text(
        'preset="plain"\nload.file="load.csv"\n[tariff]\nrate=0.3\nfixed_monthly=10'
    )
    settings = [
        f"pv.file={tmp_path / 'pv.csv'}",
        "tariff.metering=net_metering_money",
        "tariff.export_rate=0.08",
    ]
    _, output, _ = sunledger(
        "payback", tmp_path / "home.toml", *(f"--set={s}" for s in settings), "--json"
    )
    result = json.loads(output)
    assert [
        result[key] for key in ("generation_kwh", "bill_without", "bill_with")
    ] == pytest.approx([9516, 2748, 376.32])
    assert result["payback_years"] == pytest.approx(6.3, abs=0.15)


def test_what_does_not_exist_is_null(sunledger):
    result = json.loads(
        sunledger(
            "payback",
            "--preset=plain",
            "--set=tariff.rate=0",
            "--set=tariff.export_rate=0",
            "--json",
        )[1]
    )
    assert [result[key] for key in ("irr", "payback_years", "breakeven_years")] == [None] * 3


def test_the_readable_summary_answers_first(sunledger):
    assert sunledger("sizing")[1].startswith("At this tariff's export prices")
    assert "california-2026" in sunledger("presets")[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["payback", "--set", "pv.kw=-1"], "pv.kw"),
        (["payback", "--set", "pv.kw"], "KEY=VALUE"),
        (["sizing", "--set", "pv\nkw=1"], "Unknown key"),
        (["sizing", "--preset", "mars"], "Unknown preset"),
        (["sizing", "missing.toml"], "no such file"),
        (["sizing", __file__], "not a valid TOML"),
        (["inspect", "missing.csv"], "no such file"),
        (["sizing", "--jsn"], "--jsn"),
        (["--port", "0"], "--port"),
        (["--workers", "0"], "--workers"),
    ],
)
def test_bad_input_exits_2_with_one_line(sunledger, arguments, cause):
    code, output, error = sunledger(*arguments)
    assert (code, output, error.count("\n")) == (2, "", 1)
    assert cause in error


def test_the_room_flag_serves_the_network_and_prints_the_address(sunledger, monkeypatch):
    """Nothing really listens: the network and Streamlit are stood in for."""
    started = []
    monkeypatch.chdir(".")
    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.setattr(
        launcher, "_listen", lambda host, ports: MagicMock(getsockname=lambda: (host, ports[0]))
    )
    monkeypatch.setattr(launcher, "_warm_up", lambda _: None)
    monkeypatch.setattr("solar_ui.server.process.compile_in_background", lambda: None)
    monkeypatch.setattr(launcher, "network_addresses", lambda: ["192.168.1.20"])
    monkeypatch.setattr("runpy.run_module", lambda *_, **__: started.append(sys.argv))
    monkeypatch.setattr(
        "solar_ui.server.room.serving.serve", lambda *given: started.append(given) or 0
    )
    assert "http://192.168.1.20:8600" in sunledger("--room", "--port", "8600")[1]
    assert {"--server.address=0.0.0.0", "--browser.serverAddress=192.168.1.20"} <= set(started[0])
    sunledger()
    assert started[1][3:] == ["--server.address=127.0.0.1", "--server.port=8501"]
    assert "http://192.168.1.20:8501" in sunledger("--room", "--workers", "3")[1]
    assert (started[2][0].getsockname(), started[2][1]) == (("0.0.0.0", 8501), 3)
