"""The charts of the battery study: its eight tariff designs, sizes, hours and years.

Figure numbers refer to Forrester, Barbose and Miller (2022).
"""

from datetime import date, timedelta

import numpy as np

from solar_core import words
from solar_core.arrays import Floats
from solar_core.home import market_currency
from solar_core.scenario import Scenario
from solar_core.studies.battery import (
    BATTERY_SHARES,
    DESIGN_NAMES,
    LADDER,
    PV_SHARES,
    TOP_HOUR_COUNTS,
    Hours,
    average_day_hours,
    days,
    ladder_values,
    peak_day_hours,
    size_sweep,
    top_hour_output,
    year_sweep,
)
from solar_ui.charts import base
from solar_ui.charts.base import BATTERY, EXPORT, GRID, LOAD, SOLAR, Chart, Spec

_WAYS = {"Storing spare solar": BATTERY, "Following the market": LOAD}
_PER_KWH = "A year, per kWh of storage"


def _home_words(scenario: Scenario) -> str:
    if scenario.fleet.homes == "own":
        return ""
    return "The median home; bands and whiskers run from the 5th to the 95th percentile of homes."


def ladder(scenario: Scenario) -> Chart:
    """Chart the energy and peak value per kWh of storage under tariff designs 1 to 6."""
    rungs, currency = ladder_values(scenario), market_currency(scenario)
    names = [f"{number}. {DESIGN_NAMES[number]}" for number in LADDER]
    hover = f"%{{customdata}}: {base.money_hover(currency, 'x')}"
    low, middle, high = rungs.grid_value[:, :6]
    whiskers = {
        "type": "data",
        "array": high - middle,
        "arrayminus": middle - low,
        "color": GRID,
        "thickness": 1.2,
    }
    traces = [
        base.bars(names, rungs.energy_value[:6], "Energy value", LOAD, hover),
        base.bars(names, rungs.peak_value[:6], "Peak value", BATTERY, hover, error_x=whiskers),
    ]
    span = max(float(high.max()), 1.0)
    changes = [
        f"{round(100 * yearly):+,}% / {round(100 * peak):+,}%"
        for yearly, peak in zip(
            rungs.export_change[1:6], rungs.peak_export_change[1:6], strict=True
        )
    ]
    exports = ["Exports: yearly / peak", "baseline", *changes]
    totals = [f" {words.money(value, currency)}" for value in middle]
    bar_ends = np.maximum(np.maximum(high, rungs.peak_value[:6]), 0)
    labels = [
        base.texts([1.6 * span] * 7, [-0.62, *range(6)], exports, "middle left", EXPORT),
        base.texts(bar_ends, range(6), totals, "middle right"),
    ]
    lowest = min(
        0.0,
        float(low.min()),
        float(rungs.energy_value[:6].min()),
        float(rungs.peak_value[:6].min()),
    )
    ticks = {"range": [1.1 * lowest, 1.6 * span], "zeroline": True, "zerolinecolor": GRID}
    x = base.money_axis("Grid value a year, per kWh of storage", currency, **ticks)
    figure = base.rows_of_bars(names, traces, x, 50, showlegend=True)
    figure["data"] += labels
    gain = int(np.diff(middle).argmax()) + 2
    title = f"The largest step in grid value is step {gain}: {DESIGN_NAMES[gain].lower()}"
    data = {
        "Scenario": [f"{number}. {name}" for number, name in DESIGN_NAMES.items()],
        "Energy value per kWh": rungs.energy_value,
        "Peak value per kWh": rungs.peak_value,
        **dict(
            zip(
                ("Grid value, P5", "Grid value, median", "Grid value, P95"),
                rungs.grid_value,
                strict=True,
            )
        ),
        "Change in yearly exports": rungs.export_change,
        "Change in peak exports": rungs.peak_export_change,
    }
    return Chart(
        "ladder",
        title if np.diff(middle).max() > 0.005 else "No tariff design adds grid value here",
        figure,
        data,
        _home_words(scenario),
    )


