"""Hourly avoided costs: what a kWh of a home's own supply saves the utility and the public."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solar_core import words
from solar_core.arrays import Floats, ratio
from solar_core.bundled import read_columns, read_rows
from solar_core.cache import memoize
from solar_core.home.grid.markets import marginal_co2_kg_per_kwh, market_year
from solar_core.home.location.place import Place
from solar_core.profiles.clock import HOURS, on_calendar
from solar_core.provenance import Provenance
from solar_core.scenario import Scenario, presets
from solar_core.scenario.battery_inputs import AVOIDED_COSTS, Market
from solar_core.tariffs.windows import over_the_year
from solar_core.territory.grid_load import grid_load
from solar_core.territory.population import Population, population_of

UTILITY_PARTS = ("energy", "capacity", "network", "losses")
PARTS = (*UTILITY_PARTS, "co2_kg_mwh", "air")
NO_GRID_PRICES = (
    "The cost shift is not known: the bundled grid prices are in US dollars, and nothing is "
    "converted. Enter the avoided energy cost in the Policy lab, or add a year of hourly prices in "
    "your currency on the page Your data."
)
_NAMES = ("energy", "capacity", "network", "losses", "CO₂", "air pollution")
_PER_KW = ("capacity", "network")
_ADDER = "The battery study's peak adder (Forrester, Barbose and Miller, 2022)."
_BRATTLE = (
    "a national figure, as the region's was not found (Brattle, May 2023, as reported by others)"
)
_NATIONAL = {
    "energy": (0.04, "Eleven hubs' average, as the region's was not found (EIA, January 2025)"),
    "capacity": (103.5, f"A gas turbine's net cost: {_BRATTLE}"),
    "network": (50.0, f"One study's assumption: {_BRATTLE}"),
}
# This is the assumed factor by which US consumer prices rose from 2010 to 2026.
_SINCE_2010 = 1.5

# Wholesale prices are assumed to vary as the grid's net load to this power.
_PRICE_ELASTICITY = 1.5


@dataclass(frozen=True, eq=False)
class Part:
    """One component of the avoided costs, such as capacity, as a level times an hourly shape."""

    level: float  # in the unit of its `avoided.*` key
    shape: Floats  # (hour,): the value per kWh at a level of 1
    origin: Provenance


@dataclass(frozen=True, eq=False)
class AvoidedCosts:
    """The components of the avoided costs, in first-year prices and on the place's calendar."""

    parts: dict[str, Part]
    # These say whether there are prices in the scenario's currency, and a known emission rate.
    is_priced: bool
    has_emissions: bool

    @cached_property
    def hourly(self) -> Floats:
        """Return values per kWh, shaped (part, hour). CO₂ is in tonnes, and the rest is money."""
        rows = np.array([part.level * part.shape for part in self.parts.values()])
        rows[3] *= rows[:3].sum(axis=0)
        return rows

    @property
    def to_the_utility(self) -> Floats:
        return np.asarray(self.hourly[: len(UTILITY_PARTS)].sum(axis=0))

    def origins(self, currency: str) -> tuple[Provenance, ...]:
        """Return each component's provenance, with any nonzero level put before its text."""
        energy, capacity, network, losses, co2, air = (part.level for part in self.parts.values())
        levels = (
            f"{words.cents(energy, currency)} per kWh",
            *(f"{words.money(each, currency)} per kW a year" for each in (capacity, network)),
            words.percent(losses),
            f"{co2:,.0f} kg per MWh",
            f"{words.cents(air, currency)} per kWh",
        )
        return tuple(
            replace(part.origin, text=f"{level}. {part.origin.text}") if part.level else part.origin
            for level, part in zip(levels, self.parts.values(), strict=True)
        )

    @property
    def notes(self) -> tuple[str, ...]:
        unpublished = (
            "Avoided emissions are not published for this place, so the societal test leaves them "
            "out. Enter them under avoided costs."
        )
        return (NO_GRID_PRICES,) * (not self.is_priced) + (unpublished,) * (not self.has_emissions)


def avoided_costs(scenario: Scenario) -> AvoidedCosts:
    """Return what a kWh of a home's own supply spares the utility and the public in each hour."""
    population = population_of(scenario)
    state = population.households[0].place.state or presets()[scenario.preset].state
    levels = tuple(getattr(scenario.avoided, name) for name in PARTS)
    return _avoided(levels, scenario.market, population, state, scenario.currency.code)


@memoize(size=16)
def _avoided(
    levels: tuple[float | None, ...],
    market: Market,
    population: Population,
    state: str | None,
    currency: str,
) -> AvoidedCosts:
    place, asked = population.households[0].place, dict(zip(PARTS, levels, strict=True))
    net_load, peak = grid_load(market, population, state)
    parts = _regional(state, net_load, peak) | _emissions(state)
    if currency != "USD":
        nothing = "None is bundled in this currency."
        parts |= {
            name: _part(name, 0.0, parts[name].shape, "assumed", nothing)
            for name in ("energy", "capacity", "network", "air")
        }
    parts |= _from_market(market, place, state, peak, parts["energy"], currency)
    for name in PARTS:
        if (level := asked[name]) is not None:
            even = peak if name in _PER_KW else np.ones(HOURS)
            shape = parts[name].shape if parts[name].shape.any() else even
            parts[name] = _part(name, level, shape, "yours", "Set by you.")
    is_priced = currency == "USD" or market.file is not None or asked["energy"] is not None
    has_emissions = asked["co2_kg_mwh"] is not None or parts["co2_kg_mwh"].level > 0
    return AvoidedCosts({name: parts[name] for name in PARTS}, is_priced, has_emissions)


