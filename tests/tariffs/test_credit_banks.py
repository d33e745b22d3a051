"""Credits that are banked apart. Expected values are worked by hand from PG&E's Schedule NBT:

generation and delivery credits offset only their own charges, and carry forward; the ACC Plus bonus
offsets any charge; a yearly surplus is taken back at the average export price, without the bonus.
"""

import numpy as np
import pytest

from solar_core import payback
from solar_core.profiles.clock import DAYS_IN_MONTH, HOUR_OF_DAY, HOURS, MONTH_OF_HOUR, Calendar
from solar_core.tariffs.bill import Escalation, SolarAccount, price_readings, settle
from solar_core.tariffs.export_prices import ExportPrices, export_prices
from solar_core.tariffs.library import bundled_tariff
from solar_core.tariffs.meter import Meter, read_meter
from solar_core.tariffs.model import GenerationPrice, Period
from solar_core.tariffs.schedule import energy_schedule, generation_prices
from tests.support.homes import scenario

E_ELEC = bundled_tariff("pge-e-elec-2026")
# 30 cents: 10 for generation, 19 for delivery and 1 that nothing but the bonus offsets.
TARIFF = E_ELEC.model_copy(
    update={
        "periods": (Period(price=0.30),),
        "generation": (GenerationPrice(price=0.10),),
        "non_bypassable_rate": 0.01,
        "fixed_daily": 0.0,
        "surplus_rate": 0.03,
    }
)


def yearly_bills(bought, sold, generation, delivery, bonus=0.0):
    """Of three years. kWh are by month: bought at midnight, and sold at noon."""
    load, solar = (
        np.array(kwh, float)[MONTH_OF_HOUR] * (hour == HOUR_OF_DAY) / DAYS_IN_MONTH[MONTH_OF_HOUR]
        for kwh, hour in ((bought, 0), (sold, 12))
    )
    ones, never = np.ones((3, HOURS)), np.zeros(3, bool)
    prices = ExportPrices(
        (generation + delivery + bonus) * ones,
        delivery * ones,
        bonus * ones[:, :1],
        never,
        never,
        ones[:, 0],
    )
    readings = read_meter(Meter.of(TARIFF, Calendar()), load, solar)
    charges = price_readings(readings, TARIFF, Calendar(), SolarAccount(5, prices, solar))
    return settle(charges, TARIFF, Escalation(), in_sequence=True).total.sum(axis=1)


def test_spare_generation_credit_does_not_pay_for_delivery():
    """A month: 10 + 19 + 1 of charges, against credits of 25 and 1. Pooled, 4 would be due."""
    assert yearly_bills([100] * 12, [50] * 12, 0.50, 0.02) == pytest.approx([12 * 19] * 3)


def test_spare_delivery_credit_does_not_pay_for_generation():
    assert yearly_bills([100] * 12, [50] * 12, 0.02, 0.50) == pytest.approx([12 * 10] * 3)


def test_the_first_year_starts_with_no_credit_and_later_years_with_what_is_left():
    """September earns 100 for generation: 40 pays for the rest of the year, and 60 for half the next."""
    bills = yearly_bills([100] * 12, [0] * 8 + [200, 0, 0, 0], 0.50, 0)
    assert bills == pytest.approx([240 + 80, 240 + 20, 240 + 20])


def test_the_bonus_pays_what_no_other_credit_may():
    assert yearly_bills([100] * 12, [50] * 12, 0.5, 0.5, bonus=0.01) == pytest.approx(
        [12 * 0.5] * 3
    )


def test_a_surplus_loses_its_credit_but_keeps_its_bonus():
    """600 kWh a year are surplus: 5 cents are taken back on each, and 3 paid."""
    bills = yearly_bills([100] * 12, [150] * 12, 0.04, 0.01, bonus=0.01)
    assert bills == pytest.approx([360 - 1800 * 0.06 + 600 * (0.05 - 0.03)] * 3)


def test_e_elecs_parts_match_its_sheets():
    layout = energy_schedule(E_ELEC.periods, Calendar()).layout
    generation = generation_prices(E_ELEC.generation, layout, Calendar())
    assert generation[[0, 6]] == pytest.approx(
        np.array([[0.06754, 0.08089, 0.10086], [0.11878, 0.16388, 0.26299]])
    )
    prices = export_prices(E_ELEC.export, E_ELEC.periods, Calendar(), 2)
    assert prices.delivery[:, 0] == pytest.approx([0.00089, 0.00097])


def test_a_flat_export_price_is_one_bank():
    flat = scenario("california-2026", tariff__export_rate=0.2)
    pooled = flat.with_values({"tariff.metering": "net_billing"})
    assert payback(flat).bill_with == pytest.approx(payback(pooled).bill_with)
