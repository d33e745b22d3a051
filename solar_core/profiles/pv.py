"""Hourly AC output of a rooftop array, through pvlib.

The chain follows PVWatts (Dobos 2014, NREL/TP-6A20-62641): Perez transposition, reflection at the
glass, cell temperature, a linear temperature loss, system losses, and an inverter that clips.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from solar_core.arrays import Floats
from solar_core.cache import memoize
from solar_core.profiles.weather import Weather, sun_position
from solar_core.records import Record

Mounting = Literal["roof", "open_rack"]

# PVWatts version 8, standard module.
_POWER_PER_DEG_C = -0.0037
_MODULE_EFFICIENCY = 0.19
_NOCT_C = {"roof": 49.0, "open_rack": 45.0}
_GROUND_ALBEDO = 0.2


class Face(Record):
    """One roof face and its share of the panels. South is azimuth 180."""

    share: float = Field(ge=0, le=1)
    tilt: float = Field(ge=0, le=90)
    azimuth: float = Field(ge=0, le=360)


@dataclass(frozen=True)
class PvDesign:
    faces: tuple[Face, ...]
    losses: float = 0.1408
    dc_ac_ratio: float = 1.15
    inverter_efficiency: float = 0.96
    mounting: Mounting = "roof"


@memoize(size=128)
def ac_kwh_per_kw(weather: Weather, design: PvDesign) -> Floats:
    """First-year output of each kW of panels. All faces share one inverter."""
    import pvlib

    dc = (1 - design.losses) * sum(
        face.share * _dc_kw_per_kw(weather, face.tilt, face.azimuth, design.mounting)
        for face in design.faces
    )
    dc_limit = 1 / design.dc_ac_ratio / design.inverter_efficiency
    return np.asarray(pvlib.inverter.pvwatts(dc, dc_limit, design.inverter_efficiency))


@memoize(size=128)
def _dc_kw_per_kw(weather: Weather, tilt: float, azimuth: float, mounting: Mounting) -> Floats:
    import pvlib

    sun = sun_position(weather.location)
    is_up = sun.zenith_deg < 90
    with np.errstate(invalid="ignore", divide="ignore"):
        light = pvlib.irradiance.get_total_irradiance(
            tilt,
            azimuth,
            sun.zenith_deg,
            sun.azimuth_deg,
            weather.dni_w_m2 * is_up,
            weather.ghi_w_m2 * is_up,
            weather.dhi_w_m2 * is_up,
            dni_extra=sun.extraterrestrial_w_m2,
            albedo=_GROUND_ALBEDO,
            model="perez",
        )
    direct, sky, ground = (
        np.nan_to_num(light[part])
        for part in ("poa_direct", "poa_sky_diffuse", "poa_ground_diffuse")
    )
    incidence = pvlib.irradiance.aoi(tilt, azimuth, sun.zenith_deg, sun.azimuth_deg)
    through_glass = _diffuse_transmittance(tilt)
    absorbed = (
        direct * pvlib.iam.physical(incidence)
        + sky * through_glass["sky"]
        + ground * through_glass["ground"]
    )
    cell_c = pvlib.temperature.noct_sam(
        direct + sky + ground,
        weather.air_c,
        weather.wind_m_s,
        _NOCT_C[mounting],
        _MODULE_EFFICIENCY,
    )
    return np.asarray(pvlib.pvsystem.pvwatts_dc(absorbed, cell_c, 1.0, _POWER_PER_DEG_C))


def _diffuse_transmittance(tilt: float) -> dict[str, float]:
    """Diffuse light reflects as if it came from one angle (Brandemuehl and Beckman 1980)."""
    import pvlib

    angles = {
        "sky": 59.7 - 0.1388 * tilt + 0.001497 * tilt**2,
        "ground": 90 - 0.5788 * tilt + 0.002693 * tilt**2,
    }
    return {source: float(pvlib.iam.physical(angle)) for source, angle in angles.items()}