def _part(name: str, level: float, shape: Floats, kind: str, text: str) -> Part:
    topic = f"Avoided {_NAMES[PARTS.index(name)]}"
    return Part(float(level), shape, Provenance(topic, kind, text))  # type: ignore[arg-type]


def _hourly_part(name: str, prices: Floats, kind: str, text: str) -> Part:
    level = prices.sum() if name in _PER_KW else prices.mean()
    if not level and prices.any():  # prices that cancel out cannot be scaled, but still count
        return _part(name, 1.0, prices, kind, text)
    return _part(name, level, ratio(prices, level), kind, text)


def _regional(state: str | None, net_load: Floats, peak: Floats) -> dict[str, Part]:
    regions = read_rows("published/avoided-costs.csv")
    region = next((row for row in regions if state in row["states"].split()), {})
    prices = net_load.clip(0) ** _PRICE_ELASTICITY
    by_load = "Hours are modelled."
    parts = {}
    for name, column, shape in (
        ("energy", "energy_per_kwh", ratio(prices, prices.mean())),
        ("capacity", "capacity_per_kw_year", peak),
        ("network", "network_per_kw_year", peak),
    ):
        level, source = _NATIONAL[name]
        if is_own := bool(region.get(column)):
            level, source = float(region[column]), region[f"{name}_source"]
        kind = "modelled" if is_own else "assumed"
        parts[name] = _part(name, level, shape, kind, f"{source}. {by_load}")
    average = "The US average for 2018-2022 (EIA, November 2023)."
    return parts | {"losses": _part("losses", 0.05, np.ones(HOURS), "published", average)}


def _emissions(state: str | None) -> dict[str, Part]:
    row = next((row for row in read_rows("published/states.csv") if row["state"] == state), {})
    flat, text = np.ones(HOURS), "The state's marginal plants in 2018 (Carnegie Mellon CEDM)"
    kind = "modelled" if row.get("co2_kg_mwh") else "assumed"
    if kind == "assumed":
        text = "Not published, and left out"
    air = _SINCE_2010 * float(row.get("air_2010_usd_mwh") or 0) / 1000
    co2 = _part("co2_kg_mwh", float(row.get("co2_kg_mwh") or 0), flat / 1e6, kind, f"{text}.")
    if state == "CA":
        kg_per_kwh = marginal_co2_kg_per_kwh()
        hourly = "Hour by hour in PG&E's area, 2020 (Self-Generation Incentive Program)."
        shape = kg_per_kwh / kg_per_kwh.mean() / 1e6
        co2 = _part("co2_kg_mwh", 1000 * kg_per_kwh.mean(), shape, "modelled", hourly)
    return {"co2_kg_mwh": co2, "air": _part("air", air, flat, kind, f"{text}.")}


def _from_market(
    market: Market, place: Place, state: str | None, peak: Floats, regional: Part, currency: str
) -> dict[str, Part]:
    """Return the components that `market.*` inputs or real hourly prices replace.

    Hourly prices come from the user's file, from a chosen market or, in California and Texas, from
    the state's own market.
    """
    usual, parts = Market(), {}
    is_chosen = market.file is not None or (market.id != usual.id and currency == "USD")
    if not is_chosen and currency == "USD" and state in ("CA", "TX"):
        level = market.average_price if state == "CA" or market.average_price else regional.level
        market = replace(
            market, id=AVOIDED_COSTS if state == "CA" else "ercot-2022", average_price=level
        )
    if market.id != usual.id and (currency == "USD" or market.file is not None):
        year = market_year(market, place)
        energy = on_calendar(year.energy, year.calendar, place.calendar)
        kind, text = year.origin.kind, year.origin.text
        if not is_chosen and state == "TX":
            kind, text = "modelled", f"Hours: {text} Level: {regional.origin.text.split('. ')[0]}."
        parts["energy"] = _hourly_part("energy", energy, kind, text)
        if market.id == AVOIDED_COSTS:
            parts |= _californias(market.year, energy, place, parts["energy"].origin)
        elif market.file is not None:
            in_file = "Taken to be in your file's prices."
            parts |= {
                "capacity": _part("capacity", market.capacity_cost, peak, "assumed", _ADDER),
                "network": _part("network", 0.0, peak, "yours", in_file),
                "losses": _part("losses", 0.0, np.ones(HOURS), "yours", in_file),
            }
            if year.capacity is not None:
                capacity = on_calendar(year.capacity, year.calendar, place.calendar)
                return parts | {"capacity": _hourly_part("capacity", capacity, kind, text)}
    elif market.average_price is not None and currency == "USD":
        text = f"Set by you, at {words.cents(market.average_price, currency)}."
        parts["energy"] = _part("energy", market.average_price, regional.shape, "yours", text)
    if market.capacity_cost != usual.capacity_cost and market.id != AVOIDED_COSTS:
        parts["capacity"] = _part("capacity", market.capacity_cost, peak, "yours", "Set by you.")
    return parts


def _californias(year: int, whole: Floats, place: Place, origin: Provenance) -> dict[str, Part]:
    """Split California's avoided costs into energy and network components.

    The commission's table distinguishes only generation and delivery, so capacity and losses are 0.
    """
    table, delivery = (
        read_columns(f"tariffs/pge-nbt-2026{part}.csv.gz")[str(year)].reshape(12, 2, 24)
        for part in ("", "-delivery")
    )
    network = whole * over_the_year(ratio(delivery, table), place.calendar)
    within = "Part of California's avoided energy cost."
    return {
        "energy": _hourly_part("energy", whole - network, origin.kind, origin.text),
        "capacity": _part("capacity", 0.0, np.zeros(HOURS), origin.kind, within),
        "network": _hourly_part("network", network, origin.kind, "The same table's delivery part."),
        "losses": _part("losses", 0.0, np.ones(HOURS), origin.kind, within),
    }
