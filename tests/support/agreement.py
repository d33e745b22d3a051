"""Comparisons that the tests bound and the benchmarks report."""

import numpy as np

from solar_core.profiles.clock import DAYS_IN_MONTH, Calendar, monthly_sums
from solar_core.profiles.pv import Face, PvDesign, ac_kwh_per_kw
from solar_core.profiles.synthesis import MonthlyClimate, synthesise_weather
from solar_core.profiles.typical_home import House, typical_home_kwh

SOUTH = PvDesign((Face(share=1, tilt=20, azimuth=180),))


def self_consumption(load, solar):
    """With a system that makes as much as the home uses."""
    return np.minimum(load, solar * load.sum() / solar.sum()).sum() / load.sum()


def synthesis_errors(real):
    """Relative error of the yield, and error of the typical home's self-consumption."""
    climate = MonthlyClimate(
        real.location,
        tuple(monthly_sums(real.ghi_w_m2) / 1000),
        tuple(monthly_sums(real.air_c) / 24 / DAYS_IN_MONTH),
        real.dhi_w_m2.sum() / real.ghi_w_m2.sum(),
    )
    yields, shares = [], []
    for weather in (real, synthesise_weather(climate)):
        solar = ac_kwh_per_kw(weather, SOUTH)
        yields.append(solar.sum())
        shares.append(self_consumption(typical_home_kwh(House(), weather, Calendar()), solar))
    return yields[1] / yields[0] - 1, shares[1] - shares[0]
