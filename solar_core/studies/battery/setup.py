"""A scenario resolved for the battery study: homes, prices and peak hours on one calendar."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import stage
from solar_core.profiles.clock import DAYS, Calendar, align_weekdays
from solar_core.profiles.recorded import METERED_HOMES, metered_home
from solar_core.readers.hourly import read_hourly_column
from solar_core.scenario import Scenario
from solar_core.scenario.battery_inputs import Battery, Fleet, Market
from solar_core.studies.battery.designs import BatteryHome, Designs, tariff_designs
from solar_core.studies.battery.markets import MarketYear, market_year, peak_price
from solar_core.studies.household import Household, household
from solar_core.studies.place import Origin, place


@dataclass(frozen=True, eq=False)
class Homes:
    """Hourly use, and hourly solar output per kW, of each home."""

    loads_kwh: tuple[Floats, ...]
    solar_per_kw: tuple[Floats, ...]
    origins: tuple[Origin, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Setup:
    homes: Homes
    market: MarketYear
    designs: Designs
    system_load: Floats
    battery: Battery
    fleet: Fleet
    # The size of the scenario's own system; None for a fleet, whose homes are sized by their use.
    own_kw: float | None
    notes: tuple[str, ...]
    origins: tuple[Origin, ...]

    def sized_homes(self) -> Iterator[BatteryHome]:
        """One at a time, so that a large fleet is never held twice."""
        for load, per_kw in zip(self.homes.loads_kwh, self.homes.solar_per_kw, strict=True):
            kw, kwh = self.own_kw, self.battery.kwh
            if kw is None:
                kw, kwh = self.fleet.pv_share * float(load.sum() / per_kw.sum()), None
            if kwh is None:
                kwh = self.fleet.battery_share * float(kw * per_kw.sum() or load.sum()) / DAYS
            yield BatteryHome(load, kw * per_kw, kw, kwh)


def battery_setup(scenario: Scenario) -> Setup:
    market = market_year(scenario.market, place(scenario.site).calendar)
    fleet = _metered_fleet(market.calendar.first_weekday)
    is_own = scenario.fleet.homes == "own"
    homes = _own_home(household(scenario), market.calendar) if is_own else fleet
    own_kw = scenario.pv.kw if is_own else None
    return assemble(homes, fleet, market, scenario.market, scenario.battery, scenario.fleet, own_kw)


@stage(size=48)
def assemble(
    homes: Homes,
    fleet: Homes,
    year: MarketYear,
    market: Market,
    battery: Battery,
    sizes: Fleet,
    own_kw: float | None,
) -> Setup:
    if market.load_file is not None:
        system_load = read_hourly_column(market.load_file)
        peaks = Origin("Peak hours", "yours", "The highest hours of your system load file.")
    else:
        system_load = np.asarray(sum(fleet.loads_kwh))
        peaks = Origin(
            "Peak hours",
            "assumed",
            "The highest hours of the fleet's summed load, as for a feeder.",
        )
    peak = year.capacity
    if peak is None:
        peak = peak_price(system_load, market.peak_hours, market.capacity_cost)
    solar_shape = np.asarray(sum(homes.solar_per_kw))
    designs = tariff_designs(
        market, year.energy, peak, solar_shape, year.calendar, battery.wear_cost
    )

    notes = [*homes.notes, *year.notes]
    if year.origin.kind != "yours" or homes.origins[-1].kind != "yours":
        notes.append(
            f"The prices ({year.name}) and the homes are not from the same year and place, so "
            "price spikes need not fall on the homes' hot days."
        )
    if designs.retail_rate < designs.export_rate:
        notes.append(
            "Exports earn more than imports cost, so schedules are close to optimal, not exact."
        )
    origins = (*homes.origins, year.origin, peaks)
    return Setup(homes, year, designs, system_load, battery, sizes, own_kw, tuple(notes), origins)


@stage(size=8)
def _metered_fleet(first_weekday: int) -> Homes:
    loads, solar = zip(*(metered_home(home, first_weekday) for home in METERED_HOMES), strict=True)
    text = f"Use and solar output of {len(loads)} homes in Fontana, California, August 2016 to July 2017."
    return Homes(loads, solar, (Origin("Homes", "measured", text),))


@stage(size=32)
def _own_home(home: Household, calendar: Calendar) -> Homes:
    weekday = (np.arange(DAYS) + home.calendar.first_weekday) % 7
    load, solar = (
        align_weekdays(p.kwh, weekday, calendar.first_weekday)
        for p in (home.load, home.solar_per_kw)
    )
    origins = (home.place.origin, home.solar_per_kw.origin, home.load.origin)
    return Homes((load,), (solar,), origins, home.notes)
