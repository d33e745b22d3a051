"""What is in force for a key that is not set, and where it came from."""

import re

import pytest

from solar_core import load_preset
from solar_core.present import effective_value
from solar_core.scenario import KEYS, presets
from tests.support.homes import scenario

EVENING_PEAK = [{"price": 0.31}, {"name": "Peak", "hours": "16-21", "price": 0.58}]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("tariff.rate", 0.133),
        ("tariff.fixed_monthly", 16.02),
        ("rule_b.fixed_monthly", 16.02),
        ("tariff.tax_rate", 0.135),
        ("tariff.export_rate", 0.06635),
        ("site.time_zone", "Europe/Dublin"),
        ("cost.total", 5231),  # 3,000 W at 1.7438
        ("load.monthly_bill", 85),  # (5,300 x 0.133 + 192.25) x 1.135 / 12 = 84.86
    ],
)
def test_one_value_is_given_as_a_value(key, value):
    """From the data files of the Dublin preset and its tariff."""
    found = effective_value(scenario("lamonaca-dublin", tariff__id="lamonaca-fixed-fit"), key)
    assert (found.value, found.words) == (value, "")


@pytest.mark.parametrize(
    ("values", "key", "said"),
    [
        ({"tariff.periods": EVENING_PEAK}, "tariff.rate", "31 to 58¢ by hour"),
        ({"tariff.periods": EVENING_PEAK}, "tariff.peak_ratio", "Up to 1.9 times"),  # 58 / 31
        (
            {"tariff.id": "lamonaca-declining-fit"},
            "tariff.export_rate",
            "13¢ at first, then by year",
        ),
        ({"tariff.id": "lamonaca-net-metering"}, "tariff.export_rate", "13.3¢, tied to retail"),
        ({"tariff.metering": "net_metering_kwh"}, "tariff.export_rate", "Retail: kWh are banked"),
        ({}, "tariff.export_limit_kw", "No limit"),
        ({}, "tariff.solar_fee_monthly", "No charge"),
        ({}, "battery.kwh", "No battery"),
        ({"pv.kw": 0}, "cost.total", "No panels"),
    ],
)
def test_what_is_not_one_value_is_said_in_words(values, key, said):
    """The Irish tariffs' prices are from their data file."""
    found = effective_value(load_preset("plain").with_values(values), key)
    assert (found.value, found.words) == (None, said)


def test_hourly_export_prices_are_averaged_over_solar_output():
    """The sun is down in the dear hours, which would make the plain mean 12¢."""
    windows = [{"price": 0.04}, {"hours": "0-4", "price": 0.52}]
    home = scenario(tariff__metering="net_billing", tariff__export_windows=windows)
    assert effective_value(home, "tariff.export_rate").words == "Hourly, 4¢ on average"


def test_every_key_of_every_named_place_and_study_has_a_value_or_plain_words():
    for preset in (each.id for each in presets().values() if each.group in ("place", "study")):
        for name in KEYS:
            found = effective_value(load_preset(preset), name)
            assert found.value is not None or found.words, (preset, name)
            assert found.origin, (preset, name)
            assert not re.search(r"'s own|None|^As in the tariff", found.words), (preset, name)


def test_an_origin_names_the_source_or_the_user():
    home = scenario("lamonaca-dublin", pv__kw=4)
    assert (
        "La Monaca and Ryan (2016), Tables 3 and 5" in effective_value(home, "tariff.rate").origin
    )
    assert effective_value(home, "tariff.true_up_month").origin.startswith("Assumption")
    assert effective_value(home, "pv.tilt").origin == presets()[home.preset].source_of("pv.tilt")
    assert effective_value(home, "pv.kw").origin == "Set by you."
    assert "December 2026" in effective_value(load_preset("sdge-2026"), "tariff.metering").origin


def test_a_rule_that_an_export_price_ended_is_not_credited_to_the_tariff():
    banked = load_preset("los-angeles-2026")
    assert effective_value(banked, "tariff.metering").value == "net_metering_kwh"
    found = effective_value(banked.with_values({"tariff.export_rate": 0.05}), "tariff.metering")
    assert (found.value, found.words) == (None, "Net billing, as an export price is set")
    assert found.origin == "Follows from your other tariff inputs."
