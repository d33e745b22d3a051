import queue
import shutil
import subprocess
import sys

from numba.core.dispatcher import Dispatcher

from solar_core import battery, load_preset
from solar_core.storage import kernels, master_problem, peaks
from solar_core.storage.precompile import precompile
from solar_ui.server import process
from solar_ui.server.room import COMPILED_ELSEWHERE
from tests.support.server import ROOT


def test_nothing_is_left_to_compile_for_a_real_home(monkeypatch):
    """Every loop that a study calls is called ahead, with the same types."""
    calls = set()

    def recording(name, loop):
        def call(*arguments):
            calls.add((name, tuple(map(loop.typeof_pyval, arguments))))
            return loop(*arguments)

        return call

    precompile()  # first, as numba cannot compile one loop's call to another that is wrapped
    for module in (kernels, master_problem, peaks):
        for name, loop in list(vars(module).items()):
            if isinstance(loop, Dispatcher):
                monkeypatch.setattr(module, name, recording(name, loop))
    precompile()
    ahead = calls.copy()
    calls.clear()
    values = {"battery.control": "prices", "battery.kwh": 11.1, "tariff.demand_per_kw": 9}
    battery(load_preset().with_values(values | {"finance.years": 2}))
    assert calls == ahead


def test_any_page_starts_the_compiling_once(monkeypatch):
    jobs, start = queue.SimpleQueue(), subprocess.Popen

    def recording(*arguments, **options):
        jobs.put(job := start(*arguments, **options))
        return job

    monkeypatch.delenv(COMPILED_ELSEWHERE, raising=False)
    monkeypatch.setattr(subprocess, "Popen", recording)
    for once in (process._tune, process.compile_in_background):
        once.cache_clear()
    process.prepare()
    process.prepare()
    job = jobs.get(timeout=30)
    assert (precompile.__module__ in job.args, job.wait(), jobs.empty()) == (True, 0, True)


def test_a_copy_installed_elsewhere_uses_the_same_compiled_code(tmp_path):
    precompile()
    shutil.copytree(ROOT / "solar_core", tmp_path / "solar_core", copy_function=shutil.copyfile)
    script = (
        "from solar_core.storage import master_problem; import numpy;"
        "master_problem.dual_simplex(numpy.ones((2, 2)), 1);"
        "print(master_problem.__file__, len(master_problem.dual_simplex.stats.cache_hits))"
    )
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert said.strip() == f"{tmp_path / 'solar_core' / 'storage' / 'master_problem.py'} 1"
