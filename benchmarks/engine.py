"""Time bills, cash flows and sizing against PySAM, on the same home and time-of-use tariff."""

from collections.abc import Iterator

import numpy as np
import PySAM.Cashloan as Cashloan
import PySAM.Utilityrate5 as Utilityrate

from benchmarks.measuring import Row, faster, in_turns, median_seconds, within
from solar_core import Scenario, load_preset, optimal_sizes, payback
from solar_core.home.inputs.resolve import home_of
from solar_core.studies.payback.uncertainty import outlook
from tests.support import sam

KW, YEARS, PRICES, GRID_SIZES, SAMPLED_BILLS = 5.0, 25, 200, 41, 20


def home(peak_price: float = 0.4, **values: float):
    """Return the benchmark's time-of-use net billing scenario, with `values` as overrides."""
    periods = [{"price": 0.2}, {"name": "Peak", "hours": "16-21", "price": peak_price}]
    tariff = {
        "tariff.periods": periods,
        "tariff.metering": "net_billing",
        "tariff.export_rate": 0.05,
    }
    return load_preset("plain").with_values(tariff | {"pv.kw": KW, "finance.years": YEARS} | values)


def sam_rates(peak_price: float = 0.4) -> dict[str, object]:
    """Return the tariff of `home` as inputs for Utilityrate5."""
    schedule = [[2 if 16 <= hour < 21 else 1 for hour in range(24)]] * 12
    return {
        "ur_metering_option": 2,
        "ur_ec_sched_weekday": schedule,
        "ur_ec_sched_weekend": schedule,
        "ur_ec_tou_mat": [
            [1, 1, sam.NO_LIMIT, 0, 0.2, 0.05],
            [2, 1, sam.NO_LIMIT, 0, peak_price, 0.05],
        ],
    }


def rows() -> Iterator[Row]:
    household = home_of(home())
    load, solar = household.load_kwh, KW * household.output_per_kw

    rates = sam.utility_rate_model(sam_rates(), load, solar, YEARS, 0.025, 0.005)
    loan = sam.cash_loan_model(rates, KW, 3000 * KW, {})

    def sam_price_change(n: int) -> None:
        rates.ElectricityRates.assign(sam_rates(0.4 + n / 100))
        rates.execute()
        loan.execute()

    yield faster(
        "25-year result after a price change",
        *in_turns(lambda n: payback(home(0.4 + n / 1000)), sam_price_change, turns=15, per_turn=3),
        "Utilityrate5 + Cashloan",
        50,
    )
    yield within(
        "1,000 uncertainty draws", median_seconds(lambda n: outlook(home(0.6 + n / 100))), 0.3
    )

    panels = sam.pvwatts_model(household.place.weather, kw=KW)
    panels.Lifetime.assign(
        {"system_use_lifetime_output": 1, "analysis_period": YEARS, "dc_degradation": [0.5]}
    )
    chain = [
        panels,
        *(module.from_existing(panels, "PVWattsResidential") for module in (Utilityrate, Cashloan)),
    ]
    chain[1].ElectricityRates.assign(sam_rates())
    chain[1].Load.load = load.tolist()
    chain[1].Lifetime.system_use_lifetime_output = 1

    def sam_direction(n: int) -> None:
        panels.SystemDesign.azimuth = 181 + n
        for model in chain:
            model.execute()

    yield faster(
        "New roof direction to a 25-year NPV",
        *in_turns(
            lambda n: payback(home(**{"pv.azimuth": 181 + n})), sam_direction, turns=7, per_turn=3
        ),
        "Pvwattsv8 + Utilityrate5 + Cashloan",
        10,
    )

    one_year = sam.utility_rate_model(sam_rates(), load, solar)
    what = f"Best size at {PRICES} export prices"
    tiered = load_preset("los-angeles-2026")
    yield faster(what, *_sizing_seconds(home(), one_year), "grid search", 100)
    tiered_s, grid_s = _sizing_seconds(tiered, one_year)
    yield faster(f"{what}, on Los Angeles's tiers", tiered_s, grid_s, "grid search", 100)
    yield within("The same, as a time", tiered_s, 0.02)


def _sizing_seconds(start: Scenario, one_year: Utilityrate.Utilityrate5) -> tuple[float, float]:
    """Return our time for sizing, and a grid search's, extrapolated from a sample of its bills."""
    prices = np.linspace(0, 0.3, PRICES)
    ours_s, sample_s = in_turns(
        lambda n: optimal_sizes(start.with_values({"load.scale": 1 + n / 200}), prices),
        lambda _: [one_year.execute() for _ in range(SAMPLED_BILLS)],
        turns=10,
        per_turn=1,
    )
    return ours_s, sample_s / SAMPLED_BILLS * PRICES * GRID_SIZES
