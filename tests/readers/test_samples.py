"""Real third-party files. Reference: the totals in their manifest, which were computed separately."""

import json

import pytest

from solar_core import InputError, battery, payback
from solar_core.files import InputFile
from solar_core.home.inputs.attachments import attach
from solar_core.readers.detect import read_file
from tests.conftest import SAMPLES
from tests.support.homes import scenario

FACT_OF_TOTAL = {
    "import_kwh": ("import_kwh", 1),
    "export_kwh": ("export_kwh", 1),
    "ac_kwh": ("generation_kwh", 1),
    "register_delta_kwh": ("export_kwh", 1),
    "ghi_kwh_m2": ("ghi_kwh_m2", 1),
    "mean": ("mean_price_per_kwh", 1000),
    "interval_minutes": ("interval_minutes", 1),
}
NEEDS_ITS_OWN_TEST = ("irradiance-only", "8-zones")
WITH_TOTALS = [
    path.relative_to(SAMPLES).as_posix()
    for folder in ("meter", "pv", "prices", "weather")
    for path in sorted(SAMPLES.glob(f"{folder}/*"))
    if not any(part in path.name for part in NEEDS_ITS_OWN_TEST)
]


@pytest.mark.parametrize("name", WITH_TOTALS)
def test_a_sample_gives_its_totals(sunledger, samples, manifest, name):
    code, output, error = sunledger("inspect", samples / name, "--json")
    assert (code, error) == (0, "")
    found, expected = json.loads(output), manifest[name]
    totals = {
        key: value
        for key, value in expected.items()
        if key in FACT_OF_TOTAL and isinstance(value, int | float)
    }
    for key, value in totals.items():
        fact, scale = FACT_OF_TOTAL[key]
        assert scale * found[fact] == pytest.approx(value, abs=0.06), key
    if "rows" in expected:
        assert found["readings"] == expected["rows"]


def test_pvgis_without_output_is_refused(samples):
    with pytest.raises(InputError, match="needs its PV output"):
        read_file(InputFile.from_path(samples / "pv/pvgis-hourly-irradiance-only-stub.csv"))


def test_a_file_of_many_zones_asks_which(sunledger, samples, manifest):
    name = "prices/ercot-dam-2021-8-zones.csv"
    path = samples / name
    assert "8 series that could be meant" in sunledger("inspect", path)[1]
    chosen = json.loads(sunledger("inspect", path, "--option", "column=LZ_HOUSTON", "--json")[1])
    assert 1000 * chosen["mean_price_per_kwh"] == pytest.approx(manifest[name]["mean"], abs=0.001)


@pytest.mark.parametrize(
    ("name", "total", "fact"),
    [
        ("meter/greenbutton-desert-single-family-2011.xml", "import_kwh", "use_kwh"),
        ("meter/sam-8760-no-header.csv", "import_kwh", "use_kwh"),
        ("pv/pvwatts-v6-denver-4kw-resaved.csv", "ac_kwh", "generation_kwh"),
    ],
)
def test_a_whole_year_reaches_the_study_as_it_stands(samples, manifest, name, total, fact):
    result = payback(attach(scenario(), read_file(InputFile.from_path(samples / name))))
    assert getattr(result, fact) == pytest.approx(manifest[name][total], abs=0.01)


@pytest.mark.parametrize("name", ["Cambium22_MidCase_hourly_CA_2024.csv.gz", "pjm-da-lmp-2025.csv"])
def test_price_files_drive_the_battery(samples, name):
    result = battery(scenario(market__file=samples / "prices" / name))
    values = [row.energy_value + row.peak_value for row in result.scenarios]
    assert values[5] == max(values) > 0
    assert values[5] != pytest.approx(battery(scenario()).scenarios[5].energy_value)
