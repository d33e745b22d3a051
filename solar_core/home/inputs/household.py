"""A scenario's hourly use and hourly solar output."""

from dataclasses import dataclass, replace

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.cache import memoize
from solar_core.errors import InputError
from solar_core.home.inputs.tariff import baseline_tariff
from solar_core.home.inputs.time_series import output_from, use_from, year_of
from solar_core.home.location.place import Place, place_at
from solar_core.profiles import recorded
from solar_core.profiles.clock import HOURS, MONTH_OF_HOUR, WEEKDAYS, Calendar, monthly_sums
from solar_core.profiles.pv import Face, PvDesign, ac_kwh_per_kw
from solar_core.profiles.typical_home import House, car_charging_kwh, typical_home_kwh
from solar_core.provenance import Provenance
from solar_core.readers.detect import DataFile
from solar_core.readers.readings.series import Series
from solar_core.scenario import Scenario
from solar_core.scenario.home_inputs import Load, Pv
from solar_core.tariffs.bill import bill_for_year
from solar_core.tariffs.model import Tariff

_FLAT_LOAD_KW = 1.0
_SOUTH = (Face(share=1, tilt=20, azimuth=180),)
_PAPER_DAYS = "Two averaged days from Comello and Reichelstein (2016)."


@dataclass(frozen=True, eq=False)
class Profile:
    kwh: Floats
    origin: Provenance
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Household:
    place: Place
    load: Profile
    solar_per_kw: Profile

    @property
    def calendar(self) -> Calendar:
        return self.place.calendar

    @property
    def threshold_kw(self) -> float:
        """The size whose yearly output equals the home's use."""
        return float(self.load.kwh.sum() / self.solar_per_kw.kwh.sum())

    @property
    def notes(self) -> tuple[str, ...]:
        return self.place.notes + self.load.notes + self.solar_per_kw.notes

    @property
    def origins(self) -> tuple[Provenance, ...]:
        hourly = self.load.origin, self.solar_per_kw.origin
        ignores_weather = all(origin.text == _PAPER_DAYS for origin in hourly)
        return hourly if ignores_weather else (self.place.origin, *hourly)


def household_of(scenario: Scenario) -> Household:
    where, load, pv = place_at(scenario.site), scenario.load, replace(scenario.pv, degradation=0.0)
    if pv.file is None and pv.annual_kwh is None:
        pv = replace(pv, kw=1.0)  # so that a size slider finds the output per kW in the cache
    solar_per_kw = output_per_kw(pv, where)
    if load.file is not None:
        dated = _on_the_files_dates(where, load.file)
        # The meter saw what the file holds, however that is scaled for the future.
        existing = (output_per_kw(replace(pv, annual_kwh=None), where), pv.kw) if pv.file else None
        return Household(dated, _metered_load(load, dated, existing), solar_per_kw)
    billed_on = (
        None if load.monthly_bill is None else baseline_tariff(scenario.tariff, scenario.preset)
    )
    return Household(where, _load(load, where, billed_on), solar_per_kw)


@memoize(size=16)
def _on_the_files_dates(where: Place, file: DataFile) -> Place:
    """So that weekdays, holidays and clock changes are those of the days that were metered."""
    return replace(where, calendar=replace(where.calendar, ends_on=year_of(file, where).ends_on))


@memoize(size=32)
def _metered_load(
    load: Load, where: Place, existing_solar: tuple[Profile, float] | None
) -> Profile:
    assert load.file is not None
    solar_kwh = None if existing_solar is None else existing_solar[0].kwh * existing_solar[1]
    kwh, notes = use_from(load.file, where, lambda: _pattern(load, where)[0], solar_kwh)
    ends_on = where.calendar.ends_on
    when = (
        f"the twelve months to {ends_on}"
        if ends_on
        else f"1 January is a {WEEKDAYS[where.calendar.first_weekday].title()}"
    )
    return Profile(load.scale * kwh, Provenance("Use", "yours", f"From your file: {when}."), notes)


def pv_design(pv: Pv) -> PvDesign:
    rest = max(0.0, 1 - sum(face.share for face in pv.other_faces))
    faces = (Face(share=rest, tilt=pv.tilt, azimuth=pv.azimuth), *pv.other_faces)
    return PvDesign(faces, pv.losses, pv.dc_ac_ratio, pv.inverter_efficiency, pv.mounting)


def south_kwh_per_kw(pv: Pv, where: Place) -> float:
    return float(ac_kwh_per_kw(where.weather, replace(pv_design(pv), faces=_SOUTH)).sum())


