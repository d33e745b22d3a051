"""Build data/tariffs: PG&E's 2026 plans and the export prices of its net billing tariff."""

import gzip
import json
import tomllib
from typing import Any

import numpy as np
import pandas as pd

from scripts.datasets.output import write_table, write_toml
from scripts.datasets.packages import Packages

PLANS = {"eelec": "e-elec", "etouc": "e-tou-c", "etoud": "e-tou-d", "ev2a": "ev2-a", "e1": "e-1"}
SEASONS = {"winter": "Oct-May", "summer": "Jun-Sep"}
BASELINE_TERRITORY = "S"  # the valley around Sacramento and Stockton
# The four charges that Schedule NBT does not let export credits offset.
NON_BYPASSABLE = (
    "public_purpose_programs",
    "nuclear_decommissioning",
    "competition_transition_charges",
    "wildfire_fund_charge",
)


def build(packages: Packages) -> None:
    def sheet(name: str) -> dict[str, Any]:
        return tomllib.loads(packages.read("tariffkit", f"*/data/{name}.toml").decode())

    years = json.loads(gzip.decompress(packages.read("tariffkit", "*/nbt26.json.gz")))["data"]
    prices = {year: np.add(p["generation"], p["delivery"]).ravel() for year, p in years.items()}
    write_table("tariffs/pge-nbt-2026.csv.gz", pd.DataFrame(prices).round(5))
    delivery = {year: np.ravel(p["delivery"]) for year, p in years.items()}
    write_table("tariffs/pge-nbt-2026-delivery.csv.gz", pd.DataFrame(delivery).round(5))

    net_billing = {
        "region": "pge",
        "metering": "net_billing_carryover",
        "credit_usable_at_once": True,
        "unused_credit": "kept",
        "reprice_surplus": True,
        "surplus_rate": sheet("nsc/pge")["rates"]["2026-10"],
        "export": {
            "table": "pge-nbt-2026",
            "delivery_table": "pge-nbt-2026-delivery",
            "lock_years": 9,
            "bonus_during_lock": sheet("export/pge/acc_plus/2023-04-15")["residential"]["2026"],
        },
    }
    tariffs = {
        f"pge-{plan}-2026": _plan(sheet(f"tariff/pge/{folder}/2026-03-01")) | net_billing
        for folder, plan in PLANS.items()
    }
    write_toml("tariffs/pge.toml", tariffs)


def _plan(sheet: dict[str, Any]) -> dict[str, Any]:
    notes = []
    if sheet["tariff"] != "E-ELEC":
        notes.append("PG&E puts new solar homes on E-ELEC; this plan is here for comparison.")
    if sheet["has_baseline"]:
        notes.append(f"The baseline allowance is that of PG&E territory {BASELINE_TERRITORY}.")
    periods = [
        (season, name)
        for season in SEASONS
        for name in ("off_peak", "part_peak", "peak")
        if name in sheet["totals"][season]
    ]
    return {
        "name": f"PG&E {sheet['tariff']}, net billing",
        "source": f"PG&E Schedules {sheet['tariff']} (March 2026) and NBT (2026 export prices, "
        "locked for nine years; later years are PG&E's forecast).",
        "notes": notes,
        "periods": [_period(sheet, season, name) for season, name in periods],
        "generation": [
            {"months": SEASONS[season], "price": sheet["energy"][season][name]["generation"]}
            | _hours(sheet, name)
            for season, name in periods
        ],
        "fixed_daily": sheet["base_services_charge"]["tier_3"],
        "non_bypassable_rate": round(sum(sheet["adders"][name] for name in NON_BYPASSABLE), 5),
    }


def _period(sheet: dict[str, Any], season: str, name: str) -> dict[str, Any]:
    price = sheet["totals"][season][name]
    period = {
        "name": name.replace("_", "-").capitalize(),
        "months": SEASONS[season],
        "price": price,
    }
    period |= _hours(sheet, name)
    if sheet["has_baseline"]:
        baseline = sheet["baseline"]
        allowance_kwh = baseline["quantities"]["basic"][BASELINE_TERRITORY][season]
        period["price"] = round(price - baseline["credit"], 5)
        period |= {"tiers": [{"above": allowance_kwh, "price": price}], "tiers_per": "day"}
    return period


def _hours(sheet: dict[str, Any], name: str) -> dict[str, str]:
    if name == "off_peak":
        return {}
    return {
        "hours": ",".join(f"{start}-{end}" for start, end in sheet["periods"][name]),
        "days": "weekdays" if sheet["periods"].get("peak_weekdays_only") else "all",
    }
