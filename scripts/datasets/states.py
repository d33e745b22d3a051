"""Build a tariff and a preset for each US state, from its average residential price."""

from collections import Counter

import zipcodes

from scripts.datasets.output import write_toml
from solar_core.bundled import read_rows
from solar_core.profiles.sites import nearest_site

# An average price includes fixed charges, which solar does not save. Both figures are assumptions.
FIXED_MONTHLY = 10.0
AVERAGE_HOME_KWH = 10_500


def build() -> None:
    tariffs, presets = {}, {}
    for row in read_rows("published/states.csv"):
        year, when = (2026, "September 2026") if row["homes_2026_cents"] else (2023, "2023")
        cents = float(row[f"homes_{year}_cents"])
        key = f"us-{row['state'].lower()}-{year}"
        tariffs[key] = {
            "name": f"{row['name']} average price, {year}",
            "source": f"EIA average residential price for {when}, {cents} cents, less an assumed "
            f"${FIXED_MONTHLY:.0f} monthly fixed charge.",
            "region": key,
            "notes": [
                f"This is {row['name']}'s average price for {when}, with full net metering "
                "assumed. Many utilities pay less for exports: check yours."
            ],
            "periods": [{"price": round(cents / 100 - 12 * FIXED_MONTHLY / AVERAGE_HOME_KWH, 4)}],
            "fixed_monthly": FIXED_MONTHLY,
            "metering": "net_metering_kwh",
            "unused_credit": "kept",
            "surplus_rate": 0.0,
        }
        site_id, time_zone = _commonest_site_and_zone(row["state"])
        presets[key] = {
            "name": f"{row['name']}, average price {year}",
            "like": "us-2026",
            "group": "state",
            "date": when,
            "state": row["state"],
            "about": "The state's average price, with net metering assumed.",
            "values": {"site.weather": site_id, "site.time_zone": time_zone, "tariff.id": key},
        }
    write_toml("tariffs/states.toml", tariffs)
    write_toml("presets/states.toml", presets)


def _commonest_site_and_zone(state: str) -> tuple[str, str]:
    """Return the nearest weather site and the time zone that most of a state's ZIP codes have.

    The count of ZIP codes is a proxy for population.
    """
    places = [p for p in zipcodes.filter_by(state=state) if p["timezone"] and float(p["lat"] or 0)]
    nearest = Counter(nearest_site(float(p["lat"]), float(p["long"]))[0].id for p in places)
    zones = Counter(place["timezone"] for place in places)
    return nearest.most_common(1)[0][0], zones.most_common(1)[0][0]
