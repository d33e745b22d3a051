"""How much of a cost shift a rule for sharing the network's costs would call fair."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import get_args

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.home.rules import ExportTerms, RetailTerms
from solar_core.scenario import Scenario
from solar_core.scenario.equity_inputs import Sharing
from solar_core.studies.policy.choices import Built, todays_systems_under
from solar_core.studies.policy.offers import setting_of
from solar_core.studies.policy.projection import bills_under
from solar_core.territory.avoided_costs import UTILITY_PARTS, avoided_costs
from solar_core.territory.population import population_of


@dataclass(frozen=True, eq=False)
class ShiftByShare:
    """A year, for a home without solar. The first share of homes with solar is today's."""

    territory: str
    shares: Floats
    bill_rise: Floats
    beyond_fair_share: dict[Sharing, Floats]


def rise_in_fair_share(
    scenario: Scenario,
    sharing: Sharing,
    requirement: float,
    mix: Floats,
    solar: Iterable[tuple[Floats, Built]],
) -> Floats:
    """For the average of a `mix` of homes without solar, as `solar` homes buy less or peak lower."""
    if sharing == "customer":
        return np.zeros(())
    population, by_kwh = population_of(scenario), sharing == "kwh"
    loads = population.loads_kwh
    basis = loads.sum(axis=1) if by_kwh else loads.max(axis=1)
    whole = left = population.homes @ basis
    for homes, built in solar:
        left = left - homes @ (
            basis[: built.kw.size] - (built.import_kwh if by_kwh else built.peak_kw)
        )
    network = requirement - population.homes @ loads @ avoided_costs(scenario).to_the_utility
    return np.asarray(network * (mix @ basis) * (1 / left - 1 / whole))


def shift_by_share(scenario: Scenario) -> ShiftByShare | None:
    """With more or fewer of today's solar homes, all on the scenario's tariff. None without grid prices."""
    if not avoided_costs(scenario).is_priced:
        return None
    setting, population = setting_of(scenario), population_of(scenario)
    built = todays_systems_under(setting, ExportTerms(), RetailTerms())
    bills = bills_under(setting, RetailTerms())
    homes, today = population.homes, population.solar_homes
    share = today.sum() / homes.sum()
    shares = np.r_[share, np.linspace(0, max(share, min(10 * share, 0.4)), 21)]
    solar = ratio(shares, share)[:, None] * today
    saved = solar @ (built.savings - built.tax_savings)[:, 0]
    avoided = solar @ built.avoided[:, 0, : len(UTILITY_PARTS)].sum(axis=-1)

    revenue = homes @ bills.before_tax
    requirement = float(revenue - saved[0] + avoided[0])
    others = homes - np.pad(today, (0, homes.size - today.size))
    mix = others / others.sum()
    levels = ratio(requirement - avoided, revenue - saved) - ratio(np.asarray(requirement), revenue)
    rise = levels * (mix @ bills.total)
    beyond = {
        sharing: rise - rise_in_fair_share(scenario, sharing, requirement, mix, [(solar, built)])
        for sharing in get_args(Sharing)
    }
    return ShiftByShare(population.census.name, shares, rise, beyond)
