"""Series and arrays in place of files."""

import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from solar_core import InputError, battery_fleet, load_preset, payback, sweep, to_toml
from solar_core.cache import computations
from solar_core.files import InputFile
from solar_core.home.inputs.resolve import home_of
from solar_core.readers import read_file
from solar_core.readers.in_memory import modelled_use
from solar_core.scenario.forms import from_query, to_query

ZONE = "America/Los_Angeles"
BASE = load_preset().with_values({"site.zip": "94103", "finance.years": 3})
YEAR = pd.date_range("2023-01-01", periods=8760, freq="h")
# These have every digit that a float can hold.
KWH = np.random.default_rng(0).uniform(0.2, 1.5, 8760)


def stamps(start, periods=8760, freq="h", tz=None):
    return pd.date_range(start, periods=periods, freq=freq, tz=tz)


def on_the_wall(start, zone=ZONE, periods=8760, freq="h"):
    return stamps(start, periods, freq, zone).tz_localize(None)


def use(index):
    values = np.random.default_rng(1).uniform(0.1, 1, len(index)) + 0.5 * (index.hour > 16)
    return pd.Series(values.round(4), index)


def with_gaps(series):
    series = series.copy()
    series.iloc[[*range(500, 510), *range(3000, 3400)]] = np.nan
    return series


def loaded(data):
    return BASE.with_values({"load.file": data})


def hourly(data):
    return home_of(loaded(data)).load_kwh


def as_csv(data, heading, folder):
    path = folder / "data.csv"
    data.rename_axis("start").rename(heading).to_csv(path)
    return path


SUN = pd.Series((3 * np.cos((YEAR.hour.to_numpy() - 12) / 4)).clip(0).round(3), YEAR)
USES = {
    "standard time": use(YEAR),
    "July to June": use(stamps("2022-07-01")),
    "leap year": use(stamps("2024-01-01", 8784)),
    "two years": use(stamps("2022-01-01", 17520)),
    "quarter hours": use(stamps("2023-01-01", 35040, "15min")) / 4,
    "days": 20 * use(stamps("2023-01-01", 365, "D")),
    "months": 600 * use(stamps("2023-01-01", 12, "MS")),
    "time zone": use(stamps("2023-01-01", tz=ZONE)),
    "UTC": use(stamps("2023-01-01", tz="UTC")),
    "clock time": use(on_the_wall("2023-01-01")),
    "clock time in half hours": use(on_the_wall("2023-01-01", ZONE, 17520, "30min")) / 2,
    "gaps": with_gaps(use(YEAR)),
    "dropped rows": with_gaps(use(YEAR)).dropna(),
    "codes for missing": with_gaps(use(YEAR)).fillna(-9999),
    "net of solar": (use(YEAR) - SUN).round(4),
    "implausible": 0 * use(YEAR) + 40,
}


@pytest.mark.parametrize(
    ("key", "heading", "data"),
    [
        *(pytest.param("load.file", "Use (kWh)", data, id=name) for name, data in USES.items()),
        pytest.param("pv.file", "Solar generation (kWh)", with_gaps(SUN), id="solar"),
        pytest.param("pv.file", "Solar generation (kWh)", -SUN, id="negative solar"),
        pytest.param("tariff.export_file", "Price ($/kWh)", (use(YEAR) / 9).round(4), id="prices"),
    ],
)
def test_a_series_gives_the_payback_of_the_same_data_in_a_file(key, heading, data, tmp_path):
    """The CSV reader is the reference, for every figure and note."""
    expected = payback(BASE.with_values({key: as_csv(data, heading, tmp_path)}))
    found = payback(BASE.with_values({key: data}))
    assert found.npv != payback(BASE).npv
    assert found == expected


@pytest.mark.parametrize(
    ("key", "heading", "data"),
    [
        ("market.file", "Price ($/kWh)", (use(YEAR) / 9 - 0.02).round(4)),
        ("market.load_file", "Load (kWh)", (1e6 * use(YEAR)).round()),
        ("fleet.file", "", pd.DataFrame({f"Home {n} (kWh)": n * use(YEAR) for n in (1, 2, 4)})),
    ],
)
def test_a_fleet_study_equals_that_of_the_same_data_in_a_file(key, heading, data, tmp_path):
    """The CSV reader is the reference."""
    path = tmp_path / "data.csv"
    (data.rename(heading) if heading else data).rename_axis("start").to_csv(path)
    base = BASE.with_values({"fleet.file": np.c_[KWH, KWH[::-1]]})
    found, expected = (battery_fleet(base.with_values({key: each})) for each in (data, path))
    assert repr(found) == repr(expected) != repr(battery_fleet(base))


