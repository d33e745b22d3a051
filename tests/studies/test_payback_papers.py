"""References: La Monaca and Ryan (2016), Hoshen (2023), and PySAM Cashloan."""

import numpy as np
import pytest

from solar_core import payback
from solar_core.home.household import household_of
from solar_core.studies.payback import published
from tests.support import sam
from tests.support.homes import scenario


def test_irish_net_metering():
    rows = [row for row in published.irish_table() if row.tariff == "lamonaca-net-metering"]
    assert len(rows) == 9
    for row in rows:
        assert row.npv == pytest.approx(row.published_npv, abs=15)
        assert row.irr == pytest.approx(row.published_irr, abs=0.0001)
        assert row.payback_year == row.published_payback_year


def test_the_other_irish_schemes_rank_alike_but_lie_lower():
    """The stand-in load uses less solar power at home than the paper's."""
    ours, theirs = np.array([(row.npv, row.published_npv) for row in published.irish_table()]).T
    assert (ours <= theirs + 15).all()
    assert np.corrcoef(ours, theirs)[0, 1] > 0.99


def test_the_all_in_price_flatters_payback_by_years():
    """The paper's Figure 6 finds 3 to 4 years."""
    for real, flattered in published.irish_sweep("tariff.one_part", (False, True)).values():
        assert 2 < real.payback_years - flattered.payback_years < 5


def test_nevadas_standard_plan():
    rows = [row for row in published.nevada_table(5) if row.tariff == "hoshen-standard"]
    assert len(rows) == 18
    assert [r.breakeven_years for r in rows] == pytest.approx(
        [r.published_breakeven_years for r in rows], abs=0.7
    )
    bills = [published.nevada(direction, {}).bill_with for direction in ("east", "south", "west")]
    assert bills == pytest.approx([295, 194, 314], abs=6)


@pytest.mark.parametrize("growth", [0.03, 0.07, 0.13])
def test_nevadas_rankings(growth):
    years = {
        (row.direction, row.tariff.removeprefix("hoshen-"), row.clock): row.breakeven_years
        for table in (5, 6, 8)
        for row in published.nevada_table(table)
        if row.rate_escalation == growth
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
