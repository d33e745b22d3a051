"""Seeded random tariffs, written both as Sunledger's and as SAM's."""

import numpy as np

from solar_core.profiles.clock import HOUR_OF_DAY, MONTH_OF_HOUR
from solar_core.tariffs.model import (
    DemandCharge,
    ExportPrice,
    ExportWindow,
    Period,
    Tariff,
    Tier,
)
from tests.support.sam import METERING_OPTIONS, NO_LIMIT


def random_home(random):
    """Hourly load, and hourly solar output per kW."""
    load = random.gamma(2, 0.3, 8760) * (1 + 0.5 * np.sin((HOUR_OF_DAY - 13) * np.pi / 12))
    daylight = np.maximum(np.sin((HOUR_OF_DAY - 5.5) * np.pi / 12), 0).round(6)
    season = 0.75 - 0.25 * np.cos(MONTH_OF_HOUR * np.pi / 6)
    return load, daylight * season * np.repeat(random.uniform(0.3, 1, 365), 24)


def random_tariff(random, metering, tiers=True, extras=True):
    # SAM loses the banked kWh of a period that covers none of 0, 6, 12 and 18 o'clock on weekdays.
    start, end = int(random.integers(13, 19)), int(random.integers(19, 24))
    summer = slice(int(random.integers(3, 6)), int(random.integers(8, 11)))
    weekdays_only = bool(random.integers(2))
    peak = {"hours": f"{start}-{end}", "days": "weekdays" if weekdays_only else "all"}
    months = {"months": f"{summer.start + 1}-{summer.stop}"}
    windows = [{}, peak, months, months | peak][: random.choice([1, 2, 4])]
    schedule = np.ones((2, 12, 24), dtype=int)
    for number, window in enumerate(windows, 1):
        schedule[
            : 1 if weekdays_only and "hours" in window else 2,
            summer if "months" in window else slice(None),
            slice(start, end) if "hours" in window else slice(None),
        ] = number

    per_day = bool(random.integers(2))
    limits = np.sort(random.uniform(150, 600, random.integers(3) if tiers else 0)) / (
        30 if per_day else 1
    )
    periods, sells, table = [], [], []
    for number, window in enumerate(windows, 1):
        prices, sell = random.uniform(0.08, 0.5, limits.size + 1), random.uniform(0, 0.2)
        steps = [Tier(above=above, price=p) for above, p in zip(limits, prices[1:], strict=True)]
        unit = "day" if per_day else "month"
        periods.append(
            Period(name=str(number), price=prices[0], tiers=steps, tiers_per=unit, **window)
        )
        sells.append(ExportWindow(price=sell, **window))
        for tier, (limit, price) in enumerate(zip([*limits, NO_LIMIT], prices, strict=True), 1):
            table.append([number, tier, limit, 2 * per_day, price, sell])

    fixed, surplus = random.uniform(0, 25), random.uniform(0, 0.06)
    ours = {
        "periods": periods,
        "export": ExportPrice(windows=sells),
        "metering": metering,
        "fixed_monthly": fixed,
        "surplus_rate": surplus,
    }
    sams = {
        "ur_metering_option": METERING_OPTIONS.index(metering),
        "ur_ec_sched_weekday": schedule[0].tolist(),
        "ur_ec_sched_weekend": schedule[1].tolist(),
        "ur_ec_tou_mat": table,
        "ur_monthly_fixed_charge": fixed,
        "ur_nm_yearend_sell_rate": surplus,
    }
    if extras:
        _add_extras(random, ours, sams, peak, (start, end))
    return Tariff(**ours), sams


def _add_extras(random, ours, sams, peak, hours):
    metering = ours["metering"]
    if random.integers(2):
        flat, above, higher, on_peak = random.uniform(1, 6, 4)
        ours["demand"] = [
            DemandCharge(name="flat", price=flat, tiers=[Tier(above=above, price=higher)]),
            DemandCharge(name="peak", price=on_peak, **peak),
        ]
        day = [2 if hours[0] <= hour < hours[1] else 1 for hour in range(24)]
        sams |= {
            "ur_dc_enable": 1,
            "ur_dc_flat_mat": [
                row for m in range(12) for row in ([m, 1, above, flat], [m, 2, NO_LIMIT, higher])
            ],
            "ur_dc_tou_mat": [[1, 1, NO_LIMIT, 0], [2, 1, NO_LIMIT, on_peak]],
            "ur_dc_sched_weekday": [day] * 12,
            "ur_dc_sched_weekend": [day if peak["days"] == "all" else [1] * 24] * 12,
        }
    # SAM is no guide to a minimum in a negative month, nor to two minimums together.
    if metering not in ("net_billing", "buy_all_sell_all"):
        kind = random.integers(3)
        if kind == 1:
            ours["minimum_monthly"] = sams["ur_monthly_min_charge"] = random.uniform(10, 80)
        if kind == 2:
            ours["minimum_yearly"] = sams["ur_annual_min_charge"] = random.uniform(200, 1200)
    if not metering.startswith("net_metering") and random.integers(3) == 0:
        hourly = random.uniform(0, 0.3, 8760)
        ours["export"] = ExportPrice(hourly=hourly.tobytes())
        sams |= {"ur_en_ts_sell_rate": 1, "ur_ts_sell_rate": hourly.tolist()}
