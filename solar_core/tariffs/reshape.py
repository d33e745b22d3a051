"""What-if versions of a tariff that charge a given home the same without solar."""

import numpy as np

from solar_core.arrays import Floats
from solar_core.profiles.clock import HOURS, Calendar
from solar_core.tariffs.bill import bill_for_year
from solar_core.tariffs.model import Period, Tariff
from solar_core.tariffs.schedule import energy_schedule

EVENING_PEAK_HOURS = "16-21"


def average_energy_price(tariff: Tariff, calendar: Calendar, load_kwh: Floats) -> float:
    """Return the home's per-kWh charges over its use, before tax."""
    load = load_kwh if load_kwh.any() else np.full(HOURS, 1e-3)
    energy = bill_for_year(tariff, calendar, load).energy.sum()
    return float(energy / load.sum()) + tariff.non_bypassable_rate


def flattened(tariff: Tariff, calendar: Calendar, load_kwh: Floats) -> Tariff:
    price = average_energy_price(tariff, calendar, load_kwh)
    return tariff.model_copy(update={"periods": (Period(price=price),)})


def with_evening_peak(tariff: Tariff, calendar: Calendar, load_kwh: Floats, ratio: float) -> Tariff:
    """Replace the periods by two, with the evening `ratio` times as dear as the rest of the day."""
    periods = (
        Period(name="Off-peak", price=1 / ratio),
        Period(name="Peak", hours=EVENING_PEAK_HOURS, price=1.0),
    )
    shaped = tariff.model_copy(update={"periods": periods})
    before, after = (average_energy_price(t, calendar, load_kwh) for t in (tariff, shaped))
    return with_prices_changed(shaped, factor=before / after)


def one_part(tariff: Tariff, calendar: Calendar, load_kwh: Floats) -> Tariff:
    """Fold fixed and demand charges into one flat price per kWh, as sales quotes often do."""
    if not load_kwh.any():
        return tariff
    bill = bill_for_year(tariff, calendar, load_kwh)
    wanted = float((bill.total - bill.tax).sum())
    removed = ("fixed_monthly", "fixed_daily", "minimum_monthly", "minimum_daily", "minimum_yearly")
    changes = {"periods": (Period(price=1.0),), "demand": (), "all_use_rate": 0.0}
    at_one = tariff.model_copy(update=dict.fromkeys(removed, 0.0) | changes)
    bill = bill_for_year(at_one, calendar, load_kwh)  # It knows of any discount on that price.
    return with_prices_changed(at_one, wanted / float((bill.total - bill.tax).sum()))


def with_prices_changed(tariff: Tariff, factor: float) -> Tariff:
    """Return the tariff with every retail price per kWh multiplied by `factor`."""
    if factor == 1:
        return tariff
    return tariff.model_copy(update={"periods": tuple(p.times(factor) for p in tariff.periods)})


def is_time_of_use(tariff: Tariff, calendar: Calendar) -> bool:
    return energy_schedule(tariff.periods, calendar).varies_by_hour
