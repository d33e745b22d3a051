"""The plans that a home could be on once it has solar."""

import numpy as np

from solar_core.home.evaluation.bills import bill_without
from solar_core.home.evaluation.years import years_of
from solar_core.home.inputs.resolve import home_of
from solar_core.home.inputs.tariff import changes_plan, listed_tariff
from solar_core.scenario import Scenario
from solar_core.scenario.tariff_inputs import TariffChoice
from solar_core.tariffs.library import tariffs_in_region


def plan_without_solar(choice: TariffChoice) -> str | None:
    """None for a tariff file."""
    return choice.before_id or (listed_tariff(choice).before if changes_plan(choice) else choice.id)


def open_plans(scenario: Scenario) -> list[dict[str, str]]:
    """For each, the keys that move the home to it and leave its bill without solar as it is.

    A tariff that the user has entered is the only one known to be open.
    """
    choice, listed = scenario.tariff, listed_tariff(scenario.tariff)
    if choice.id is None or choice.rate is not None or choice.periods:
        return [{}]
    today = str(plan_without_solar(choice))
    found: list[dict[str, str]] = [{}] if listed.open_to_solar else []
    for plan in tariffs_in_region(listed.region):
        ways = {"tariff.id": plan}, {"tariff.id": plan, "tariff.before_id": today}
        same = (keys for keys in ways if _has_same_bill(scenario, scenario.with_values(keys)))
        if plan != choice.id and (keys := next(same, None)):
            found.append(keys)
    return found or [{}]


def _has_same_bill(one: Scenario, other: Scenario) -> bool:
    first, second = (
        bill_without(home, years_of(home, 1)).total for home in map(home_of, (one, other))
    )
    return bool(np.allclose(first, second, rtol=0, atol=1e-6))
