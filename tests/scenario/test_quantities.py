"""Values as people type them. Expected values are worked by hand."""

import pytest

from solar_core import InputError, load_preset
from solar_core.scenario import from_query


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("finance.discount_rate", "5%", 0.05),
        ("finance.discount_rate", "6,5 %", 0.065),
        ("finance.rate_escalation", "-1.5% a year", -0.015),
        ("cost.total", "$18,000", 18000),
        ("cost.total", "18,000", 18000),
        ("cost.total", "18.000,50 €", 18000.5),
        ("cost.total", "18\u202f000", 18000),
        ("cost.total", "$18k", 18000),
        ("cost.total", "18.000", 18),
        ("cost.per_watt", "$2.85/W", 2.85),
        ("cost.per_watt", "2850 per kW", 2.85),
        ("battery.price_per_kwh", "$1,150/kWh", 1150),
        ("load.monthly_bill", "$210 a month", 210),
        ("load.annual_kwh", "10,500 kWh/yr", 10500),
        ("load.annual_kwh", "9.5 MWh", 9500),
        ("load.floor_area_m2", "1,000 sq ft", 92.90304),
        ("load.monthly_kwh", "1,200\t" * 11 + "850,5", (1200,) * 11 + (850.5,)),
        ("pv.kw", "6,5", 6.5),
        ("pv.kW", "12 kW", 12),
        (" PV.KW", "7,200 W", 7.2),
        ("pv.tilt", "30°", 30),
        ("finance.years", "20 years", 20),
        ("tariff.export_rate", "8¢", 0.08),
        ("tariff.export_rate", "7.5 c/kWh", 0.075),
        ("tariff.export_rate", "$0.08/kWh", 0.08),
        ("tariff.export_rate", "0,125", 0.125),
        ("tariff.metering", "Net_Billing", "net_billing"),
        ("site.zip", "2134", "02134"),
        ("site.zip", "02134-1001", "02134"),
        ("site.zip", "021341001", "02134"),
    ],
)
def test_in_the_library_and_in_a_link(key, text, value):
    assert load_preset().with_values({key: text})[key] == value
    linked, problems = from_query({key: text})
    assert (linked[key], problems) == (value, [])


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("pv.kw", "1,234", "could be 1234 or 1.234"),
        ("cost.total", "€18.000", "could be 18000 or 18"),
        ("pv.kw", "12 kWh", "it is in kW, not in 'kwh'"),
        ("pv.kw", "5%", "it is in kW, not in '%'"),
        ("pv.kw", "$5", "an amount of money"),
        ("load.annual_kwh", "900 kWh/month", "not a monthly amount"),
        ("finance.discount_rate", "5", r"0.05 is 5%"),
        ("cost.total", "1,23,4", "must be a number"),
        ("site.zip", "213", "five digits"),
    ],
)
def test_what_is_ambiguous_names_its_cause(key, text, reason):
    with pytest.raises(InputError, match=reason):
        load_preset().with_values({key: text})


def test_on_the_command_line(sunledger):
    typed = ("--set", "pv.kW=6,5 kW", "--set", "cost.total=$18,000", "--zip", "2134")
    plain = ("--set", "pv.kw=6.5", "--set", "cost.total=18000", "--zip", "02134")
    assert sunledger("payback", *typed) == (0, sunledger("payback", *plain)[1], "")
