"""The one way from a scenario to a home."""

from dataclasses import fields

from solar_core.cache import memoize
from solar_core.describe import changed
from solar_core.home.components import HomeBattery, PvArray, Side
from solar_core.home.inputs.household import Household, household_of
from solar_core.home.inputs.plans import corrections_as_todays
from solar_core.home.inputs.provenance import doubts_about, money_origins
from solar_core.home.inputs.solar_cost import lcoe_in_use, money_terms
from solar_core.home.inputs.tariff import (
    RETAIL_EDITS,
    baseline_tariff,
    listed_tariff,
    proposal_tariff,
    separate_plan_today,
)
from solar_core.home.inputs.time_series import prices_from
from solar_core.home.model import Home
from solar_core.profiles.sites import find_zip
from solar_core.scenario import KEYS, Scenario, presets
from solar_core.scenario.battery_inputs import Battery
from solar_core.scenario.tariff_inputs import TariffChoice
from solar_core.tariffs import reshape
from solar_core.tariffs.library import bundled_tariff
from solar_core.tariffs.model import Tariff

_ASSUMED_PEAK_RATIO = 2.0
_NO_BATTERY = Battery()


@memoize(size=256)
def home_of(scenario: Scenario) -> Home:
    """Resolve a scenario's keys and files into a baseline, a proposal and the terms of purchase."""
    household, choice = household_of(scenario), scenario.tariff
    if choice.export_share_of_lcoe is not None:
        rate = choice.export_share_of_lcoe * lcoe_in_use(scenario)
        choice = changed(choice, export_rate=rate, export_share_of_lcoe=None)
    notes = household.notes + _misplaced(scenario) + (choice.file.warnings if choice.file else ())
    hourly_export = []
    if choice.export_file:
        prices = prices_from(choice.export_file, household.place)
        with_capacity = prices.energy + (0 if prices.capacity is None else prices.capacity)
        hourly_export = [with_capacity.tobytes()]
        notes += prices.notes
    before = baseline_tariff(choice, scenario.preset)
    after = proposal_tariff(choice, scenario.preset, *hourly_export)
    if choice.structure != "own" or choice.peak_ratio is not None or choice.one_part:
        after = _reshaped(after, choice, household)
        if separate_plan_today(choice) is None:
            before = _reshaped(before, choice, household)
    origins = (*household.origins, *money_origins(scenario, choice, after))
    baseline, proposal = sides_of(household, scenario, before, after)
    notes += after.notes + doubts_about(after) + _on_two_plans(choice, scenario.preset)
    terms = money_terms(scenario)
    return Home(household.place, baseline, proposal, terms, scenario.investor, notes, origins)


def sides_of(
    household: Household, scenario: Scenario, today: Tariff, with_solar: Tariff
) -> tuple[Side, Side]:
    """Return a household's baseline, and its proposal with the scenario's panels and battery."""
    loads, battery = (household.load,), home_battery(scenario.battery)
    array = PvArray(scenario.pv.kw, household.solar_per_kw, scenario.pv.degradation)
    return (
        Side(loads, (), home_battery(_NO_BATTERY), today, household.calendar),
        Side(loads, (array,), battery, with_solar, household.calendar),
    )


def for_household(home: Home, household: Household) -> Home:
    """Return another household's home, with this one's plans, proposed system and terms."""
    baseline, proposal = (
        with_household(side, household) for side in (home.baseline, home.proposal)
    )
    return changed(home, place=household.place, baseline=baseline, proposal=proposal)


def with_household(side: Side, household: Household) -> Side:
    """Return the side with another household's use, and with its panels on that household's roof."""
    arrays = tuple(changed(array, output_per_kw=household.solar_per_kw) for array in side.arrays)
    return changed(side, loads=(household.load,), arrays=arrays, calendar=household.calendar)


@memoize(size=64)
def home_battery(inputs: Battery) -> HomeBattery:
    values = {field.name: getattr(inputs, field.name) for field in fields(HomeBattery)}
    values["kwh"] = inputs.kwh or 0.0
    return HomeBattery(**values)


@memoize(size=256)
def _reshaped(tariff: Tariff, choice: TariffChoice, household: Household) -> Tariff:
    """Apply the what-if keys that change a plan's structure and keep what it costs this home."""
    calendar, load = household.calendar, household.load.kwh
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


def _on_two_plans(choice: TariffChoice, preset: str) -> tuple[str, ...]:
    """Say so when a correction reaches only the plan with solar, in case it came from today's bill."""
    if separate_plan_today(choice) in (None, choice.id):
        return ()
    listed, own = listed_tariff(choice, preset), corrections_as_todays(choice)
    labels = [
        f"“{KEYS[f'tariff.{name}'].about.label}”"
        for name, edit in RETAIL_EDITS.items()
        if f"tariff.before_{name}" in own and edit(listed, getattr(choice, name)) != listed
    ]
    if not labels:
        return ()
    today = baseline_tariff(choice, preset).name.rpartition(": ")[2]
    return (
        f"{' and '.join(labels)} change{'s' * (len(labels) == 1)} only the plan with solar. Today's plan, "
        f"{today}, is corrected by the inputs that start with “Today's”.",
    )


def _misplaced(scenario: Scenario) -> tuple[str, ...]:
    preset, tariff = presets()[scenario.preset], scenario.tariff
    is_presets_tariff = tariff.id == preset.values.get("tariff.id") and not (
        tariff.periods or tariff.rate
    )
    if scenario.site.zip and preset.state and is_presets_tariff:
        state = find_zip(scenario.site.zip).state
        if state != preset.state:
            return (
                f"The ZIP code is in {state}, but the tariff is one from {preset.state}. Here the ZIP code "
                "has set only the weather. Choose the utility too, to get its tariff.",
            )
    return ()
