"""The Scenario, and how setting one key affects others."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from solar_core.cache import HashedOnce
from solar_core.describe import changed
from solar_core.errors import InputError
from solar_core.finance.terms import Cost, Finance, Incentive, Investor, Lease, Loan
from solar_core.scenario.battery_inputs import Battery, Fleet, Market
from solar_core.scenario.equity_inputs import Equity
from solar_core.scenario.home_inputs import Load, Pv, Site
from solar_core.scenario.keys import KEYS, find_key
from solar_core.scenario.policy_inputs import Avoided, Rule, RuleB, Territory
from solar_core.scenario.study_inputs import Advice, Currency, Payback, Quote, Sizing
from solar_core.scenario.tariff_inputs import TariffChoice
from solar_core.tariffs.edits import EXPORT_RULE_FIELDS

EXPORT_PRICE_KEYS = tuple(
    f"tariff.export_{way}"
    for way in ("rate", "share_of_retail", "share_of_lcoe", "steps", "windows", "file")
)
# These say how exports are netted, priced and settled. The export limit belongs to the connection.
EXPORT_RULE_KEYS = tuple(
    key
    for key in KEYS
    if key != "tariff.export_limit_kw"
    and key.startswith(tuple(f"tariff.{name}" for name in EXPORT_RULE_FIELDS))
)
_WEATHER_KEYS = ("site.weather", "site.zip", "site.monthly_sun_kwh_m2")
# The keys in each group are alternative ways to give one input, so setting one unsets the others.
ALTERNATIVES = (
    _WEATHER_KEYS,
    ("load.file", "load.annual_kwh", "load.monthly_kwh", "load.monthly_bill"),
    ("pv.file", "pv.shape", "pv.south_kwh_per_kw"),
    ("pv.annual_kwh", "pv.south_kwh_per_kw"),
    ("tariff.id", "tariff.file"),
    ("tariff.rate", "tariff.periods"),
    ("tariff.before_rate", "tariff.before_periods"),
    EXPORT_PRICE_KEYS,
    ("market.id", "market.file"),
    ("market.import_adder", "market.retail_rate"),
)
_ONE_IS_NEEDED = (
    _WEATHER_KEYS,
    ("tariff.id", "tariff.file"),
    ("market.id", "market.file"),
    ("market.import_adder", "market.retail_rate"),
)
# Each key here is unset when one of its listed keys changes, as it would otherwise mask the change.
STALE_AFTER = {
    "cost.total": ("cost.per_watt", "cost.fixed"),
    "tariff.rate": ("tariff.id", "tariff.file"),
    "tariff.periods": ("tariff.id", "tariff.file"),
    "tariff.before_rate": ("tariff.before_id",),
    "tariff.before_periods": ("tariff.before_id",),
    "market.average_price": ("market.id", "market.file"),
    "site.time_zone": _WEATHER_KEYS,
    "pv.south_kwh_per_kw": _WEATHER_KEYS,
    "pv.shape": (*_WEATHER_KEYS, "pv.tilt", "pv.azimuth", "pv.other_faces"),
    "sizing.lcoe": (
        *(key for key in KEYS if key.startswith(("cost.", "incentive.", "investor.", "site."))),
        *(key for key in KEYS if key.startswith("pv.") and key != "pv.kw"),
        "finance.years",
        "finance.discount_rate",
        "sizing.owner",
    ),
}


# A quote in use covers these, so setting any of them is a choice to stop using it.
QUOTED_KEYS = frozenset(
    {"pv.kw", "pv.annual_kwh", "battery.kwh", "cost.total", "cost.per_watt", "cost.fixed"}
    | {"finance.method", "loan.rate", "loan.years"}
    | {key for key in KEYS if key.startswith("lease.")}
)


def _defaults(section: type) -> Any:
    """Return a field with the section's defaults. Sections are frozen, so scenarios share one."""
    return field(default=section())