@pytest.mark.parametrize(
    "data",
    [
        KWH,
        KWH.tolist(),
        tuple(KWH),
        KWH[:, None],
        [Decimal(value) for value in KWH],
        pd.Series(KWH),
        pd.Series(KWH, dtype="Float64"),
        pd.Series(KWH, dtype="Float64").array,
        pd.Series(KWH, YEAR),
        pd.Series(KWH, YEAR.as_unit("s")),
        pd.Series(KWH, YEAR.to_period()),
        pd.Series(KWH, YEAR).sample(frac=1, random_state=0),
        pd.Series(KWH, stamps("2023-01-01", tz=ZONE)),
        pd.Series(KWH, on_the_wall("2023-01-01")),
        pd.Series(KWH, on_the_wall("2023-01-01"))[::-1],
        pd.Series(KWH, on_the_wall("2023-01-01", "Europe/Dublin")),
        pd.Series(KWH, on_the_wall("2023-01-01 01:00", "Australia/Sydney")),
        pd.Series(KWH, on_the_wall("2023-01-01 01:00", "Pacific/Auckland")),
        pd.Series(KWH, stamps("2024-01-01", 8784).delete(slice(59 * 24, 60 * 24))),
        pd.DataFrame({"load_kwh": KWH}, YEAR),
    ],
)
def test_a_year_of_hours_comes_back_bit_for_bit(data):
    """Each of these is the same 8,760 hours from 1 January 00:00 in standard time."""
    np.testing.assert_array_equal(hourly(data), KWH)


@pytest.mark.parametrize("an_hour", [1, 2, 4, 12])
@pytest.mark.parametrize("hours", [8760, 8784])
def test_undated_intervals_are_summed_by_hour_without_29_february(hours, an_hour):
    """The reference is numpy's sum over each hour; 29 February is the 60th day."""
    values = np.random.default_rng(2).uniform(0, 1, hours * an_hour)
    expected = np.delete(values.reshape(hours, -1).sum(axis=1), np.arange(hours - 8760) + 59 * 24)
    np.testing.assert_allclose(hourly(values), expected, atol=1e-8)


@pytest.mark.parametrize(
    ("data", "kept"),
    [
        (pd.Series(KWH, YEAR)["2023-06-01":"2023-08-31"], slice(151 * 24, 243 * 24)),
        # 12 March 2023 is the day on which American clocks went forward.
        (pd.Series(KWH, YEAR).mask(YEAR == "2023-03-12 02:00"), slice(2000, None)),
        (pd.Series(KWH, YEAR).drop(pd.Timestamp("2023-03-12 15:00")), slice(2000, None)),
        (pd.Series(KWH, YEAR).drop(pd.Timestamp("2023-03-19 02:00")), slice(2000, None)),
        (pd.Series(KWH, stamps("2023-01-01", tz="America/New_York"))[4000:5000], slice(4000, 5000)),
    ],
)
def test_gaps_and_summer_dates_do_not_move_standard_time(data, kept):
    """The values that were given must stay in their own hours."""
    np.testing.assert_array_equal(hourly(data)[kept], KWH[kept])


def test_every_way_of_marking_a_gap_is_nan():
    """The reference is the same array with NaN."""
    is_gap = np.arange(8760) == 100
    with_nan = np.where(is_gap, np.nan, KWH)
    for data in (
        np.where(is_gap, None, KWH).tolist(),
        np.where(is_gap, -np.nan, KWH),
        np.ma.array(KWH, mask=is_gap),
        pd.Series(with_nan, dtype="Float64"),
        pd.Series(np.where(is_gap, pd.NA, KWH)),
    ):
        assert loaded(data) == loaded(with_nan) != loaded(KWH)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (KWH[:100], "length of 100 is not a year"),
        ([], "it is empty"),
        (pd.DataFrame(index=YEAR), "it is empty"),
        (np.array(1.0), "0 dimensions"),
        (np.ones((365, 24, 1)), "3 dimensions"),
        (KWH.reshape(365, 24), "24 columns"),
        (pd.Series(KWH, YEAR).reset_index(), "2 columns"),
        ([[1, 2], [3]], r"position 0 .*\(list\)"),
        ([pd.Series(KWH, YEAR)], "pandas.concat"),
        (KWH.astype(str), r"\(str\), not a real number"),
        ([*KWH[1:], "1.5"], r"position 8,759 is '1.5' \(str\)"),
        (pd.Series(["a"] * 8760), r"'a' \(str\)"),
        (KWH > 1, r"\(bool\)"),
        ([True, *KWH[1:]], r"\(bool\)"),
        (KWH + 1j, "not a real number"),
        (YEAR, "not a real number"),
        (np.arange(8760).astype("timedelta64[h]"), "not a real number"),
        (np.r_[KWH[1:], -np.inf], "position 8,759 is -inf"),
        (1e308 * KWH, "too large"),
        ([10**400] * 8760, "does not fit"),
        (np.nan * KWH, "every value is missing"),
        (1e6 * KWH, "no one site reaches. Give kWh per interval"),
        (pd.Series(KWH, YEAR.astype(str)), "not a DatetimeIndex"),
        (pd.Series(KWH, [YEAR.month, YEAR.day]), "not a DatetimeIndex"),
        (pd.Series(KWH, YEAR.where(YEAR.month > 1)), "NaT"),
        (pd.Series(KWH, stamps("1900-01-01")), "outside the years"),
        (pd.Series(KWH, YEAR)[:48], "covers 2.0 days"),
        (pd.Series(KWH, YEAR)[:1], "covers 0.0 days"),
        (pd.Series(KWH, YEAR).resample("ME").sum(), "ends of months"),
        (pd.Series(KWH, YEAR).iloc[[*range(8760), 2]], "repeats a time at 2023-01-01 02:00"),
        (pd.concat([pd.Series(KWH, YEAR)] * 2), "repeats a time"),
        (pd.concat([pd.Series(KWH, YEAR.tz_localize("UTC"))] * 2), "repeats a time"),
    ],
)
def test_unusable_data_is_refused_with_the_key_and_the_cause(data, words):
    """Each input has the one fault that its words name."""
    with pytest.raises(InputError, match=f"^load.file: Cannot use .*{words}"):
        loaded(data)


