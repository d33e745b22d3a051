"""References: La Monaca and Ryan (2016), Hoshen (2023), and PySAM Cashloan."""

import numpy as np
import pytest

from solar_core import payback
from solar_core.home.inputs.household import household_of
from solar_core.studies.payback import hoshen, lamonaca
from solar_core.studies.payback.implied_load import load_with_imports
from tests.support import sam
from tests.support.homes import scenario


def test_irish_net_metering():
    rows = [row for row in lamonaca.irish_table() if row.tariff == "lamonaca-net-metering"]
    assert len(rows) == 9
    for row in rows:
        assert row.npv == pytest.approx(row.published_npv, abs=15)
        assert row.irr == pytest.approx(row.published_irr, abs=0.0001)
        assert row.payback_year == row.published_payback_year


def test_the_other_irish_schemes_rank_alike_but_lie_lower():
    """The stand-in load uses less solar power at home than the paper's."""
    ours, theirs = np.array([(row.npv, row.published_npv) for row in lamonaca.irish_table()]).T
    assert (ours <= theirs + 15).all()
    assert np.corrcoef(ours, theirs)[0, 1] > 0.99


def test_the_printed_self_consumption_closes_the_irish_gap():
    """Table 4's shares go in; Table 7's 36 cells come out."""
    rows = lamonaca.irish_table(at_printed_share=True)
    assert len(rows) == 36
    shares = [round(100 * row.self_consumption) for row in rows]
    assert shares == 4 * [46, 67, 84, 33, 51, 68, 26, 41, 56]
    for row in rows:
        assert row.npv == pytest.approx(row.published_npv, abs=55)
        assert row.irr == pytest.approx(row.published_irr, abs=0.0005)
        assert row.payback_year == row.published_payback_year


def test_a_reshaped_load_keeps_its_yearly_use():
    """Table 4: of 5,300 kWh, a home with 3 kW buys 3,564."""
    home = scenario("lamonaca-dublin")
    result = payback(home.with_values({"load.file": load_with_imports(home, 3564)}))
    assert (result.use_kwh, result.import_kwh) == pytest.approx((5300, 3564), abs=0.01)


def test_the_all_in_price_flatters_payback_by_years():
    """The paper's Figure 6 finds 3 to 4 years."""
    for real, flattered in lamonaca.irish_sweep("tariff.one_part", (False, True)).values():
        assert 2 < real.payback_years - flattered.payback_years < 5


@pytest.mark.parametrize(
    ("table", "tariff", "count", "within_years"),
    [(5, "hoshen-standard", 18, 0.25), (5, "hoshen-tou", 18, 0.85), (8, "hoshen-tou", 54, 1.05)],
)
def test_nevadas_breakevens(table, tariff, count, within_years):
    rows = [row for row in hoshen.nevada_table(table) if row.tariff == tariff]
    assert len(rows) == count
    assert [r.breakeven_years for r in rows] == pytest.approx(
        [r.published_breakeven_years for r in rows], abs=within_years
    )


def test_table_6_needs_dearer_winters_than_table_7_prints():
    rows = [row for row in hoshen.nevada_table(6) if row.tariff == "hoshen-sjce"]
    assert len(rows) == 2 * 18
    for row in rows:
        late_years = row.breakeven_years - row.published_breakeven_years
        assert abs(late_years) < 1.2 if row.summer_prices_all_year else late_years > 2


def test_nevadas_standard_bills():
    """The text's figures for Figure 2. Monthly netting makes them blind to the hour of use."""
    rows = [row for row in hoshen.nevada_bills() if row.tariff == "hoshen-standard"]
    assert [r.bill for r in rows] == pytest.approx([295, 194, 314, 223, 113, 244], abs=6)
    assert [r.bill_at_implied_peak_use for r in rows] == pytest.approx([r.bill for r in rows])


def test_one_time_of_use_bill_gives_the_others():
    """The text's figures for Figures 2 and 4."""
    rows = [row for row in hoshen.nevada_bills() if row.tariff == "hoshen-tou"]
    assert [row.sets_the_peak_use for row in rows].count(True) == 1
    for row in rows:
        within = 0.5 if row.sets_the_peak_use else 32 if row.clock == "standard" else 7
        assert row.bill_at_implied_peak_use == pytest.approx(row.published_bill, abs=within)
        assert row.bill < row.published_bill - 55


@pytest.mark.parametrize("growth", [0.03, 0.07, 0.13])
def test_nevadas_rankings(growth):
    years = {
        (row.direction, row.tariff.removeprefix("hoshen-"), row.clock): row.breakeven_years
        for table in (5, 6, 8)
        for row in hoshen.nevada_table(table)
        if row.rate_escalation == growth
        and row.summer_prices_all_year == (row.tariff == "hoshen-sjce")
    }

    def ranked(plan):
        return sorted(
            ("east", "south", "west"), key=lambda direction: years[direction, plan, "local"]
        )

    assert ranked("standard") == ["south", "east", "west"]
    assert ranked("tou") == ranked("sjce") == ["south", "west", "east"]
    assert years["west", "tou", "local"] < years["west", "standard", "local"]
    for direction in ("east", "south", "west"):
        assert years[direction, "tou", "standard"] > years[direction, "tou", "local"] + 0.3
        assert years[direction, "tou", "daylight"] == pytest.approx(
            years[direction, "tou", "local"], abs=0.2
        )


@pytest.mark.parametrize("seed", range(10))
def test_npv_agrees_with_cashloan(seed):
    random = np.random.default_rng(seed)
    growth, ageing, discount, interest = random.uniform(
        [0, 0, 0.02, 0.01], [0.05, 0.01, 0.08, 0.09]
    )
    credit, borrowed, metering = (
        random.choice([0, 0.3]),
        random.choice([0, 0.5, 1]),
        sam.METERING_OPTIONS[seed % 5],
    )
    chosen = scenario(
        cost__per_watt=2,
        cost__upkeep_per_kw=20,
        pv__degradation=ageing,
        tariff__rate=0.3,
        tariff__export_rate=0.08,
        tariff__metering=metering,
        finance__rate_escalation=growth,
        finance__export_escalation=growth,
        finance__discount_rate=discount,
        finance__method="loan",
        loan__share=borrowed,
        loan__rate=interest,
        loan__payments="yearly",
        incentive__tax_credit=credit,
    )
    home = household_of(chosen)
    rates = {"ur_metering_option": seed % 5, "ur_ec_tou_mat": [[1, 1, sam.NO_LIMIT, 0, 0.3, 0.08]]}
    bills = sam.utility_rate_model(
        rates, home.load.kwh, 5 * home.solar_per_kw.kwh, 25, growth, ageing
    )
    finance = {
        "real_discount_rate": 100 * discount,
        "debt_fraction": 100 * borrowed,
        "loan_rate": 100 * interest,
        "loan_term": 20,
        "om_capacity": [20],
        "itc_fed_amount": [10_000 * credit],
    }
    loan = sam.cash_loan_model(bills, 5, 10_000, finance)
    bills.execute()
    loan.execute()
    assert payback(chosen).npv == pytest.approx(loan.Outputs.npv, rel=0.01)
