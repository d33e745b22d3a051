"""A scenario resolved into what every study starts from: a home, its tariffs and its money terms."""

from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import stage
from solar_core.finance.lcoe import Lcoe, levelised_cost
from solar_core.finance.terms import Terms
from solar_core.home.file_years import prices_from
from solar_core.home.household import Household, household
from solar_core.home.place import Origin
from solar_core.home.tariff import chosen_tariff, listed_tariff, tariff_without_solar
from solar_core.profiles.clock import monthly_sums
from solar_core.profiles.sites import find_zip
from solar_core.scenario import Scenario, presets
from solar_core.scenario.tariff_inputs import TariffChoice
from solar_core.tariffs import reshape
from solar_core.tariffs.library import bundled_tariff
from solar_core.tariffs.model import Tariff

_ASSUMED_PEAK_RATIO = 2.0


@dataclass(frozen=True)
class Setting:
    home: Household
    without_solar: Tariff
    with_solar: Tariff
    notes: tuple[str, ...]
    origins: tuple[Origin, ...]


@stage(size=256)
def setting(scenario: Scenario) -> Setting:
    home, choice = household(scenario), scenario.tariff
    if choice.export_share_of_lcoe is not None:
        rate = choice.export_share_of_lcoe * lcoe_in_use(scenario)
        choice = replace(choice, export_rate=rate, export_share_of_lcoe=None)
    notes = home.notes + _misplaced(scenario) + (choice.file.warnings if choice.file else ())
    hourly_export = None
    if choice.export_file:
        prices = prices_from(choice.export_file, home.place)
        hourly_export = (
            prices.energy + (0 if prices.capacity is None else prices.capacity)
        ).tobytes()
        notes += prices.notes
    after = _reshaped(chosen_tariff(choice, hourly_export), choice, home)
    before = _reshaped(tariff_without_solar(choice), choice, home) if choice.before_id else after
    origins = (*home.origins, _tariff_origin(choice), _cost_origin(scenario))
    return Setting(home, before, after, notes + after.notes, origins)


def money_terms(scenario: Scenario, third_party: bool = False) -> Terms:
    cost = scenario.cost
    if cost.total is not None and scenario.pv.kw > 0:
        # A quote includes VAT; other prices, such as a battery's, still have it added.
        per_watt = cost.total / (1000 * scenario.pv.kw) / (1 + cost.vat_rate)
        cost = replace(cost, per_watt=per_watt, fixed=0.0)
    investor = scenario.investor if third_party else None
    return Terms(
        cost, scenario.incentive, scenario.finance, scenario.loan, scenario.lease, investor
    )


def sizing_terms(scenario: Scenario) -> Terms:
    return money_terms(scenario, third_party=scenario.sizing.owner == "third_party")


def output_by_year(scenario: Scenario) -> Floats:
    """Each year's output as a share of the first year's."""
    return np.asarray((1 - scenario.pv.degradation) ** np.arange(scenario.finance.years))


def lifetime_kwh_per_kw(scenario: Scenario) -> Floats:
    """Shaped (year, month)."""
    return np.outer(output_by_year(scenario), monthly_sums(household(scenario).solar_per_kw.kwh))


def calculated_lcoe(scenario: Scenario) -> Lcoe:
    """At the largest size that the home's use and its roof allow, or 1 kW if that is none."""
    full_kw = min(household(scenario).threshold_kw, scenario.sizing.roof_kw) or 1.0
    return levelised_cost(sizing_terms(scenario), full_kw, lifetime_kwh_per_kw(scenario))


def lcoe_in_use(scenario: Scenario) -> float:
    pinned = scenario.sizing.lcoe
    return calculated_lcoe(scenario).total if pinned is None else pinned


@stage(size=256)
def _reshaped(tariff: Tariff, choice: TariffChoice, home: Household) -> Tariff:
    calendar, load = home.calendar, home.load.kwh
    wants_peak = choice.structure == "time_of_use" and not reshape.is_time_of_use(tariff, calendar)
    if choice.structure == "flat":
        if reshape.is_time_of_use(tariff, calendar):
            tariff = reshape.flattened(tariff, calendar, load)
    elif choice.peak_ratio is not None:
        tariff = reshape.with_evening_peak(tariff, calendar, load, choice.peak_ratio)
    elif wants_peak and tariff.counterpart:
        tariff = tariff.model_copy(update={"periods": bundled_tariff(tariff.counterpart).periods})
    elif wants_peak:
        tariff = reshape.with_evening_peak(tariff, calendar, load, _ASSUMED_PEAK_RATIO)
    return reshape.one_part(tariff, calendar, load) if choice.one_part else tariff


def _tariff_origin(choice: TariffChoice) -> Origin:
    listed = listed_tariff(choice)
    edited = choice != TariffChoice(id=choice.id, file=choice.file)
    text = f"{listed.name}. {listed.source}" + " Changed by you." * edited
    if choice.file is not None:
        return Origin("Tariff", "yours", text)
    return Origin(
        "Tariff", "assumed" if listed.source.startswith("Assumption") else "published", text
    )


def _cost_origin(scenario: Scenario) -> Origin:
    preset = presets()[scenario.preset]
    usual = preset.values.get("cost.per_watt", Scenario().cost.per_watt)
    if scenario.cost.total is not None or scenario.cost.per_watt != usual:
        return Origin("Installed price", "yours", "As entered.")
    source = preset.source_of("cost.per_watt")
    return Origin("Installed price", "published" if preset.group == "study" else "assumed", source)


def _misplaced(scenario: Scenario) -> tuple[str, ...]:
    preset, tariff = presets()[scenario.preset], scenario.tariff
    is_presets_tariff = tariff.id == preset.values.get("tariff.id") and not (
        tariff.periods or tariff.rate
    )
    if scenario.site.zip and preset.state and is_presets_tariff:
        state = find_zip(scenario.site.zip).state
        if state != preset.state:
            return (f"The ZIP code is in {state}, but the tariff is one from {preset.state}.",)
    return ()
