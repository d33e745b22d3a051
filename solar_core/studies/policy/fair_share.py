"""The part of a cost shift that is fair under each way of allocating the network's costs."""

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
    """The yearly bill rise of a home without solar, as the share of homes with solar varies.

    The first entry of `shares` is today's share.
    """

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
    """Return the yearly rise in the network costs allocated to the average home without solar.

    `mix` weights the homes without solar. Their allocation rises as the `solar` homes import less
    energy or lower their peaks, and does not change if costs are shared per customer.
    """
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
    """Return the cost shift with more or fewer solar homes like today's, all on the same tariff.

    The tariff is the scenario's own. Return None if avoided costs are not known in its currency.
    """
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
