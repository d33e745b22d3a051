import numpy as np
import pytest

from solar_core.profiles.pv import Face, PvDesign, ac_kwh_per_kw
from solar_core.profiles.sites import site_weather
from tests.support import sam


def output(site, *faces, **design):
    faces = tuple(Face(share=share, tilt=tilt, azimuth=azimuth) for share, tilt, azimuth in faces)
    return ac_kwh_per_kw(site_weather(site), PvDesign(faces, **design))


@pytest.mark.parametrize("azimuth", [90, 180, 270])
@pytest.mark.parametrize(
    "site", ["tucson-az", "seattle-wa", "miami-fl", "chicago-il", "denver-co", "fairbanks-ak"]
)
def test_output_agrees_with_pvwatts(site, azimuth):
    """Reference: PySAM Pvwattsv8. Its module model differs a little, hence 3%."""
    ours, reference = (
        output(site, (1, 20, azimuth)),
        sam.pvwatts_kwh_per_kw(site_weather(site), 20, azimuth),
    )
    assert ours.sum() == pytest.approx(reference.sum(), rel=0.03)
    assert np.corrcoef(ours, reference)[0, 1] > 0.998  # an hour's slip gives about 0.93


def test_faces_add_up_when_nothing_clips():
    east, west = (output("denver-co", (1, 30, azimuth), dc_ac_ratio=0.8) for azimuth in (90, 270))
    both = output("denver-co", (0.25, 30, 90), (0.75, 30, 270), dc_ac_ratio=0.8)
    # Not exactly: the shared inverter's efficiency depends on its load.
    assert both.sum() == pytest.approx(0.25 * east.sum() + 0.75 * west.sum(), rel=0.003)


def test_the_inverter_clips_at_its_rating():
    assert output("tucson-az", (1, 30, 180), dc_ac_ratio=2).max() == pytest.approx(0.5)
