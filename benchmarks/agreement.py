"""How far results are from independent tools, on more cases than the tests run."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measuring import Row
from solar_core.home.evaluation.first_year import first_year
from solar_core.profiles.climate import stations
from solar_core.profiles.clock import Calendar
from solar_core.profiles.pv import Face, PvDesign, ac_kwh_per_kw
from solar_core.profiles.sites import site_weather, sites
from solar_core.profiles.weather import Weather
from solar_core.storage.dispatch import optimal
from solar_core.tariffs.bill import bill_for_year
from tests.support import sam
from tests.support.agreement import left_out_station_error, output_error, synthesis_errors
from tests.support.bill_programs import CASES, home_of_case, lowest_bill
from tests.support.dispatch_programs import integer_value, linear_program, random_case, value
from tests.support.random_tariffs import random_home, random_tariff


def bill_error(metering: str, seed: int) -> float:
    """Return the largest gap from SAM's yearly bills, with and without solar, for a random case."""
    random = np.random.default_rng(seed)
    load, per_kw = random_home(random)
    solar = random.uniform(1, 6) * per_kw
    tariff, rates = random_tariff(random, metering)
    ours = [bill_for_year(tariff, Calendar(), load, supply).total.sum() for supply in (None, solar)]
    return float(np.abs(np.subtract(ours, sam.yearly_bills(rates, load, solar))).max())


def dispatch_loss(seed: int, hours: int, kind: str) -> float:
    """Return the share of the optimal value that our dispatch misses, for a random case."""
    _, net, prices, _ = case = random_case(seed, hours, kind)
    best = linear_program(*case)() if kind == "usual" else integer_value(*case)
    return 1 - value(optimal(*case), net, prices) / best if best > 1e-6 else 0.0


def pvwatts(weather: Weather) -> np.ndarray:
    return sam.pvwatts_kwh_per_kw(weather, 20, 180)


def rows() -> Iterator[Row]:
    errors = [bill_error(metering, seed) for metering in sam.METERING_OPTIONS for seed in range(60)]
    yield Row(
        f"Yearly bills against Utilityrate5, {len(errors)} random tariffs",
        f"at most ${max(errors):.2f}",
        "$0.50",
        max(errors) < 0.5,
    )

    real = [site_weather(site.id) for site in sites().values() if not site.synthesised]
    errors = [
        ac_kwh_per_kw(weather, PvDesign((Face(share=1, tilt=20, azimuth=azimuth),))).sum()
        / sam.pvwatts_kwh_per_kw(weather, 20, azimuth).sum()
        - 1
        for weather in real
        for azimuth in (90, 180, 270)
    ]
    what = f"Yearly output against Pvwattsv8, {len(real)} sites facing east, south and west"
    yield Row(
        what, f"{min(errors):+.1%} to {max(errors):+.1%}", "3%", bool(np.abs(errors).max() < 0.03)
    )
    output, share = np.abs([synthesis_errors(weather) for weather in real]).max(axis=0)
    measured = f"at most {output:.1%}; {100 * share:.1f} points"
    yield Row(
        "Synthesised against real weather there: output; self-consumption",
        measured,
        "3%; 3 points",
        bool(max(output, share) < 0.03),
    )

    misses = np.abs(
        [left_out_station_error(index, pvwatts) for index in range(len(stations().latitude))]
    )
    median, ninetieth = np.percentile(misses, [50, 90])
    yield Row(
        f"Output from other stations' months against Pvwattsv8 on a station's own, {len(misses)} stations",
        f"median {median:.1%}, 90th percentile {ninetieth:.1%}",
        "3%; 6.5%",
        bool(median < 0.03 and ninetieth < 0.065),
    )
    median, ninetieth = np.percentile(
        np.abs([output_error(each, pvwatts) for each in real]), [50, 90]
    )
    yield Row(
        f"The same against real hours, {len(real)} sites",
        f"median {median:.1%}, 90th percentile {ninetieth:.1%}",
        "3%; 6.5%",
        bool(median < 0.03 and ninetieth < 0.065),
    )

    gap = max(abs(dispatch_loss(seed, 8760, "usual")) for seed in range(20))
    yield Row(
        "Dispatch against a HiGHS linear program, 20 random years",
        f"at most {gap:.0e}",
        "1e-6",
        bool(gap < 1e-6),
    )
    for kind, prices in (
        ("negative", "negative prices"),
        ("export above import", "export above import"),
    ):
        losses = [dispatch_loss(seed, 96, kind) for seed in range(100)]
        what = (
            f"Value lost against an integer program, {prices} in a fifth of hours, 100 cases of "
            f"four days"
        )
        yield Row(what, f"at most {max(losses):.2%}", "0.5%", bool(max(losses) < 0.005))

    excess = {}
    for name in CASES:
        home = home_of_case(name)
        excess[name] = first_year(home).bill_with.total.sum() / lowest_bill(home) - 1
    *_, second, worst = sorted(excess, key=excess.get)
    yield Row(
        f"A year's bill against an integer program: tiers, demand charges and PG&E's banks, {len(CASES)} cases",
        f"{excess[worst]:+.2%} ({worst}); the rest at most {excess[second]:+.2%}",
        "0.5%",
        bool(excess[worst] < 0.005),
    )
