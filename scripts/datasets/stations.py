"""Build data/weather/stations.csv, the monthly climates of US weather stations.

It holds the published stations, and each bundled US site that is not within 10 km of one.
"""

import pandas as pd

from scripts.datasets.output import write_table
from solar_core.bundled import DATA_DIR
from solar_core.profiles.clock import DAYS_IN_MONTH, monthly_sums
from solar_core.profiles.sites import distance_km, site_weather, sites

_SAME_STATION_KM = 10


def build() -> None:
    published = pd.read_csv(DATA_DIR / "published/climate-stations.csv").drop(columns="usaf")
    positions = published.latitude.to_numpy(), published.longitude.to_numpy()
    added = []
    for site in sites().values():
        if site.country != "US" or distance_km(site.location, *positions).min() < _SAME_STATION_KM:
            continue
        weather = site_weather(site.id)
        months = {
            "ghi_kwh_m2": monthly_sums(weather.ghi_w_m2) / 1000,
            "air_c": monthly_sums(weather.air_c) / 24 / DAYS_IN_MONTH,
        }
        added.append(
            {
                "name": site.name.partition(",")[0],
                "state": site.state,
                **{
                    name: getattr(site.location, name)
                    for name in ("latitude", "longitude", "elevation_m")
                },
                "diffuse_share": round(weather.dhi_w_m2.sum() / weather.ghi_w_m2.sum(), 2),
                **{
                    name: " ".join(str(round(value)) for value in each)
                    for name, each in months.items()
                },
            }
        )
    write_table("weather/stations.csv", pd.concat([published, pd.DataFrame(added)]))
