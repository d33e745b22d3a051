"""The Equity page's chart of the years since 2015."""

import numpy as np

from solar_core import words
from solar_core.arrays import Floats
from solar_core.studies.equity import Since2015, Totals
from solar_ui.charts import base
from solar_ui.charts.base import BATTERY, SOLAR, Chart

_AMOUNTS = {"cost": ("subsidy", SOLAR), "benefit": ("public_benefit", BATTERY)}


def public_by_year(result: Since2015, per_kw: bool) -> Chart:
    """Chart the public cost and benefit of each year's systems, for the US and the user's state."""
    years, unit = list(result.by_year), "$ per kW" if per_kw else "$ million"
    places = {"US": (result.by_year, "solid")}
    if result.state:
        places[result.state_name] = (result.state_by_year, "dash")
    traces, data = [], {}
    for place, (by_year, dash) in places.items():
        for name, (amount, colour) in _AMOUNTS.items():
            values = _series(by_year, amount, per_kw)
            if np.isfinite(values).any():
                hover = f"%{{x}}: %{{y:,.0f}} {unit}"
                traces.append(
                    base.line(years, values, f"{place}: {name}", colour, hover, dash=dash)
                )
                data[f"{place}: public {name} ({unit})"] = values
    figure = base.figure(
        traces,
        base.axis("Year built", tickformat="d", dtick=2),
        base.axis(f"Over 20 years ({unit})", tickformat=",.0f", rangemode="tozero"),
        showlegend=True,
    )
    before, last = (
        f"{words.money(result.by_year[year].subsidy / result.by_year[year].capacity_kw, 'USD')} in {year}"
        for year in (years[0], years[-1])
    )
    title = (
        f"The public's cost of a new kW went from {before} to {last}"
        if per_kw
        else f"Systems built in {max(years, key=lambda y: result.by_year[y].subsidy)} cost the public most"
    )
    note = f"Modelled, in {result.dollar_year} dollars; {result.last_year} is a part year."
    return Chart("equity-by-year-built", title, figure, {"Year built": years} | data, note)


def _series(by_year: dict[int, Totals], amount: str, per_kw: bool) -> Floats:
    """Return an amount for each year, in dollars per kW or in millions of dollars.

    It is NaN where the amount is not published or, per kW, where nothing was built.
    """
    dollars = np.array([getattr(totals, amount) for totals in by_year.values()], dtype=float)
    kw = np.array([totals.capacity_kw or np.nan for totals in by_year.values()])
    return np.asarray(dollars / (kw if per_kw else 1e6))