@memoize(size=128)
def _load(load: Load, where: Place, billed_on: Tariff | None) -> Profile:
    house, origin = _pattern(load, where)
    ev_kwh = load.ev_kwh if load.shape == "typical-us" else 0.0
    car = car_charging_kwh(ev_kwh, where.calendar) if ev_kwh else np.zeros(HOURS)
    total_kwh, notes = load.annual_kwh, []
    if load.monthly_bill is not None and billed_on is not None:
        total_kwh = _use_for_bill(12 * load.monthly_bill, house, car, billed_on, where.calendar)
        notes.append(
            f"Your bill works out at about {round(total_kwh, -1):,.0f} kWh a year on this tariff."
        )
    if load.monthly_kwh:
        kwh = house + car
        kwh = kwh * ratio(np.array(load.monthly_kwh), monthly_sums(kwh))[MONTH_OF_HOUR]
    elif total_kwh is None:
        kwh = house + car
    elif ev_kwh > total_kwh + 1e-6:
        raise InputError(
            f"load.ev_kwh (Car charging a year) is {ev_kwh:,.0f} kWh, more than the home's whole "
            f"use of {total_kwh:,.0f} kWh."
        )
    else:
        kwh = house * (max(total_kwh - ev_kwh, 0) / float(house.sum())) + car
    return Profile(load.scale * kwh, origin, tuple(notes))


def _pattern(load: Load, where: Place) -> tuple[Floats, Provenance]:
    if load.shape == "typical-us":
        home = House(load.floor_area_m2, load.heating, load.cooling)
        text = "A typical US home, driven by the weather, with day-to-day variation."
        return typical_home_kwh(home, where.weather, where.calendar), Provenance(
            "Use", "modelled", text
        )
    if load.shape == "european":
        text = "BDEW H25 (2025), an average of many homes: it overstates solar power used at home."
        return recorded.european_home_kwh(where.calendar), Provenance("Use", "published", text)
    if load.shape in recorded.METERED_HOMES:
        text = (
            "A metered home in Fontana, California, 2016-17; its days are not the weather's days."
        )
        kwh, _ = recorded.metered_home(load.shape, where.calendar)
        return kwh, Provenance("Use", "measured", text)
    if load.shape in recorded.PAPER_HOMES:
        return recorded.paper_days(load.shape), Provenance("Use", "published", _PAPER_DAYS)
    return np.full(HOURS, _FLAT_LOAD_KW), Provenance("Use", "assumed", "The same in every hour.")


def _use_for_bill(
    yearly_bill: float, house: Floats, car: Floats, tariff: Tariff, calendar: Calendar
) -> float:
    """The yearly kWh that cost this much. A bill no larger than the fixed charges means none."""

    def bills(annual_kwh: Floats) -> Floats:
        loads = (annual_kwh[:, None] - car.sum()) * (house / house.sum()) + car
        return np.asarray(bill_for_year(tariff, calendar, loads).total.sum(axis=-1))

    uses = car.sum() + np.r_[0, np.geomspace(100, 1e6, 9)]
    for _ in range(4):
        amounts = bills(uses)
        if yearly_bill <= amounts[0]:
            return float(uses[0])
        if yearly_bill > amounts[-1] + 1e-6:
            raise InputError(
                "load.monthly_bill is more than any home could be billed on this tariff."
            )
        above = min(int(np.searchsorted(amounts, yearly_bill)), uses.size - 1)
        bracket = slice(above - 1, above + 1)
        use_kwh = float(np.interp(yearly_bill, amounts[bracket], uses[bracket]))
        uses = np.linspace(uses[above - 1], uses[above], 9)
    return use_kwh


@memoize(size=128)
def output_per_kw(pv: Pv, where: Place) -> Profile:
    notes: list[str] = []
    if pv.file is not None:
        if pv.kw == 0:
            raise InputError("pv.kw (System size) must be above 0 when pv.file gives its output.")
        total_kwh, found = output_from(
            pv.file, where, lambda: ac_kwh_per_kw(where.weather, pv_design(pv))
        )
        kwh, origin = total_kwh / pv.kw, Provenance("Solar output", "yours", "From your file.")
        notes += found
        listed_kw = pv.file.holding(Series).facts.get("dc_kw")
        if listed_kw != pv.kw:
            listed = f", though it says {listed_kw:g} kW" if listed_kw else ""
            notes.append(
                f"Your solar output file is priced as a {pv.kw:g} kW system (pv.kw){listed}."
            )
    elif pv.shape is not None:
        kwh, origin = (
            recorded.paper_days(pv.shape),
            Provenance("Solar output", "published", _PAPER_DAYS),
        )
    else:
        kwh = ac_kwh_per_kw(where.weather, pv_design(pv))
        origin = Provenance(
            "Solar output", "modelled", "Hour by hour from the weather, with pvlib."
        )
    if not kwh.any():
        raise InputError("The panels make nothing all year: check the weather or the output file.")
    if pv.annual_kwh is not None and pv.kw > 0:
        kwh = kwh * (pv.annual_kwh / pv.kw / float(kwh.sum()))
        origin = replace(origin, text=f"{origin.text} Scaled to {pv.annual_kwh:,.0f} kWh a year.")
    elif pv.south_kwh_per_kw is not None:
        kwh = kwh * (pv.south_kwh_per_kw / south_kwh_per_kw(pv, where))
        text = f"{origin.text} Scaled to {pv.south_kwh_per_kw:,.0f} kWh per kW facing south."
        origin = replace(origin, text=text)
    if not 300 < kwh.sum() < 2600:
        notes.append(
            f"{kwh.sum():,.0f} kWh a year per kW is unusual: check the size and the output."
        )
    return Profile(kwh, origin, tuple(notes))