@pytest.mark.parametrize(
    ("key", "data", "words"),
    [
        ("market.file", USES["days"], "more than three hours apart"),
        ("fleet.file", np.array([KWH, KWH]), "seem to be swapped"),
        ("tariff.file", KWH, "must be a file"),
        ("site.weather", pd.Series(KWH), "or a file"),
    ],
)
def test_other_keys_refuse_what_they_cannot_use(key, data, words):
    """Prices must be hourly, a home is a column, and tariffs and weather are not one series."""
    with pytest.raises(InputError, match=f"^{key}.*{words}"):
        BASE.with_values({key: data})


def test_an_empty_home_is_left_out_of_a_fleet_with_a_warning():
    """By hand: two of the three columns have readings."""
    file = BASE.with_values({"fleet.file": np.c_[KWH, np.nan * KWH, KWH]}).fleet.file
    assert len(file.content.channels) == 2
    assert file.warnings == ("Columns left out, as they have no readings: 1.",)


def test_reversed_signs_are_noted_without_suggesting_a_file_option():
    """Readings that are all negative are the same use with the other sign."""
    np.testing.assert_array_equal(hourly(-KWH), KWH)
    (warning,) = loaded(-KWH).load.file.warnings
    assert warning.endswith("'export' is assumed.")


@pytest.mark.parametrize("key", ["load.file", "market.file"])
def test_the_values_are_copied(key):
    """The reference is the array as it was, which must also stay writable."""
    values = KWH / 7
    ((channel,),) = BASE.with_values({key: values})[key].content.channels.values()
    values[:] = 0
    np.testing.assert_array_equal(channel.values, KWH / 7)


def test_equal_data_share_cached_results():
    """A second run on equal data should compute no stage again."""
    payback(loaded(pd.Series(KWH, YEAR)))
    before = computations()
    payback(loaded(pd.DataFrame({"other name": KWH.tolist()}, YEAR.as_unit("ms"))))
    assert computations() == before


def test_different_values_or_times_give_different_scenarios():
    """Each differs from the others in one digit, in its dates or in its zone."""
    different = [
        KWH,
        np.r_[np.nextafter(KWH[0], 9), KWH[1:]],
        pd.Series(KWH, stamps("2018-01-01")),  # the year that stands in for undated values
        pd.Series(KWH, YEAR),
        pd.Series(KWH, YEAR.shift(1)),
        pd.Series(KWH, YEAR.tz_localize("UTC")),
        pd.Series(KWH, YEAR.tz_localize("UTC").tz_convert(ZONE)),
    ]
    assert len({loaded(data) for data in different}) == len(different)


def test_saved_scenarios_and_links_treat_the_data_as_an_upload():
    """The reference is an uploaded file, which has no path either."""
    content = USES["standard time"].rename("kWh").to_csv().encode()
    upload, scenario = loaded(read_file(InputFile.from_bytes("use.csv", content))), loaded(KWH)
    assert (to_toml(scenario), to_query(scenario)) == (to_toml(upload), to_query(upload))
    assert "Upload it again" in from_query(to_query(scenario))[1][0]


def test_a_sweep_can_hold_the_data_or_vary_it():
    """The references are single runs and the arrays' sums. Workers get a pickled scenario."""
    scenario = loaded(pd.Series(KWH, YEAR))
    table = sweep("payback", pickle.loads(pickle.dumps(scenario)), {"pv.kw": [2, 4]}, workers=1)
    expected = [payback(scenario.with_values({"pv.kw": kw})).npv for kw in (2, 4)]
    assert table["npv"].tolist() == expected
    table = sweep("payback", BASE, {"load.file": [KWH, pd.Series(2 * KWH, YEAR)]}, workers=1)
    assert table["use_kwh"].tolist() == pytest.approx([KWH.sum(), 2 * KWH.sum()])


def test_modelled_use_keeps_the_calendar_and_draws_no_warnings():
    """A constant 0.5 kW is 4,380 kWh a year, and would be queried if a user gave it."""
    flat = np.full(8760, 0.5)
    home = home_of(loaded(modelled_use(flat)))
    assert (home.baseline.loads[0].kwh.sum(), home.baseline.loads[0].notes) == (4380, ())
    assert home.calendar == home_of(BASE).calendar
    assert loaded(flat).load.file.warnings
