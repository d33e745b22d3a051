"""A territory's system load, which sets its high-priced hours. Every constant is assumed."""

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.home.grid.markets import peak_price
from solar_core.home.inputs.time_series import system_load_from
from solar_core.profiles.clock import MONTH_OF_HOUR, clock_time, on_calendar
from solar_core.profiles.noise import lagged
from solar_core.scenario.battery_inputs import Market
from solar_core.territory.population import Population

_HOMES_SHARE = 0.4
# Solar plants supply these shares of the grid's energy, in most states and in the sunny ones.
_SOLAR_SHARE, _SUNNY_SHARE = 0.05, 0.15
_SUNNY = ("AZ", "CA", "HI", "NM", "NV", "UT")
# Elsewhere in the US the peak is taken to come between June and September.
_PEAK_IN_ANY_SEASON = ("AK", "AL", "HI", "KY", "MT", "NC", "ND", "OR", "SC", "TN", "WA", None)


def grid_load(market: Market, population: Population, state: str | None) -> tuple[Floats, Floats]:
    """Return the hourly system load net of solar plants, and each hour's share of capacity cost."""
    place = population.households[0].place
    if market.load_file is not None:
        load, own_calendar, _ = system_load_from(market.load_file, place)
        load = on_calendar(load, own_calendar, place.calendar)
        return load, peak_price(load, market.peak_hours, 1.0)
    clock, sun = clock_time(place.calendar), place.weather.ghi_w_m2
    is_open = (clock.hour >= 7) & (clock.hour < 19) & ~clock.is_day_off
    businesses = (1 + 0.3 * is_open) * (1 + 0.03 * np.maximum(place.weather.air_c - 20, 0))
    homes = lagged(population.homes @ population.loads_kwh, memory=0.3)
    load = _HOMES_SHARE * homes / homes.mean() + (1 - _HOMES_SHARE) * businesses / businesses.mean()
    solar_share = _SUNNY_SHARE if state in _SUNNY else _SOLAR_SHARE
    load = np.maximum(load - solar_share * ratio(sun, sun.mean()), 0.05)
    may_peak = np.isin(MONTH_OF_HOUR, range(5, 9)) | (state in _PEAK_IN_ANY_SEASON)
    return load, peak_price(load * may_peak, market.peak_hours, 1.0)
