"""Back-tests of the policy model against three real reforms and published cost shifts."""

import tomllib
from dataclasses import dataclass
from typing import Any

from solar_core.bundled import DATA_DIR
from solar_core.cache import memoize
from solar_core.home.rules import ExportTerms, RetailTerms
from solar_core.scenario import load_preset
from solar_core.studies.policy.choices import todays_systems_under
from solar_core.studies.policy.offers import setting_of
from solar_core.studies.policy.projection import project_rule
from solar_core.territory.avoided_costs import UTILITY_PARTS
from solar_core.territory.population import population_of

_CALIFORNIAS_UTILITIES = ("pge-2026", "sce-2026", "sdge-2026")
_NEM_2 = ExportTerms("net_metering", import_charge=0.025, battery_export="none")


@dataclass(frozen=True)
class BackTest:
    """Modelled and observed installations in a reform's first year, as (old rule, new rule)."""

    name: str
    inputs: str
    observed: str
    built: tuple[float, float]
    observed_built: tuple[float, float] | None
    observed_change: float
    battery_share: float
    observed_battery_share: float | None

    @property
    def change(self) -> float:
        return self.built[1] / self.built[0] - 1


@dataclass(frozen=True)
class CostShift:
    """One estimate of California's cost shift, in dollars a year.

    `per_solar_home` always divides by our own count of solar homes, whoever made the estimate.
    """

    name: str
    counts: str
    total: float
    per_solar_home: float


@memoize(size=1)
def back_tests() -> tuple[BackTest, ...]:
    return tuple(map(_back_test, _published()["reform"].values()))


@memoize(size=1)
def californias_cost_shift() -> tuple[CostShift, ...]:
    """Return our estimate of California's cost shift, followed by the published ones.

    Ours covers today's solar homes at the three large utilities, all taken to be on NEM 2.0.
    """
    total = homes = 0.0
    for scenario in map(load_preset, _CALIFORNIAS_UTILITIES):
        count = population_of(scenario).solar_homes
        built = todays_systems_under(setting_of(scenario), _NEM_2, RetailTerms())
        avoided = built.avoided[:, 0, : len(UTILITY_PARTS)].sum(axis=-1)
        total += float(count @ (built.savings[:, 0] - built.tax_savings[:, 0] - avoided))
        homes += float(count.sum())
    ours: dict[str, Any] = {
        "name": "Sunledger (2026 prices)",
        "total": total,
        "counts": "Homes only: all solar output against avoided costs.",
    }
    return tuple(
        CostShift(**each, per_solar_home=each["total"] / homes)
        for each in (ours, *_published()["cost_shift"])
    )


def _published() -> dict[str, Any]:
    return tomllib.loads((DATA_DIR / "published/reforms.toml").read_text(encoding="utf-8"))


def _back_test(reform: dict[str, Any]) -> BackTest:
    scenario = load_preset(reform["preset"]).with_values(reform["values"])
    old, new = (project_rule(scenario, rule) for rule in (scenario.rule_a, scenario.rule_b))
    counted = (reform["before"], reform["after"]) if "before" in reform else None
    building = new.new_homes[0, 0]
    return BackTest(
        reform["name"],
        reform["inputs"],
        reform["observed"],
        (float(old.new_homes[0, 0].sum()), float(building.sum())),
        counted,
        counted[1] / counted[0] - 1 if counted else reform["change"],
        float(building @ (new.choices.built.battery_kwh > 0) / (building.sum() or 1)),
        reform.get("battery_share"),
    )
