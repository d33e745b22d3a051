"""A home's hourly use: from a meter file, or from a pattern that is scaled to its bills."""

import numpy as np

from solar_core.arrays import Floats, ratio
from solar_core.cache import memoize
from solar_core.errors import InputError
from solar_core.home.components import Profile
from solar_core.home.inputs.time_series import use_from
from solar_core.home.location.place import Place
from solar_core.profiles import recorded
from solar_core.profiles.clock import HOURS, MONTH_OF_HOUR, WEEKDAYS, Calendar, monthly_sums
from solar_core.profiles.typical_home import House, car_charging_kwh, typical_home_kwh
from solar_core.provenance import Provenance
from solar_core.roots import find_root
from solar_core.scenario.home_inputs import Load
from solar_core.tariffs.bill import bill_for_year
from solar_core.tariffs.model import Tariff

PAPER_DAYS = "Two averaged days from Comello and Reichelstein (2016)."
_FLAT_LOAD_KW = 1.0
_MOST_KWH = 1e6


@memoize(size=32)
def metered_load(load: Load, where: Place, existing_solar: Profile | None) -> Profile:
    """Return the use in a meter file. A net meter's readings need the solar output that it saw."""
    assert load.file is not None
    solar_kwh = None if existing_solar is None else existing_solar.kwh
    kwh, notes = use_from(load.file, where, lambda: _pattern(load, where)[0], solar_kwh)
    ends_on = where.calendar.ends_on
    when = (
        f"the twelve months to {ends_on}"
        if ends_on
        else f"1 January is a {WEEKDAYS[where.calendar.first_weekday].title()}"
    )
    return Profile(load.scale * kwh, Provenance("Use", "yours", f"From your file: {when}."), notes)


@memoize(size=128)
def modelled_load(load: Load, where: Place, billed_on: Tariff | None) -> Profile:
    """Return the pattern of use, scaled to the kWh entered or to a monthly bill on `billed_on`."""
    house, origin = _pattern(load, where)
    ev_kwh = load.ev_kwh if load.shape == "typical-us" else 0.0
    car = car_charging_kwh(ev_kwh, where.calendar) if ev_kwh else np.zeros(HOURS)
    total_kwh, notes = load.annual_kwh, []
    if load.monthly_bill is not None and billed_on is not None:
        total_kwh = _use_for_bill(12 * load.monthly_bill, house, car, billed_on, where.calendar)
        notes.append(
            f"Your bill works out at about {round(total_kwh, -1):,.0f} kWh a year on this tariff."
            if total_kwh > ev_kwh
            else "Your monthly bill is no more than the plan's fixed charges, so the home is taken to "
            "use nothing. Check the bill, and the fixed charge of today's plan."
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
        return recorded.paper_days(load.shape), Provenance("Use", "published", PAPER_DAYS)
    return np.full(HOURS, _FLAT_LOAD_KW), Provenance("Use", "assumed", "The same in every hour.")


def _use_for_bill(
    yearly_bill: float, house: Floats, car: Floats, tariff: Tariff, calendar: Calendar
) -> float:
    """Return the yearly kWh that cost this much. A bill within the fixed charges means no use."""
    shape = house / house.sum()

    def excess(house_kwh: float) -> float:
        bill = bill_for_year(tariff, calendar, house_kwh * shape + car)
        return float(bill.total.sum()) - yearly_bill

    house_kwh = find_root(excess, 0.0, _MOST_KWH, tolerance=1e-6)
    if house_kwh is None:
        raise InputError("load.monthly_bill is more than any home could be billed on this tariff.")
    return house_kwh + float(car.sum())
