"""A tariff file beside the catalogue's export rule. Reference: the utility's own scenario."""

import pytest

from solar_core import load_preset, payback, scenario_for
from solar_core.home import home_of
from solar_core.tariffs.edits import EXPORT_RULE_FIELDS
from tests.support.homes import urdb_file


@pytest.mark.parametrize(
    ("code", "rule", "metering"),
    [
        ("94541", "Net Metering", "net_metering_kwh"),
        ("30303", "Buy All Sell All", "buy_all_sell_all"),
    ],
)
def test_the_file_gives_the_prices_and_the_catalogue_the_rule(code, rule, metering):
    start = scenario_for(code)
    filed = start.with_values({"tariff.file": urdb_file(rule)})
    known, found = home_of(start).proposal.tariff, home_of(filed).proposal.tariff
    assert {period.price for period in found.periods} == {0.31}
    for name in EXPORT_RULE_FIELDS:
        assert getattr(found, name) == getattr(known, name), name
    assert any("The export rule stays the utility's" in note for note in payback(filed).notes)
    for choice in ({"tariff.file_rule": True}, {"tariff.metering": metering}):
        assert home_of(filed.with_values(choice)).proposal.tariff.metering == metering


def test_where_no_utility_is_known_the_files_rule_holds():
    filed = load_preset("plain").with_values({"tariff.file": urdb_file("Net Metering")})
    assert home_of(filed).proposal.tariff.banks_kwh
