import numpy as np
import pytest

from solar_core.profiles import recorded
from solar_core.profiles.clock import HOUR_OF_DAY, Calendar, average_days, monthly_sums
from solar_core.profiles.pv import ac_kwh_per_kw
from solar_core.profiles.sites import site_weather
from solar_core.profiles.typical_home import House, car_charging_kwh, typical_home_kwh
from tests.support.agreement import SOUTH, self_consumption

SUMMER = np.array([0, 0, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0])


def typical(site, **home):
    return typical_home_kwh(House(**home), site_weather(site), Calendar())


@pytest.mark.parametrize("home", recorded.METERED_HOMES)
def test_metered_homes_are_in_standard_time_in_both_seasons(home):
    """Solar noon in Fontana is 11:35 to 12:05 standard time all year."""
    _, solar = recorded.metered_home(home, recorded.METERED_CALENDAR)
    is_lit = solar > 0.004 * solar.max()
    middle = monthly_sums(is_lit * (HOUR_OF_DAY + 0.5)) / monthly_sums(is_lit * 1.0)
    assert middle[[6, 10]] == pytest.approx([11.9, 11.6], abs=0.65)


def test_the_typical_home_is_as_uneven_as_metered_ones():
    """Reference: the screened Fontana homes. Fresno is the nearest inland climate."""
    homes = [recorded.metered_home(home, Calendar()) for home in recorded.METERED_HOMES]
    load, solar = typical("fresno-ca"), ac_kwh_per_kw(site_weather("fresno-ca"), SOUTH)
    unevenness = [use.std() / use.mean() for use, _ in homes]
    assert min(unevenness) < load.std() / load.mean() < max(unevenness)
    low, high = np.quantile([self_consumption(*home) for home in homes], [0.1, 0.9])
    assert low < self_consumption(load, solar) < high


@pytest.mark.parametrize("site", ["los-angeles-ca", "las-vegas-nv", "honolulu-hi"])
def test_the_typical_home_resembles_the_sizing_papers_mid_size_house(site):
    """Reference: Comello and Reichelstein, Tables A.3-A.5, which are simulations themselves."""
    ours, paper = typical(site), recorded.paper_days(f"comello-{site[:-3]}-mid")
    assert ours.sum() == pytest.approx(paper.sum(), rel=0.25)
    assert np.corrcoef(average_days(ours, SUMMER), paper)[0, 1] > 0.75


def test_heating_and_cooling_fall_in_their_seasons():
    base = monthly_sums(typical("chicago-il", cooling=False))
    cooled, pump, heaters = (
        monthly_sums(typical("chicago-il", **home)) - base
        for home in (
            {},
            {"heating": "heat_pump", "cooling": False},
            {"heating": "resistance", "cooling": False},
        )
    )
    assert (cooled.argmax(), cooled[0]) == (6, pytest.approx(0, abs=1e-6))
    assert 1.5 < heaters[0] / pump[0] < 3


def test_a_car_takes_its_energy_at_night():
    charging = car_charging_kwh(3000, Calendar())
    assert charging.sum() == pytest.approx(3000)
    assert charging.max() == pytest.approx(7.2)
    assert charging[(HOUR_OF_DAY > 6) & (HOUR_OF_DAY < 22)].sum() == 0


def test_the_european_shape_peaks_on_winter_evenings():
    load = recorded.european_home_kwh(Calendar())
    assert monthly_sums(load)[0] > 1.15 * monthly_sums(load)[6]
    assert load.reshape(-1, 24).mean(axis=0).argmax() in (18, 19)
