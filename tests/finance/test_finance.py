"""Expected values are worked by hand, unless a test names another source."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from solar_core.finance.cashflow import cash_flow
from solar_core.finance.lcoe import levelised_cost
from solar_core.finance.loans import annuity_payment, loan_schedule
from solar_core.finance.metrics import internal_rates, payback_years
from solar_core.finance.purchase import cost_breakpoints_kw, grant, solar_price
from solar_core.finance.terms import Cost, GrantBand, Incentive, Loan
from solar_core.home.inputs.resolve import money_terms
from tests.support.homes import scenario

SEAI = (GrantBand(up_to_kw=2, per_kw=700), GrantBand(up_to_kw=4, per_kw=200))


@pytest.mark.parametrize(
    ("flows", "irr"),
    [
        ([-100, 110], 0.10),
        ([-100, 0, 81], -0.10),
        ([-50, -100, 600, 300, -100], 1.8544),  # the other root, -76.9%, is no return
        ([-100, -10], None),
        ([0, 0], None),
        ([100, -110], None),  # borrowing
    ],
)
def test_irr(flows, irr):
    assert internal_rates(np.array(flows, float)).irr == (irr and pytest.approx(irr, abs=1e-4))


def test_several_rates_are_all_found():
    assert internal_rates(np.array([-100.0, 230, -132])).roots == pytest.approx([0.1, 0.2])


@given(st.lists(st.floats(1, 50), min_size=3, max_size=40))
def test_the_irr_makes_the_value_zero(gains):
    flows = np.array([-100, *gains])
    irr = internal_rates(flows).irr
    assert flows @ (1 + irr) ** -np.arange(flows.size) == pytest.approx(0, abs=1e-5)


def test_payback_is_the_last_crossing():
    flows = np.r_[-100, np.full(36, 10.0)]
    assert payback_years(flows) == pytest.approx(10 / 12)
    flows[12] -= 45  # 20 ahead becomes 25 behind
    assert payback_years(flows) == pytest.approx(14.5 / 12)
    assert payback_years(flows[:14]) == np.inf


def test_loan_payments():
    assert 10_000 * annuity_payment(0.075 / 12, 300) == pytest.approx(73.90, abs=0.005)
    assert annuity_payment(0, 4) == 0.25


@given(
    st.floats(0, 0.3),
    st.integers(1, 40),
    st.sampled_from(["monthly", "yearly"]),
    st.none() | st.integers(1, 40),
)
def test_a_loan_is_worth_its_principal_at_its_own_rate(rate, years, payments, payoff):
    paid, balance = loan_schedule(Loan(1.0, rate, years, payments, payoff), 300)
    every = 1 if payments == "monthly" else 12
    assert paid @ (1 + rate * every / 12) ** -(np.arange(301) / every) == pytest.approx(1)
    assert (balance[0], balance[-1]) == (pytest.approx(1), 0)


@pytest.mark.parametrize(
    ("incentive", "expected"),
    [
        (Incentive(grant_bands=SEAI), [700, 1600, 1800]),
        (Incentive(grant_share=0.1, grant_per_kw=50), [250, 750, 1500]),
        (Incentive(grant_share=0.5, grant_cap=2500), [1000, 2500, 2500]),
        (Incentive(grant_per_kw=9000), [2000, 6000, 12000]),
    ],
)
def test_grants(incentive, expected):
    kw = np.array([1.0, 3, 6])
    assert grant(incentive, 2000 * kw, kw) == pytest.approx(expected)


@given(st.floats(0, 1), st.floats(0, 3000), st.floats(0, 8000))
def test_the_grant_is_straight_between_its_bends(share, fixed, cap):
    cost, incentive = Cost(per_watt=0.5, fixed=fixed), Incentive(0, share, 0, SEAI, cap)
    bends, sizes = cost_breakpoints_kw(cost, incentive, 10), np.linspace(0.01, 10, 200)
    at_bends, exact = (grant(incentive, solar_price(cost, kw), kw) for kw in (bends, sizes))
    assert np.interp(sizes, bends, at_bends) == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("third_party", [False, True])
def test_selling_at_the_lcoe_breaks_even(third_party):
    terms = money_terms(
        scenario("california-2026", cost__fixed=900, incentive__grant_share=0.1), third_party
    )
    kwh_per_kw = np.outer(0.99 ** np.arange(25), np.full(12, 130))
    price = levelised_cost(terms, 4, kwh_per_kw).total
    assert cash_flow(terms, 4, price * 4 * kwh_per_kw, 4 * kwh_per_kw).npv == pytest.approx(
        0, abs=1e-6
    )


def test_the_tax_factor_follows_equation_6():
    terms = money_terms(scenario("comello-los-angeles-mid"), third_party=True)
    macrs = np.array([0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576]) @ 1.075 ** -np.arange(1, 7)
    written_off = 0.5 / 1.075 + 0.5 * macrs
    by_hand = (1 - 1.25 * 0.3 - 0.438 * 1.25 * 0.85 * written_off) / (1 - 0.438)
    assert levelised_cost(terms, 1, np.full((30, 12), 135)).tax_factor == pytest.approx(by_hand)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("periods_a_year", [1, 12])
def test_rates_are_the_roots_that_scipy_finds(periods_a_year, seed):
    random = np.random.default_rng(seed)
    flows = np.r_[-random.uniform(1, 60), random.normal(1, 3, 25 * periods_a_year)]
    roots = internal_rates(flows, periods_a_year).roots

    def value(rate):
        return flows @ (1 + rate / periods_a_year) ** -np.arange(flows.size)

    expected = [brentq(value, rate - 1e-6, rate + 1e-6, xtol=1e-14) for rate in roots]
    assert roots == pytest.approx(expected, abs=1e-10)
    assert len(roots) % 2 == ((value(-0.999) > 0) != (value(98) > 0))


def test_one_payback_is_the_same_alone_and_among_many():
    nets = np.random.default_rng(0).normal(0.1, 1, (200, 40)).round()
    assert payback_years(nets).tolist() == [float(payback_years(net)) for net in nets]


@pytest.mark.parametrize("method", ["cash", "loan"])
def test_one_cash_flow_is_the_same_alone_and_among_many(method):
    values = {"finance__method": method, "incentive__state_credit": 0.2, "cost__fixed": 900}
    terms, sizes = money_terms(scenario("california-2026", **values)), np.array([0, 2.5, 7])
    savings = np.random.default_rng(0).uniform(0, 200, (3, 25, 12))
    alone = [cash_flow(terms, kw, each, each).net for kw, each in zip(sizes, savings, strict=True)]
    np.testing.assert_allclose(cash_flow(terms, sizes, savings, savings).net, alone, atol=1e-9)
