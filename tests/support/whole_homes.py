"""Seeded random scenarios of the kind that people try: place, tariff, battery, financing and rule."""

import numpy as np

from solar_core import load_preset

PRESETS = (
    "california-2026",
    "los-angeles-2026",
    "nevada-2026",
    "oahu-2026",
    "tucson-2026",
    "ireland-2026",
    "us-oh-2023",
    "hoshen-sparks",
    "plain",
)


def random_values(seed, battery=None):
    """A preset, and keys that a link or `--set` can carry. `battery` is its control, or "none"."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    def between(low, high):
        return round(random.uniform(low, high), 3)

    values = {
        "load.annual_kwh": round(between(3000, 14000)),
        "pv.kw": between(2, 9),
        "cost.per_watt": between(1.2, 3.5),
        "finance.method": pick("cash", "cash", "loan", "loan", "lease", "ppa"),
        "finance.years": pick(15, 25, 25),
        "rule_b.kind": pick("net_metering", "net_billing", "scenario"),
        "rule_b.export_rate": between(0, 0.2),
        "rule_b.battery_export": pick("none", "limited", "free", "scenario"),
    }
    sometimes = [
        {"site.weather": pick("seattle-wa", "miami-fl", "denver-co")},
        {"tariff.id": pick("pge-e-tou-c-2026", "ladwp-r1a-2026", "oahu-2026", "nevada-2026")},
        {"tariff.export_rate": between(0, 0.25)},
        {"tariff.peak_ratio": between(1.5, 4)},
        {"tariff.demand_per_kw": between(2, 15)},
        {"tariff.minimum_monthly": between(10, 50)},
        {"tariff.export_limit_kw": between(1, 5)},
        {"tariff.before_id": "plain"},
        {"tariff.solar_fee_per_kw_month": between(0, 4)},
        {"cost.fixed": between(0, 4000)},
        {"cost.total": round(1000 * values["pv.kw"] * between(1.5, 3.5))},
        {"incentive.tax_credit": 0.3},
        {"incentive.grant_share": 0.3, "incentive.grant_cap": between(500, 4000)},
        {"finance.discounting": "monthly"},
        {"lease.ppa_rate": between(0.08, 0.2), "lease.monthly": between(50, 150)},
        {"sizing.roof_kw": between(2, 25)},
        {"rule_b.fixed_monthly": between(10, 50)},
        {"rule_b.import_charge": 0.02},
    ]
    for some in sometimes:
        values |= some if random.uniform() < 0.2 else {}
    control = battery or pick("none", "self_consumption", "prices")
    if control != "none":
        values |= {
            "battery.kwh": between(4, 20),
            "battery.control": control,
            "battery.grid_charging": pick(True, False),
            "battery.grid_export": pick(True, False),
            "battery.price_per_kwh": between(200, 1000),
        }
    return pick(*PRESETS), values


def random_scenario(seed, battery=None):
    preset, values = random_values(seed, battery)
    return load_preset(preset).with_values(values)