def _ranged(
    name: str,
    title: str,
    x_title: str,
    shares: tuple[float, ...],
    values: Floats,
    y: Spec,
    colour: str,
) -> Chart:
    x = [round(100 * share) for share in shares]
    traces = [
        *base.band(x, values[0], values[2], "", colour),
        base.line(x, values[1], "Median home", colour, "%{x}%: %{y:.0f}"),
    ]
    figure = base.figure(traces, base.axis(x_title), y | {"rangemode": "tozero"}, height=300)
    return Chart(
        name, title, figure, {x_title: x} | dict(zip(("P5", "Median", "P95"), values, strict=True))
    )


def against_size(scenario: Scenario) -> list[Chart]:
    """Chart exports by PV size, and exports and savings by battery size (Figures 1 and 2)."""
    sweep, currency = size_sweep(scenario), market_currency(scenario)
    exported, battery_axis = base.axis("Solar exported (%)"), "Battery (% of a day's solar)"
    by_pv, by_battery = 100 * sweep.exported_by_pv_share, 100 * sweep.exported_by_battery_share
    savings = sweep.savings_by_battery_share
    first, last = (words.money(value, currency) for value in savings[1, [0, -1]])
    return [
        _ranged(
            "exports-by-solar",
            f"With no battery, a full-size system exports {by_pv[1, 4]:.0f}%",
            "Solar (% of yearly use)",
            PV_SHARES,
            by_pv,
            exported,
            EXPORT,
        ),
        _ranged(
            "exports-by-battery",
            f"Half a day's storage leaves {by_battery[1, 2]:.0f}% exported",
            battery_axis,
            BATTERY_SHARES,
            by_battery,
            exported,
            EXPORT,
        ),
        _ranged(
            "savings-by-battery",
            f"Savings per kWh go from {first} to {last} as the battery grows",
            battery_axis,
            BATTERY_SHARES,
            savings,
            base.money_axis(_PER_KWH, currency),
            BATTERY,
        ),
    ]


def dispatch(
    name: str,
    title: str,
    x_title: str,
    shown: Hours,
    currency: str,
    x: list[str] | None = None,
) -> Chart:
    """Chart self-consumption and market dispatch above the hourly price (Figures 3 and 6)."""
    hours = x if x is not None else np.arange(shown.price.size)
    steps: Spec = {"line_shape": "hvh"}
    price_title = f"Price ({words.cent_symbol(currency)} per kWh)"
    traces = [
        base.line(hours, 100 * share, way, colour, "%{y:.0f}% of its power", 2, **steps)
        for (way, colour), share in zip(_WAYS.items(), shown.dispatch, strict=True)
    ]
    traces.append(
        base.line(hours, 100 * shown.price, "Price", GRID, "%{y:.1f}", 2, yaxis="y2", **steps)
    )
    figure = base.figure(
        traces,
        base.axis(x_title, anchor="y2", **({"tickformat": "%-d %b"} if x else {"dtick": 3})),
        base.axis("Discharge (% of power)", domain=[0.36, 1], zeroline=True, zerolinecolor=GRID),
        height=420,
        yaxis2=base.axis(
            price_title, domain=[0, 0.28], fixedrange=True, automargin=True, rangemode="tozero"
        ),
        showlegend=True,
    )
    data = {
        x_title: hours,
        **dict(zip(_WAYS, shown.dispatch, strict=True)),
        "Price per kWh": shown.price,
    }
    return Chart(
        name,
        title,
        figure,
        data,
        "Below zero the battery charges. The price includes the peak adder.",
    )


def average_day(scenario: Scenario) -> Chart:
    shown = average_day_hours(scenario)
    rule, market = shown.dispatch.argmin(axis=1)
    title = f"On an average day, spare solar charges most at {rule}:00; the market, at {market}:00"
    title = (
        title
        if shown.dispatch[0].any()
        else "With no spare solar, only the market moves the battery"
    )
    return dispatch("average-day", title, "Hour (standard time)", shown, market_currency(scenario))


def peak_day(scenario: Scenario) -> Chart:
    day, hour, shown = peak_day_hours(scenario)
    rule, market = map(words.percent, shown.dispatch[:, hour])
    when = date(2026, 1, 1) + timedelta(days=day)
    title = (
        f"At the peak ({when.day} {when:%b}, {hour}:00) it gives {rule} of its power; for the "
        f"market, {market}"
    )
    return dispatch("peak-day", title, "Hour (standard time)", shown, market_currency(scenario))


def week(scenario: Scenario, first: date) -> Chart:
    shown = days(scenario, first.timetuple().tm_yday - 1, 7)
    stamps = [
        f"{first + timedelta(days=hour // 24)} {hour % 24:02}:00"
        for hour in range(shown.price.size)
    ]
    rule, market = np.maximum(shown.dispatch, 0).sum(axis=1) / scenario.battery.hours
    title = (
        f"From {first.day} {first:%B} it cycles {rule:.1f} times on spare solar; for the market, "
        f"{market:.1f}"
    )
    return dispatch("week", title, "Day", shown, market_currency(scenario), stamps)


def capacity_factors(scenario: Scenario) -> Chart:
    """Chart the battery's mean discharge in the hours of highest load (Figure 5)."""
    names, factors = (
        [f"Top {count}" for count in TOP_HOUR_COUNTS],
        100 * top_hour_output(scenario),
    )
    traces = [
        base.bars(
            names,
            middle,
            way,
            colour,
            "%{x} hours: %{y:.0f}%",
            error_y={
                "type": "data",
                "array": high - middle,
                "arrayminus": middle - low,
                "color": GRID,
            },
        )
        for (way, colour), (low, middle, high) in zip(_WAYS.items(), factors, strict=True)
    ]
    figure = base.figure(
        traces,
        base.axis("Hours of highest load"),
        base.axis("Mean discharge (% of power)"),
        showlegend=True,
    )
    title = (
        f"In the top 40 hours it gives {factors[0, 1, 1]:.0f}% of its power; for the market, "
        f"{factors[1, 1, 1]:.0f}%"
    )
    return Chart(
        "capacity-factors",
        title,
        figure,
        {"Hours": names} | dict(zip(_WAYS, factors[:, 1], strict=True)),
        _home_words(scenario),
    )


def co2(scenario: Scenario) -> Chart:
    """Chart the CO₂ avoided a year per kWh of storage under tariff designs 1 to 6."""
    avoided, names = (
        ladder_values(scenario).co2_avoided_kg[:6],
        [f"{n}. {DESIGN_NAMES[n]}" for n in LADDER],
    )
    trace = base.bars(names, avoided, "CO₂ avoided", BATTERY, "%{customdata}: %{x:.0f} kg")
    figure = base.rows_of_bars(
        names,
        [trace],
        base.axis("CO₂ avoided a year (kg per kWh of storage)", zeroline=True, zerolinecolor=GRID),
        42,
    )
    title = (
        f"Storing spare solar {'avoids' if avoided[0] >= 0 else 'adds'} {abs(avoided[0]):.0f} kg "
        f"of CO₂ a year per kWh"
    )
    note = (
        "At the marginal emission rates of PG&E's area in 2020, whichever market sets the prices."
    )
    return Chart("co2", title, figure, {"Scenario": names, "kg per kWh of storage": avoided}, note)


def over_the_years(scenario: Scenario) -> Chart:
    """Chart the grid value of self-consumption and of market dispatch, year by year (Figure 8)."""
    sweep, currency = year_sweep(scenario), "USD"
    hover = f"%{{x}}: {base.money_hover(currency)}"
    values = dict(zip(_WAYS, sweep.value_per_kwh, strict=True))
    rule, market = sweep.value_per_kwh
    traces = [
        *base.band(sweep.years, rule, market, "The gap", SOLAR),
        *(base.line(sweep.years, row, way, _WAYS[way], hover) for way, row in values.items()),
    ]
    figure = base.figure(
        traces,
        base.axis("Year"),
        base.money_axis("Grid value per kWh of storage", currency, rangemode="tozero"),
        showlegend=True,
    )
    first, last = (words.money(gap, currency) for gap in (market - rule)[[0, -1]])
    title = f"The gap goes from {first} in {sweep.years[0]} to {last} in {sweep.years[-1]}"
    note = "The mean home, at California's forecast avoided costs, in money of each year."
    return Chart("over-the-years", title, figure, {"Year": sweep.years} | values, note)
