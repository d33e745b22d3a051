"""Time what the policy lab computes for a whole territory."""

from collections.abc import Iterator

from benchmarks.measuring import Row, duration, median_seconds, within
from solar_core import load_preset, policy
from solar_core.studies.policy import frontier, least_cost_shift

SLIDERS = {
    "export price": ("rule_b.export_rate", 0.031, 0.005),
    "fixed charge": ("rule_b.fixed_monthly", 11, 1),
    "peak price": ("rule_b.peak_ratio", 1.25, 0.25),
    "low-income rebate": ("rule_b.low_income_rebate", 100, 100),
}


def rows() -> Iterator[Row]:
    base = load_preset("sdge-2026")

    def moving(work, key, start, step, repeats=15):
        return median_seconds(lambda n: work(base.with_values({key: start + step * n})), repeats)

    for name, slider in SLIDERS.items():
        yield within(f"Both rules after a slider: {name}", moving(policy, *slider), 0.25)
    seconds = moving(policy, "territory.kwh_per_home", 5000, 10, 5)
    yield Row("Both rules for a new territory", duration(seconds))
    seconds = moving(lambda s: (frontier(s), least_cost_shift(s)), "cost.per_watt", 2, 0.05, 5)
    yield within("The frontier and its goal-seek", seconds, 3)
