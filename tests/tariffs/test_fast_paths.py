"""Reference: the meter read hour by hour, and a credit bank in a plain loop written here."""

import numpy as np
import pytest

from solar_core.profiles.clock import DAYS_IN_MONTH, HOURS, MONTH_OF_HOUR, Calendar
from solar_core.tariffs.bill import Charges, Escalation, settle
from solar_core.tariffs.meter import Meter, read_meter
from solar_core.tariffs.model import ExportPrice, Period, Tariff
from solar_core.tariffs.size_meter import SizeMeter, can_read_by_size
from tests.support.random_tariffs import random_home, random_tariff
from tests.support.sam import METERING_OPTIONS


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("metering", METERING_OPTIONS)
def test_running_totals_give_the_readings_of_every_size(metering, seed):
    random = np.random.default_rng(seed)
    load, solar = random_home(random)
    load[random.uniform(size=HOURS) < 0.05] = 0
    solar[random.integers(12) == MONTH_OF_HOUR] = 0  # a polar night
    tariff, _ = random_tariff(random, metering, tiers="metering" in metering, extras=False)
    meter = Meter.of(tariff, Calendar())
    kw = np.outer([0, *random.uniform(0, 8, 3), 100], [1, 0.9, 0.8])

    fast, plain = (
        SizeMeter.of(meter, load, solar).read(kw),
        read_meter(meter, load, kw[..., None] * solar),
    )
    for name in ("use_kwh", "supply_kwh", "import_kwh", "above_tier_kwh", "net_surplus_kwh"):
        np.testing.assert_allclose(getattr(fast, name), getattr(plain, name), atol=1e-7)
    for shape in ((), (HOURS,), (3, 1), (3, HOURS)):
        price = np.broadcast_to(random.uniform(-0.1, 0.4, shape), (3, HOURS))
        expected = plain.credit_at(price.copy())
        np.testing.assert_allclose(fast.credit_at(price), expected, atol=1e-7)
        np.testing.assert_allclose(plain.credit_at(price), expected, atol=1e-7)


@pytest.mark.parametrize(
    "rule",
    [
        {"export_limit_kw": 2},
        {"export_cap_kwh": 900},
        {"demand": [{"price": 5}]},
        {
            "periods": [
                {"price": 0.2, "tiers": [{"above": 90, "price": 0.3}]},
                {"name": "Peak", "hours": "16-21", "price": 0.4},
            ]
        },
    ],
)
def test_rules_about_single_hours_are_left_to_the_plain_meter(rule):
    tariff, home = (
        Tariff(**{"periods": [Period(price=0.2)]} | rule),
        random_home(np.random.default_rng(0)),
    )
    assert not (can_read_by_size(tariff) and SizeMeter.of(Meter.of(tariff, Calendar()), *home))


def test_so_is_an_inverter_that_draws_power_at_night():
    load, solar = random_home(np.random.default_rng(0))
    meter = Meter.of(Tariff(periods=[Period(price=0.2)]), Calendar())
    assert SizeMeter.of(meter, load, solar - 0.001) is None


def bills_in_a_loop(tariff, energy, earned, debit, fixed, in_sequence):
    """Of one home, by (year, month)."""
    totals, balance = np.empty_like(energy), 0.0
    for year in range(len(energy)):
        balance *= in_sequence
        for _ in range(2 if tariff.unused_credit == "kept" and not in_sequence else 1):
            for month in (np.arange(12) + tariff.true_up_month) % 12:
                balance += earned[year, month] * (not tariff.credit_waits_a_month)
                used = min(balance, energy[year, month])
                balance += earned[year, month] * tariff.credit_waits_a_month - used
                least = tariff.minimum_monthly + tariff.minimum_daily * DAYS_IN_MONTH[month]
                due = energy[year, month] + fixed[year, month] - used
                totals[year, month] = max(due, least) if least else due
            totals[year, month] += max(tariff.minimum_yearly - totals[year].sum(), 0) * bool(
                tariff.minimum_yearly
            )
            balance -= debit[year, 0]
            totals[year, month] -= balance if tariff.unused_credit == "paid" else min(balance, 0)
            balance = max(balance, 0) * (tariff.unused_credit == "kept")
    return totals


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("unused_credit", ["paid", "lost", "kept"])
@pytest.mark.parametrize("in_sequence", [False, True])
def test_many_bills_settled_at_once_equal_each_in_a_loop(in_sequence, unused_credit, seed):
    random = np.random.default_rng(seed)
    minimums = ("minimum_monthly", 30), ("minimum_daily", 1), ("minimum_yearly", 500)
    tariff = Tariff(
        periods=[Period(price=0.2)],
        metering="net_billing_carryover",
        unused_credit=unused_credit,
        credit_usable_at_once=bool(seed % 2),
        true_up_month=int(random.integers(1, 13)),
        **{name: amount for name, amount in minimums if random.integers(2)},
    )
    energy, fixed = random.uniform(0, 100, (2, 6, 12)), random.uniform(0, 10, (2, 6, 12))
    earned = random.uniform(-10, 100, (2, 6, 12)) * random.uniform(0.3, 2, (2, 6, 1))
    debit, none, scales = random.uniform(0, 200, (2, 6, 1)), 0 * energy, np.array([0, 1, 1.7])
    charges = Charges(
        energy, none, none, fixed, earned, 0 * debit, debit, none, none, none, 0 * debit, none
    )

    totals = settle(charges, tariff, Escalation(export=scales[:, None, None]), in_sequence).total
    for at, home in np.ndindex(3, 2):
        credits = scales[at] * earned[home], scales[at] * debit[home]
        expected = bills_in_a_loop(tariff, energy[home], *credits, fixed[home], in_sequence)
        np.testing.assert_allclose(totals[at, home], expected, atol=1e-8)


@pytest.mark.parametrize("seed", range(30))
def test_the_lines_add_up_to_the_total(seed):
    random = np.random.default_rng(seed)
    lines = ["energy", "demand", "non_bypassable", "fixed", "export_credit", "minimum"]
    tariff = Tariff(
        periods=[Period(price=0.2)],
        metering=METERING_OPTIONS[seed % 5],
        export=ExportPrice(bonus_during_lock=0.01 * random.integers(2)),
        minimum_monthly=200 * random.integers(2),
        minimum_yearly=3000 * random.integers(2),
        production_charge=0.01,
        tax_rate=0.1 * random.integers(2),
        taxed=random.permutation(lines)[: random.integers(7)].tolist(),
    )
    months = [12] * 5 + [1, 1] + [12] * 3 + [1, 12]
    charges = Charges(*(random.uniform(0, 60, (1, count)) for count in months))
    bill = settle(
        charges, tariff, Escalation(*random.uniform(1, 2, (3, random.choice([1, 9]), 25)))
    )
    assert {line.shape for line in bill.lines.values()} == {bill.total.shape}
    np.testing.assert_allclose(sum(bill.lines.values()), bill.total, atol=1e-9)
