"""The library's tables. Reference: `payback`, and hand calculations on a block of solar output."""

import numpy as np
import pandas as pd
import pytest

from solar_core import InputError, cash_flows, hourly_flows, load_preset, monthly_bills, payback
from tests.support.homes import BLOCK_SOLAR, block_home
from tests.support.whole_homes import random_scenario


@pytest.mark.parametrize("seed", range(8))
def test_the_tables_add_up_to_paybacks_figures(seed):
    scenario = random_scenario(seed)
    result, hours = payback(scenario), hourly_flows(scenario)
    totals = hours.sum()[["load_kwh", "solar_kwh", "import_kwh", "export_kwh"]].tolist()
    assert totals == pytest.approx(
        [result.use_kwh, result.generation_kwh, result.import_kwh, result.export_kwh]
    )
    supplied = hours.solar_kwh + hours.battery_kwh + hours.import_kwh - hours.export_kwh
    assert supplied.to_numpy() == pytest.approx(hours.load_kwh.to_numpy())

    bills, cash = monthly_bills(scenario), cash_flows(scenario)
    assert (bills.bill_without.sum(), bills.bill_with.sum()) == pytest.approx(
        (result.bill_without, result.bill_with)
    )
    assert bills.filter(regex="(?<!^bill)_with$").sum(axis=1).tolist() == pytest.approx(
        bills.bill_with.tolist()
    )
    assert monthly_bills(scenario, year=7).savings.sum() == pytest.approx(cash.bill_savings[7])
    assert cash.loc[:, "purchase":"replacements"].sum(axis=1).tolist() == pytest.approx(
        cash.net.tolist()
    )
    assert (cash.discounted.sum(), cash.cumulative.iloc[-1]) == pytest.approx(
        (result.npv, result.lifetime_gain)
    )


def test_hours_by_hand():
    """At noon in January the block makes 2 kWh against a load of 1. A year on, it makes 1% less."""
    home = block_home(pv__degradation=0.01)
    first, second = hourly_flows(home), hourly_flows(home, year=2)
    assert first.iloc[12].tolist() == pytest.approx([1, 2, 0, 0, 1])
    assert (first.index[12].day_of_year, first.index[12].hour, first.index[0].day_name()) == (
        1,
        12,
        "Monday",
    )
    assert second.solar_kwh.to_numpy() == pytest.approx(0.99 * BLOCK_SOLAR)


def test_a_dated_series_comes_back_on_its_own_dates():
    hours = pd.date_range("2022-07-01", periods=8760, freq="h", unit="ns")
    use = pd.Series(np.random.default_rng(0).uniform(0.3, 1.0, 8760) + (hours.hour > 16), hours)
    found = hourly_flows(load_preset().with_values({"load.file": use})).load_kwh
    pd.testing.assert_series_equal(found, use, check_names=False, check_freq=False)


def test_changing_a_table_changes_no_later_result():
    home = block_home()
    for table in (hourly_flows, monthly_bills, cash_flows):
        first = table(home)
        kept = first.copy()
        first.iloc[:, :] = 0.0
        pd.testing.assert_frame_equal(table(home), kept)


@pytest.mark.parametrize("year", [0, 26, 1.5, "1", True])
def test_a_year_outside_the_life_is_refused(year):
    with pytest.raises(InputError, match="year must be a whole number from 1 to 25"):
        monthly_bills(block_home(), year)