@dataclass(frozen=True)
class Scenario(HashedOnce):
    """The complete, immutable and hashable set of inputs for every study.

    Start from `load_preset`, `scenario_for` or `load_scenario`, and make changed copies with
    `with_values`, which validates them. Read a value by its dotted key, as ``scenario["pv.kw"]``,
    or as ``scenario.pv.kw``. docs/scenario-keys.md lists every key with its unit and limits.

    Attributes
    ----------
    preset : str
        The id of the preset that the scenario started from.
    site, load, pv, battery
        The weather and calendar, the home's electricity use, the panels and the battery.
    tariff
        Today's plan and the plan with solar, with any changes to their prices and export rule.
    cost, incentive, finance, loan, lease, investor, currency
        The system's costs, its incentives, the way of paying for it and the currency's label.
    payback, sizing, advice, equity
        The settings of the studies with those names.
    quote_1, quote_2, quote_3
        Installers' quotes.
    market, fleet
        The wholesale prices that value a battery, and the homes of the battery study.
    rule_a, rule_b, territory, avoided
        The policy study's two rules, the utility's customers and the avoided costs.
    """

    preset: str = "plain"
    site: Site = _defaults(Site)
    load: Load = _defaults(Load)
    pv: Pv = _defaults(Pv)
    tariff: TariffChoice = _defaults(TariffChoice)
    cost: Cost = _defaults(Cost)
    incentive: Incentive = _defaults(Incentive)
    finance: Finance = _defaults(Finance)
    loan: Loan = _defaults(Loan)
    lease: Lease = _defaults(Lease)
    investor: Investor = _defaults(Investor)
    sizing: Sizing = _defaults(Sizing)
    payback: Payback = _defaults(Payback)
    battery: Battery = _defaults(Battery)
    market: Market = _defaults(Market)
    fleet: Fleet = _defaults(Fleet)
    equity: Equity = _defaults(Equity)
    rule_a: Rule = _defaults(Rule)
    rule_b: RuleB = _defaults(RuleB)
    currency: Currency = _defaults(Currency)
    advice: Advice = _defaults(Advice)
    quote_1: Quote = _defaults(Quote)
    quote_2: Quote = _defaults(Quote)
    quote_3: Quote = _defaults(Quote)
    territory: Territory = _defaults(Territory)
    avoided: Avoided = _defaults(Avoided)

    __hash__ = HashedOnce.kept_hash

    def __getitem__(self, key: str) -> Any:
        return find_key(key).value_in(self)

    def with_values(self, values: Mapping[str, Any], folder: Path | None = Path()) -> "Scenario":
        """Return a copy of the scenario with the given keys validated and set.

        Setting a key unsets its alternatives and any key that would mask it. For example,
        ``load.annual_kwh`` unsets ``load.file``, and ``cost.per_watt`` unsets ``cost.total``.

        Parameters
        ----------
        values : mapping of str to object
            New values by dotted key, each in the key's own unit or as text with a unit, such as
            ``"5%"``. None unsets an optional key. A file key takes a path.

            The keys for load, solar output and price files also take a pandas Series or an array of
            energy in each interval [kWh] or of prices [currency/kWh], with NaN for a gap, and
            ``fleet.file`` takes a column for each home. A time index labels each interval's start.
            Without one, the values are a whole year of local standard time from 1 January.
        folder : pathlib.Path or None, default the working directory
            The folder from which relative paths start. None forbids paths.

        Returns
        -------
        Scenario
            The changed copy, with any files already read.

        Raises
        ------
        InputError
            If a key is unknown, a value or file is invalid, two alternatives are both given, or a
            required input is left unset.

        Examples
        --------
        >>> from solar_core import load_preset
        >>> load_preset().with_values({"pv.kw": 6, "finance.discount_rate": "5%"})["pv.kw"]
        6.0
        """
        given = {}
        for name, raw in values.items():
            key = find_key(name)
            given[key.name] = key.parse(raw, folder)
        changes = self._side_effects(given) | given
        by_section: dict[str, dict[str, Any]] = {}
        for dotted, value in changes.items():
            section, name = dotted.split(".")
            by_section.setdefault(section, {})[name] = value
        sections = {name: changed(getattr(self, name), **new) for name, new in by_section.items()}
        scenario = changed(self, **sections)
        for group in _ONE_IS_NEEDED:
            is_touched = not changes.keys().isdisjoint(group)
            if is_touched and not any(_is_set(scenario[key]) for key in group):
                raise InputError(f"Set either {' or '.join(group)}.")
        return scenario

    def _side_effects(self, given: dict[str, Any]) -> dict[str, Any]:
        unset: list[str] = []
        are_set = {key for key, value in given.items() if _is_set(value)}
        for group in ALTERNATIVES:
            if are_set.isdisjoint(group):
                continue
            if len(are_set.intersection(group)) > 1:
                chosen = " and ".join(key for key in group if key in are_set)
                raise InputError(f"{chosen} cannot both be set; keep one.")
            unset += group
        moved = {key for key, value in given.items() if value != KEYS[key].value_in(self)}
        unset += [key for key, causes in STALE_AFTER.items() if not moved.isdisjoint(causes)]
        # A price per watt replaces a quote even when it happens to equal the one held.
        unset += ["cost.total"] * ("cost.per_watt" in given)
        unset += ["payback.quote"] * bool(self.payback.quote and QUOTED_KEYS.intersection(given))
        return {key: KEYS[key].blank for key in unset}


def _is_set(value: Any) -> bool:
    return value is not None and value != ()
