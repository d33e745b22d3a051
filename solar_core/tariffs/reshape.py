"""What-if versions of a tariff that charge a given home the same without solar."""

import numpy as np

from solar_core.arrays import Floats
from solar_core.profiles.clock import HOURS, Calendar
from solar_core.tariffs.bill import bill_for_year
from solar_core.tariffs.model import Period, Tariff, Tier
from solar_core.tariffs.schedule import energy_schedule

EVENING_PEAK_HOURS = "16-21"


def average_energy_price(tariff: Tariff, calendar: Calendar, load_kwh: Floats) -> float:
    """The home's per-kWh charges over its use, before tax."""
    load = load_kwh if load_kwh.any() else np.full(HOURS, 1e-3)
    energy = bill_for_year(tariff, calendar, load).energy.sum()
    return float(energy / load.sum()) + tariff.non_bypassable_rate


def flattened(tariff: Tariff, calendar: Calendar, load_kwh: Floats) -> Tariff:
    price = average_energy_price(tariff, calendar, load_kwh)
    return tariff.model_copy(update={"periods": (Period(price=price),)})


def with_evening_peak(tariff: Tariff, calendar: Calendar, load_kwh: Floats, ratio: float) -> Tariff:
    """Two periods, with the evening `ratio` times as dear as the rest of the day."""
    periods = (
        Period(name="Off-peak", price=1 / ratio),
        Period(name="Peak", hours=EVENING_PEAK_HOURS, price=1.0),
    )
    shaped = tariff.model_copy(update={"periods": periods})
    before, after = (average_energy_price(t, calendar, load_kwh) for t in (tariff, shaped))
    return with_prices_changed(shaped, factor=before / after)


def one_part(tariff: Tariff, calendar: Calendar, load_kwh: Floats) -> Tariff:
    """Fixed and demand charges folded into one flat price per kWh, as sales quotes often do."""
    if not load_kwh.any():
        return tariff
    bill = bill_for_year(tariff, calendar, load_kwh)
    price = float((bill.total - bill.tax).sum() / load_kwh.sum())
    removed = ("fixed_monthly", "fixed_daily", "minimum_monthly", "minimum_daily", "minimum_yearly")
    periods = (Period.model_construct(price=price),)  # a tiny load can pass the usual price limit
    changes = {"periods": periods, "demand": (), "all_use_rate": 0.0}
    return tariff.model_copy(update=dict.fromkeys(removed, 0.0) | changes)


def with_prices_changed(tariff: Tariff, factor: float) -> Tariff:
    """Every retail price per kWh multiplied by `factor`."""
    periods = tuple(
        period.model_copy(
            update={
                "price": period.price * factor,
                "tiers": tuple(Tier(above=t.above, price=t.price * factor) for t in period.tiers),
            }
        )
        for period in tariff.periods
    )
    return tariff.model_copy(update={"periods": periods})


def is_time_of_use(tariff: Tariff, calendar: Calendar) -> bool:
    return energy_schedule(tariff.periods, calendar).varies_by_hour
