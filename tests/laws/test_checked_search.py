"""Checked search: applying what a search recommends gives the figures shown. Reference: Payback."""

import pytest

from solar_core import advise, load_preset, optimal_sizes, payback, sizing
from solar_core.scenario import presets
from solar_core.studies.sizing.problem import follows_the_paper


@pytest.mark.parametrize("preset", presets())
def test_every_option_and_the_best_size_are_what_payback_says(preset):
    start = load_preset(preset).with_values({"advice.battery_sizes_kwh": [13.5]})
    for option in advise(start).options:
        there = payback(start.with_values(option.set))
        assert (there.npv, there.bill_with) == pytest.approx((option.npv, option.bill_with))
    if not follows_the_paper(start.sizing) and start.sizing.owner == "homeowner":
        best = sizing(start)
        assert payback(start.with_values(best.payback_values)).npv == pytest.approx(
            best.npv, abs=1e-4
        )


@pytest.mark.parametrize("rate", [0.03, 0.12, 0.16])
def test_the_size_curve_meets_the_answer_at_a_price_that_is_locked(rate):
    start = load_preset("aps-2026").with_values(
        {"tariff.metering": "net_billing", "cost.per_watt": 1.9}
    )
    at_rate = sizing(start.with_values({"tariff.export_rate": rate})).k_star_kw
    assert optimal_sizes(start, [rate])[0] == pytest.approx(at_rate, abs=0.05)
