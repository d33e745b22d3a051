"""The direction of imports, and that the docs are true to the code."""

import ast
import dataclasses
import importlib
import json
import re
import subprocess
import sys

import pytest

import solar_core
from scripts import write_keys
from solar_core.home import place_at
from solar_core.readers.detect import KINDS, OPTIONS
from tests.readers.test_urdb import RATE
from tests.support.server import ROOT

# A module may import from its own package, and from earlier layers only.
LAYERS = [
    "solar_core.profiles",
    "solar_core.finance solar_core.storage",
    "solar_core.tariffs",
    "solar_core.readers",
    "solar_core.scenario",
    "solar_core.home",
    "solar_core.territory",
    "solar_core.studies",
    "solar_core.present",
    "solar_core.cli solar_core.__init__",
    "solar_ui streamlit plotly",
    "pages app",
]
LAYER_OF = {name: rank for rank, names in enumerate(LAYERS) for name in names.split()}
SHARED = {f"solar_core.{path.stem}" for path in ROOT.glob("solar_core/[a-z]*.py")}
DOCUMENTS = [ROOT / "README.md", ROOT / "data/SOURCES.md", *sorted(ROOT.glob("docs/*.md"))]


def package_of(module):
    module = "solar_core.__init__" if module == "solar_core" else module
    return next((name for name in LAYER_OF if f"{module}.".startswith(f"{name}.")), None)


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_imports_run_one_way():
    wrong = []
    for path in (*ROOT.glob("solar_*/**/*.py"), *ROOT.glob("pages/*.py"), ROOT / "app.py"):
        own = package_of(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for used in filter(None, map(package_of, imports_of(path))):
            is_interface = own == "solar_ui" and used in ("streamlit", "plotly")
            if used != own and not is_interface and LAYER_OF[used] >= LAYER_OF.get(own, -1):
                wrong.append(f"{path.name} imports {used}")
    assert wrong == []


def test_the_dashboard_imports_faces_only():
    """A package's `__init__`, or one of the few plain modules that every layer shares."""
    wrong = []
    for path in (*ROOT.glob("solar_ui/**/*.py"), *ROOT.glob("pages/*.py"), ROOT / "app.py"):
        for used in imports_of(path):
            module, _, name = used.rpartition(".")
            if not used.startswith("solar_core.") or used in SHARED or module in SHARED:
                continue
            face = importlib.import_module(module)
            if not hasattr(face, "__path__") or name not in [*face.__all__, "__version__"]:
                wrong.append(f"{path.name} imports {used}")
    assert wrong == []


def test_every_study_is_a_package():
    assert [path.name for path in ROOT.glob("solar_core/studies/*.py")] == ["__init__.py"]


@pytest.mark.parametrize(
    ("values", "region"),
    [
        ({"site.weather": "columbus-oh"}, ("OH", "US")),
        ({"site.weather": "dublin-ireland"}, (None, "IE")),
        ({"site.zip": "89501"}, ("NV", "US")),
    ],
)
def test_a_place_knows_its_state_and_country(values, region):
    place = place_at(solar_core.load_preset().with_values(values).site)
    assert (place.state, place.country) == region


def test_pages_do_no_maths():
    used = {name.partition(".")[0] for path in ROOT.glob("pages/*.py") for name in imports_of(path)}
    assert not used & {"math", "numpy", "pandas", "scipy"}


def test_heavy_libraries_wait_until_they_are_needed():
    loaded = subprocess.check_output(
        [sys.executable, "-c", "import sys, solar_core.cli; print(*sys.modules)"],
        cwd=ROOT,
        text=True,
    )
    assert not set(loaded.split()) & {"pvlib", "numba", "pandas", "streamlit"}


def test_the_readme_example_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", read("README.md"), re.DOTALL)[1], {})
    output = capsys.readouterr().out
    sizes = [float(kw) for kw in re.findall(r"best size is (\S+) kW", output)]
    assert output.startswith("This 6.0 kW system")
    assert sizes[0] < sizes[1] < sizes[2]


def test_the_library_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "usage.csv").write_text("0.5\n" * 8760)
    (tmp_path / "rate.json").write_text(json.dumps(RATE))
    exec(re.search(r"```python\n(.*?)```", read("docs/library.md"), re.DOTALL)[1], names := {})
    assert solar_core.payback(names["home"]).bill_without == pytest.approx(4380 * 0.12)


def test_the_librarys_example_of_tables_runs(capsys):
    examples = re.findall(r"```python\n(.*?)```", read("docs/library.md"), re.DOTALL)
    exec(next(code for code in examples if "cash_flows" in code), names := {})
    printed_npv = float(capsys.readouterr().out.split()[-1])
    assert printed_npv == pytest.approx(solar_core.payback(names["home"]).npv)


def test_the_guides_scenario_file_opens(tmp_path):
    (tmp_path / "a.toml").write_text(
        re.search(r"```toml\n(.*?)```", read("docs/guide.md"), re.DOTALL)[1]
    )
    assert solar_core.load_scenario(tmp_path / "a.toml")["pv.kw"] == 6


def test_the_page_of_keys_is_current():
    assert read("docs/scenario-keys.md") == write_keys.page()


def test_public_names_fields_and_options_are_documented():
    library = read("docs/library.md")
    assert [name for name in solar_core.__all__ if f"`{name}" not in library] == []
    assert [name for name in (*KINDS, *OPTIONS) if f"`{name}`" not in read("docs/data.md")] == []
    for name in ("AdviceResult", "PolicyResult", "SizingResult", "PaybackResult", "EquityResult"):
        listed = re.findall(
            r"`(\w+)`", re.search(rf"^\| `{name}` \|(.*)", library, re.MULTILINE)[1]
        )
        assert set(listed) <= {
            field.name for field in dataclasses.fields(getattr(solar_core, name))
        }


@pytest.mark.parametrize("path", DOCUMENTS, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!http)([^)#]+)", path.read_text(encoding="utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []
