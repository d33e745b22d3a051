"""The charts of the Equity page that are based on records of installed systems.

Figure numbers refer to Vaishnav, Horner and Azevedo (2017).
"""

import numpy as np

from solar_core import words
from solar_core.studies.equity import (
    BALANCE_EDGES,
    ByIncome,
    Evaluation,
    area_name,
    breakdown,
    density,
    share_above_zero,
)
from solar_ui.charts import base
from solar_ui.charts.base import EXPORT, GRID, LOAD, SOLAR, Chart
from solar_ui.charts.equity import MAP_MEASURES
from solar_ui.charts.maps import choropleth


def recent_years(run: Evaluation) -> str:
    """Return the install years of the systems that count as recent, as "first-last" or one year."""
    years = run.records.year[run.is_recent]
    return "-".join(dict.fromkeys(map(str, (years.min(), years.max()))))


def county_map(run: Evaluation, measure: str) -> Chart | None:
    """Map one of `MAP_MEASURES` by county, or return None if no county has a value."""
    counties, _, yearly = breakdown(run, "county")
    values = getattr(yearly, measure)
    if not np.isfinite(values[counties > 0]).any():
        return None
    known = np.where(counties > 0, values, np.nan)
    low, high = int(np.nanargmin(known)), int(np.nanargmax(known))
    ends = (f"{words.money(values[at], 'USD')} ({area_name(counties[at])})" for at in (low, high))
    title = f"{MAP_MEASURES[measure]}: from " + " to ".join(ends)
    data = {"FIPS": counties, "County": list(map(area_name, counties))} | {
        name: getattr(yearly, key) for key, name in MAP_MEASURES.items()
    }
    figure = choropleth(counties, values, measure.startswith("net"))
    return Chart(
        "county-map",
        title,
        figure,
        data,
        f"Systems installed in {recent_years(run)}, weighted by capacity.",
    )


def breaking_even(run: Evaluation) -> Chart:
    """Chart the share of systems that reach each private and public balance (Figure 4)."""
    sides = {
        "For the owner": (run.private_balances, SOLAR),
        "For the public": (run.public_balances, LOAD),
    }
    shares = {
        name: np.cumsum(counts[::-1])[::-1] / counts.sum()
        for name, (counts, _) in sides.items()
        if counts.any()
    }
    used = np.flatnonzero(
        np.any([(share < 0.998) & (share > 0.002) for share in shares.values()], axis=0)
    )
    edges = BALANCE_EDGES[:-1]
    span = [min(edges[used].min(initial=0) - 20, -50), max(edges[used].max(initial=0) + 20, 50)]
    traces = [
        base.line(edges, 100 * share, name, sides[name][1], "%{y:.0f}% gain at least $%{x}")
        for name, share in shares.items()
    ]
    x, y = (
        base.axis("Balance per kW a year ($)", range=span),
        base.axis("Systems that do at least this well (%)"),
    )
    private, public = (share_above_zero(counts) for counts, _ in sides.values())
    title = f"{words.percent(private)} of systems break even for their owners" + (
        f", and {words.percent(public)} for the public" if public is not None else ""
    )
    figure = base.figure(traces, x, y, shapes=[base.upright(0)], showlegend=True)
    return Chart(
        "breaking-even",
        title,
        figure,
        {"Balance per kW a year": edges} | shares,
        f"Systems installed in {recent_years(run)}.",
    )


def subsidy_over_time(run: Evaluation) -> Chart:
    years, lifetime, _ = breakdown(run, "year")
    per_kw = lifetime.per_kw()
    parts = {
        "Rebates": (per_kw.rebates, SOLAR),
        "Tax credit": (per_kw.tax_credit, GRID),
        "Net metering": (per_kw.cross_subsidy, EXPORT),
    }
    traces = [
        base.bars(years, values, name, colour, "%{x}: $%{y:,.0f}")
        for name, (values, colour) in parts.items()
    ]
    figure = base.figure(
        traces,
        base.axis("Install year", type="category"),
        base.money_axis("Subsidy per kW", "USD"),
        barmode="relative",
        showlegend=True,
    )
    ends = dict.fromkeys(
        f"{words.money(per_kw.subsidy[at], 'USD')} in {years[at]}" for at in (0, -1)
    )
    data = {"Year": years, "Capacity (kW)": lifetime.capacity_kw} | {
        name: values for name, (values, _) in parts.items()
    }
    return Chart("subsidy-over-time", "Subsidy per kW: " + ", ".join(ends), figure, data)


def income_densities(year: int, spread: ByIncome, name: str) -> Chart:
    """Chart the densities of population and of subsidy over county median income (Figure 5)."""
    bandwidth = max(0.3 * float(spread.income.std()), 1000.0)
    at = np.linspace(spread.income[0] - 3 * bandwidth, spread.income[-1] + 3 * bandwidth, 80)
    weights = {
        "Where people live": (spread.population, GRID),
        "Where the subsidy went": (spread.subsidy, SOLAR),
    }
    curves = {
        label: 1e6 * density(spread.income, values, at, bandwidth)
        for label, (values, _) in weights.items()
    }
    traces = [
        base.line(
            at,
            curve,
            label,
            weights[label][1],
            "$%{x:,.0f}: %{y:.0f}%",
            fill="tozeroy",
            fillcolor=base.faded(weights[label][1], 0.15),
        )
        for label, curve in curves.items()
    ]
    figure = base.figure(
        traces,
        base.money_axis("County's median household income", "USD"),
        base.axis("Share per $10,000 (%)"),
        showlegend=True,
    )
    subsidy, people = (
        words.money(value, "USD") for value in (spread.subsidy_median, spread.population_median)
    )
    title = (
        f"{year}: the middle subsidy dollar went to a county with {subsidy}; the middle person "
        f"lives in one with {people}"
    )
    note = (
        f"Concentration index {spread.concentration.index:.2f}, over the counties of the states "
        f"in the records. County medians hide differences within counties."
    )
    return Chart(name, title, figure, {"County income": at} | curves, note)
