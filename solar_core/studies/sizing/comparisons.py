"""Comparisons of our optimal sizes with the paper's, and of averaged days with a full year."""

from dataclasses import dataclass

import numpy as np

from solar_core.bundled import read_rows
from solar_core.cache import memoize
from solar_core.finance.purchase import solar_price
from solar_core.home.inputs.household import household_of
from solar_core.home.search.optimum import best_size
from solar_core.profiles.recorded import PAPER_HOMES
from solar_core.scenario import Scenario, load_preset
from solar_core.studies.sizing.problem import sizing_problem

_EXPORT_PRICES = {
    "retail": {"tariff.export_share_of_retail": 1.0},
    "LCOE": {"tariff.export_share_of_lcoe": 1.0},
    "85% of LCOE": {"tariff.export_share_of_lcoe": 0.85},
}


@dataclass(frozen=True)
class PaperRow:
    """One column of the sizing paper's Tables 1-3, with our figures beside the published ones."""

    preset: str
    export_price: str
    k_star_kw: float
    published_k_star_kw: float
    npv: float
    published_npv: float
    profit_margin: float
    published_profit_margin: float


@memoize(size=1)
def paper_rows() -> tuple[PaperRow, ...]:
    rows = []
    for row in read_rows("published/comello-results.csv"):
        scenario = load_preset(row["preset"]).with_values(_EXPORT_PRICES[row["export_price"]])
        problem = sizing_problem(scenario)
        size = np.array([best_size(problem)])
        npv = problem.npv(size)
        margin = npv / solar_price(problem.home.terms.cost, size)
        pairs = {"k_star_kw": size, "npv": npv, "profit_margin": margin}
        figures = (x for name, ours in pairs.items() for x in (float(ours[0]), float(row[name])))
        rows.append(PaperRow(row["preset"], row["export_price"], *figures))
    return tuple(rows)


def hourly_and_averaged(scenario: Scenario) -> tuple[Scenario, Scenario]:
    """Return the scenario modelled over all 8,760 hours, and over two averaged days.

    The paper gives only averaged days, so its presets get a modelled home and simulated panels with
    the same yearly totals.
    """
    home = household_of(scenario)
    changes: dict[str, object] = {
        "sizing.averaged_days": False,
        "sizing.lcoe": scenario.sizing.lcoe,
    }
    if scenario.load.shape in PAPER_HOMES and scenario.load.file is None:
        total_kwh = float(home.load.kwh.sum())
        changes |= {"load.shape": "typical-us", "load.annual_kwh": total_kwh, "load.scale": 1.0}
    if scenario.pv.shape is not None:
        kw = scenario.pv.kw or 1.0
        changes |= {
            "pv.shape": None,
            "pv.kw": kw,
            "pv.annual_kwh": kw * home.solar_per_kw.kwh.sum(),
        }
    hourly = scenario.with_values(changes)
    return hourly, hourly.with_values({"sizing.averaged_days": True})
