"""The hourly output of a kW of panels: simulated, published or from a file, and then scaled."""

from dataclasses import replace

from solar_core.cache import memoize
from solar_core.errors import InputError
from solar_core.home.components import Profile
from solar_core.home.inputs.loads import PAPER_DAYS
from solar_core.home.inputs.time_series import output_from
from solar_core.home.location.place import Place
from solar_core.profiles import recorded
from solar_core.profiles.pv import Face, PvDesign, ac_kwh_per_kw
from solar_core.provenance import Provenance
from solar_core.readers.detect import DataFile
from solar_core.readers.readings.series import Series
from solar_core.scenario.home_inputs import Pv

_TOPIC = "Solar output"
_SOUTH = (Face(share=1, tilt=20, azimuth=180),)


@memoize(size=128)
def output_per_kw(pv: Pv, where: Place) -> Profile:
    """Return the output per kW. Each step is cached, so a new size finds the same profile."""
    if pv.file is not None:
        output = _per_kw_of_file(pv.file, pv.file_kw or pv.kw, pv_design(pv), where)
    elif pv.shape is not None:
        output = _published(pv.shape)
    else:
        output = _simulated(pv_design(pv), where)
    total_kwh = float(output.kwh.sum())
    if not output.kwh.any():
        raise InputError("The panels make nothing all year: check the weather or the output file.")
    if pv.annual_kwh is not None and pv.kw > 0:
        remark = f" Scaled to {pv.annual_kwh:,.0f} kWh a year."
        return _scaled(output, pv.annual_kwh / pv.kw / total_kwh, remark)
    if pv.south_kwh_per_kw is not None:
        remark = f" Scaled to {pv.south_kwh_per_kw:,.0f} kWh per kW facing south."
        return _scaled(output, pv.south_kwh_per_kw / south_kwh_per_kw(pv, where), remark)
    return _scaled(output, 1.0, "")


def pv_design(pv: Pv) -> PvDesign:
    rest = max(0.0, 1 - sum(face.share for face in pv.other_faces))
    faces = (Face(share=rest, tilt=pv.tilt, azimuth=pv.azimuth), *pv.other_faces)
    return PvDesign(faces, pv.losses, pv.dc_ac_ratio, pv.inverter_efficiency, pv.mounting)


def south_kwh_per_kw(pv: Pv, where: Place) -> float:
    """Return the yearly yield that these panels would have facing south at 20 degrees."""
    return float(ac_kwh_per_kw(where.weather, replace(pv_design(pv), faces=_SOUTH)).sum())


@memoize(size=16)
def output_in_file(file: DataFile, design: PvDesign, where: Place) -> Profile:
    """Return the whole system's output as a file gives it. The simulation shapes any gaps."""
    kwh, notes = output_from(file, where, lambda: ac_kwh_per_kw(where.weather, design))
    return Profile(kwh, Provenance(_TOPIC, "yours", "From your file."), tuple(notes))


@memoize(size=32)
def _per_kw_of_file(file: DataFile, kw: float, design: PvDesign, where: Place) -> Profile:
    if kw == 0:
        raise InputError("pv.kw (System size) must be above 0 when pv.file gives its output.")
    whole, listed_kw = output_in_file(file, design, where), file.holding(Series).facts.get("dc_kw")
    listed = f", though it says {listed_kw:g} kW" if listed_kw else ""
    note = f"Your solar output file is taken to be from a {kw:g} kW system{listed}."
    return Profile(whole.kwh / kw, whole.origin, whole.notes + (note,) * (listed_kw != kw))


@memoize(size=8)
def _published(shape: str) -> Profile:
    return Profile(recorded.paper_days(shape), Provenance(_TOPIC, "published", PAPER_DAYS))


@memoize(size=128)
def _simulated(design: PvDesign, where: Place) -> Profile:
    origin = Provenance(_TOPIC, "modelled", "Hour by hour from the weather, with pvlib.")
    return Profile(ac_kwh_per_kw(where.weather, design), origin)


@memoize(size=128)
def _scaled(output: Profile, factor: float, remark: str) -> Profile:
    kwh, notes = output.kwh * factor, output.notes
    if not 300 < kwh.sum() < 2600:
        notes += (f"{kwh.sum():,.0f} kWh a year per kW is unusual: check the size and the output.",)
    return Profile(kwh, replace(output.origin, text=output.origin.text + remark), notes)
