"""The hourly grid value of a kWh: the energy price plus a share of the capacity cost."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.home.components import Profile
from solar_core.home.grid.fleet import Homes, fleet_of
from solar_core.home.grid.markets import MarketYear, market_year, peak_price
from solar_core.home.inputs.household import household_of
from solar_core.home.inputs.time_series import system_load_from
from solar_core.home.location.place import Place, place_at
from solar_core.profiles.clock import Calendar, on_calendar
from solar_core.provenance import Provenance
from solar_core.readers.detect import DataFile
from solar_core.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Grid:
    """Hourly energy prices, peak prices and system load, all on the market's own calendar."""

    market: MarketYear
    peak: Floats
    system_load: Profile

    @property
    def energy(self) -> Floats:
        return self.market.energy

    @property
    def notes(self) -> tuple[str, ...]:
        return self.market.notes + self.system_load.notes

    @property
    def origins(self) -> tuple[Provenance, ...]:
        return self.market.origin, self.system_load.origin

    def prices_on(self, calendar: Calendar) -> Floats:
        """Return energy and peak prices, shaped (2, hour), aligned to a calendar's weekdays."""
        both = self.energy, self.peak
        return np.stack([on_calendar(each, self.market.calendar, calendar) for each in both])


def grid_caveat(scenario: Scenario) -> str:
    """Return a sentence that says which market's prices the grid values are based on."""
    return grid_of(scenario).market.caveat(place_at(scenario.site))


def grid_of(scenario: Scenario, for_own_home: bool = True) -> Grid:
    """Return the hourly prices and system load with which the scenario values grid energy.

    If `for_own_home` is true, undated prices are aligned hour by hour with the home's meter file.
    """
    is_metered = scenario.load.file is not None and for_own_home
    where = household_of(scenario).place if is_metered else place_at(scenario.site)
    market = scenario.market
    year = market_year(market, where)
    peaks = _peaks(market.load_file, where, fleet_of(scenario, year.calendar), year.calendar)
    return _grid(year, peaks, market.peak_hours, market.capacity_cost)


@memoize(size=48)
def _grid(year: MarketYear, peaks: Profile, peak_hours: int, capacity_cost: float) -> Grid:
    peak = year.capacity
    if peak is None:
        peak = peak_price(peaks.kwh, peak_hours, capacity_cost)
    return Grid(year, peak, peaks)


@memoize(size=16)
def _peaks(file: DataFile | None, where: Place, fleet: Homes, calendar: Calendar) -> Profile:
    if file is None:
        text = "The highest hours of the fleet's summed load, as for a feeder."
        return Profile(np.asarray(sum(fleet.loads_kwh)), Provenance("Peak hours", "assumed", text))
    load, own_calendar, notes = system_load_from(file, where)
    origin = Provenance("Peak hours", "yours", "The highest hours of your system load file.")
    return Profile(on_calendar(load, own_calendar, calendar), origin, notes)
