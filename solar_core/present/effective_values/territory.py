"""The effective values of the unset keys of a territory and its avoided costs."""

from functools import partial

from solar_core.present.effective_values.model import EffectiveValue, Resolver
from solar_core.scenario import Scenario
from solar_core.territory.avoided_costs import PARTS, avoided_costs
from solar_core.territory.census import census_of

# This gives each key's number of decimals, and the `Census` field that holds its source.
_COUNTED = {
    "homes": (0, "homes_source"),
    "kwh_per_home": (0, "homes_source"),
    "solar_share": (4, "solar_source"),
    "solar_kw": (2, "solar_source"),
}


def _counted(name: str, scenario: Scenario) -> EffectiveValue:
    census, (decimals, source) = census_of(scenario), _COUNTED[name]
    origin = getattr(census, source).removeprefix("Set by you. Otherwise: ")
    return EffectiveValue(round(getattr(census, name), decimals), origin=origin)


def _avoided(name: str, scenario: Scenario) -> EffectiveValue:
    part = avoided_costs(scenario).parts[name]
    return EffectiveValue(float(f"{part.level:.4g}"), origin=part.origin.text)


def _same_as(key: str, origin: str, scenario: Scenario) -> EffectiveValue:
    return EffectiveValue(scenario[key], origin=origin)


RESOLVERS: dict[str, Resolver] = {
    **{f"territory.{name}": partial(_counted, name) for name in _COUNTED},
    **{f"avoided.{name}": partial(_avoided, name) for name in PARTS},
    "avoided.growth": partial(
        _same_as, "finance.rate_escalation", "As retail prices: an assumption."
    ),
    **{
        f"territory.{whose}_discount_rate": partial(
            _same_as,
            "finance.discount_rate",
            "The homeowner's, so that the tests add up: an assumption.",
        )
        for whose in ("utility", "societal")
    },
}
