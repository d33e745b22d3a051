import numpy as np
import pytest

from solar_core import InputError
from solar_core.bundled import read_rows
from solar_core.files import InputFile
from solar_core.profiles.clock import monthly_sums
from solar_core.profiles.sites import find_zip, nearest_site, site_weather, sites
from solar_core.profiles.synthesis import MonthlyClimate, synthesise_weather
from solar_core.profiles.weather import Location, on_utc_offset, solar_noon_error_h
from solar_core.readers.detect import read_file
from tests.support.agreement import synthesis_errors

REAL_SITES = [site.id for site in sites().values() if not site.synthesised]


@pytest.mark.parametrize("site", sites())
def test_every_site_is_a_full_year_in_step_with_the_sun(site):
    weather = site_weather(site)
    assert weather.ghi_w_m2.shape == (8760,)
    assert 800 < weather.ghi_w_m2.sum() / 1000 < 2300
    assert -50 < weather.air_c.min() < weather.air_c.max() < 55
    assert abs(solar_noon_error_h(weather)) < 0.2


def test_synthesised_sites_keep_their_published_months():
    by_name = {site.name: site.id for site in sites().values() if site.synthesised}
    for row in read_rows("published/monthly-climate.csv"):
        light = monthly_sums(site_weather(by_name[row["name"]]).ghi_w_m2) / 1000
        assert light == pytest.approx([float(x) for x in row["ghi_kwh_m2"].split()], abs=0.1)


@pytest.mark.parametrize("site", REAL_SITES)
def test_synthesised_hours_stand_in_for_real_ones(site):
    """Reference: the same site's real hours."""
    yield_error, self_consumption_error = synthesis_errors(site_weather(site))
    assert abs(yield_error) < 0.03
    assert abs(self_consumption_error) < 0.03


@pytest.mark.parametrize("name", ["tmy3-los-angeles.csv", "epw-las-vegas.epw", "tmy3-reno.csv"])
def test_synthesis_holds_at_places_that_it_is_used_for(samples, name):
    weather = read_file(InputFile.from_path(samples / "weather" / name)).content.weather
    assert np.abs(synthesis_errors(weather)).max() < 0.03


def test_synthesis_refuses_more_light_than_the_sun_gives():
    with pytest.raises(InputError, match="200 kWh/m2 in Jan"):
        synthesise_weather(MonthlyClimate(Location(53, -6, 0, 0), (200,) * 12, (10,) * 12))


def test_weather_on_another_clock_is_still_in_step_with_the_sun():
    moved = on_utc_offset(site_weather("las-vegas-nv"), -7)
    assert moved.ghi_w_m2[13] == site_weather("las-vegas-nv").ghi_w_m2[12]
    assert abs(solar_noon_error_h(moved)) < 0.2


def test_a_zip_code_finds_its_nearest_site():
    """By hand: Cambridge (42.37 N, 71.10 W) is 0.08 degrees of longitude, 7 km, from Logan."""
    home = find_zip("02139-1234")
    site, km = nearest_site(home.latitude, home.longitude)
    assert (site.id, home.state) == ("boston-ma", "MA")
    assert km == pytest.approx(7, abs=1)
