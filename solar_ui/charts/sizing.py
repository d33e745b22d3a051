"""The charts of the Sizing page."""

import math

import numpy as np

from solar_core import words
from solar_core.scenario import Scenario
from solar_core.studies.sizing import SizingResult, npv_by_size, one_day, size_curves
from solar_ui.charts import base
from solar_ui.charts.base import EXPORT, GRID, LOAD, LOSS, SOLAR, Chart, Spec

_HOME_COLOURS = {"small": EXPORT, "mid-size": SOLAR, "large": LOAD}
_STRUCTURES = {"flat": ("Flat prices", "solid"), "time_of_use": ("Time-of-use prices", "dash")}
# The y axis's range, as multiples of the largest size. The extra height is for labels.
_SIZE_RANGE = (-0.03, 1.42)


def highest_export_rate(result: SizingResult) -> float:
    """Return the top export price of the chart and slider: a round figure above retail and LCOE."""
    highest = max(
        1.1 * result.retail_rate, 1.2 * result.lcoe, 1.1 * (result.tipping_point or 0), 0.05
    )
    return min(math.ceil(highest * 50) / 50, 2.0)


def size_against_export_price(scenario: Scenario, result: SizingResult) -> Chart:
    """Chart the best size against the export price, for three homes and two price structures."""
    cent = words.cent_symbol(result.currency)
    highest = max(
        highest_export_rate(result),
        math.ceil(result.export_rate * 10 - 0.5) / 10,
        result.export_rate,
    )
    curves = size_curves(scenario, highest)
    hover = f"%{{x:.1f}}{cent}: %{{y:.1f}} kW"
    traces = []
    for curve in curves:
        name, dash = _STRUCTURES[curve.structure]
        title, width = (
            f"{curve.home.capitalize()} home, {name.lower()}",
            4 if curve.is_scenarios_own else 1.6,
        )
        colour = _HOME_COLOURS[curve.home]
        traces.append(
            base.line(
                100 * curve.export_rates,
                curve.sizes_kw,
                title,
                colour,
                hover,
                width,
                dash,
                showlegend=False,
            )
        )
    top_kw = max(1.0, result.k_star_kw, *(float(curve.sizes_kw.max()) for curve in curves))
    ends = {
        f"{home.capitalize()} home": (
            max(float(c.sizes_kw[-1]) for c in curves if c.home == home),
            colour,
        )
        for home, colour in _HOME_COLOURS.items()
    }
    traces.append(base.end_labels(100 * highest, ends, 1.3 * top_kw))
    traces += [
        base.line([None], [None], name, GRID, "", 2, dash) for name, dash in _STRUCTURES.values()
    ]
    best = words.kilowatts(result.k_star_kw)
    position = base.below(result.export_rate, highest)
    traces.append(
        base.point(
            100 * result.export_rate, result.k_star_kw, "This scenario", hover, LOSS, best, position
        )
    )
    rules, rule_labels = _price_marks(result, highest, top_kw)

    falls = any(curve.sizes_kw[-1] < curve.sizes_kw.max() - 0.2 for curve in curves)
    note = (
        "The thick line is this scenario's home. Other homes differ in use, roof and any battery. Where the "
        "utility has no such plan, flat or time-of-use prices are made up to cost the home the same."
    ) + " Where a line falls, extra credit would be lost, so fewer panels are enough." * falls
    if result.export_prices_are_hourly:
        note += " The dot has this tariff's hourly export prices, so it need not lie on a line."
    figure = base.figure(
        traces + rule_labels,
        base.axis(f"Export price, OT ({cent} per kWh)", range=[0, 100 * highest], ticksuffix=cent),
        base.axis("Best size, k* (kW)", range=[share * top_kw for share in _SIZE_RANGE]),
        height=390,
        shapes=rules,
        showlegend=True,
    )
    data = {
        "Home": [c.home for c in curves for _ in c.sizes_kw],
        "Retail prices": [_STRUCTURES[c.structure][0] for c in curves for _ in c.sizes_kw],
        "Export price per kWh": np.concatenate([curve.export_rates for curve in curves]),
        "Best size (kW)": np.concatenate([curve.sizes_kw for curve in curves]),
    }
    return Chart("size-against-export-price", _tipping_finding(result), figure, data, note)


def _price_marks(
    result: SizingResult, highest: float, top_kw: float
) -> tuple[list[Spec], list[Spec]]:
    marks = {
        "Retail": result.retail_rate,
        "Solar's cost (LCOE)": result.lcoe,
        "Tipping point": result.tipping_point,
    }
    rules, labels = [], []
    shown = sorted(((rate, name) for name, rate in marks.items() if rate is not None), reverse=True)
    for row, (rate, name) in enumerate(shown):
        # Each label has its own row, and its rule stops there, so that none crosses another.
        height, colour = 1 - 0.065 * row, LOSS if name == "Tipping point" else None
        position = "bottom left" if rate > 0.3 * highest else "bottom right"
        price = words.cents(rate, result.currency)
        # On a phone, one line would reach the axis from here. Only the last label has room below.
        is_tight = row == len(shown) - 1 and 0.3 * highest < rate < 0.45 * highest
        lines = [f" {name} ", f" {price} "] if is_tight else [f" {name} {price} "]
        kw = top_kw * np.interp(height - 0.055 * np.arange(len(lines)), (0, 1), _SIZE_RANGE)
        rules.append(base.upright(100 * rate, colour or GRID, height))
        labels.append(base.texts([100 * rate] * len(lines), kw, lines, position, colour))
    return rules, labels


def _tipping_finding(result: SizingResult) -> str:
    if result.k_net_metering_kw == 0:
        return "At these costs solar does not pay even under net metering"
    if result.tipping_point is None:
        return "Under this export rule, no price brings back the size built under net metering"
    if result.tipping_point == 0:
        return "Even if exports earn nothing, it pays to match the home's use, or to fill the roof"
    return (
        f"Systems shrink once exports earn less than "
        f"{words.cents(result.tipping_point, result.currency)}"
    )


def value_against_size(scenario: Scenario, result: SizingResult) -> Chart:
    sizes, npv = npv_by_size(scenario)
    hover = f"%{{x:.1f}} kW: {words.currency_symbol(result.currency)}%{{y:,.0f}}"
    limits = {"Matches yearly use": result.k_threshold_kw, "Roof limit": result.roof_kw}
    shown = {f"{name} ": kw for name, kw in limits.items() if kw <= sizes[-1]}
    above = npv.max() + 0.1 * np.ptp(npv) * np.arange(1, len(shown) + 1)
    figure = base.figure(
        [
            base.line(sizes, npv, "Net value", SOLAR, hover),
            base.point(result.k_star_kw, result.npv, "Best size", hover),
            base.texts(shown.values(), above, shown, "middle left"),
        ],
        base.axis("System size (kW)"),
        base.money_axis("Net value, NPV", result.currency, zeroline=True, zerolinecolor=GRID),
        shapes=[base.upright(kw) for kw in shown.values()],
    )
    peak = (
        f"Value peaks at {words.kilowatts(result.k_star_kw)}, at "
        f"{words.money(result.npv, result.currency)}"
    )
    note = (
        "Away from the best size, the curve is estimated from one typical year."
        if scenario.battery.kwh and scenario.battery.control == "prices"
        else ""
    )
    title = peak if result.k_star_kw else "No size is worth what it costs"
    return Chart("value-against-size", title, figure, {"Size (kW)": sizes, "Net value": npv}, note)


def a_day(scenario: Scenario, result: SizingResult, day: int, day_name: str) -> Chart:
    """Chart one day's use, solar output and exports at the best size, with 1 January as day 0.

    If the best size is zero, the size that matches yearly use is shown, up to the roof's limit.
    """
    size_kw = result.k_star_kw or min(result.k_threshold_kw, result.roof_kw)
    load, solar = one_day(scenario, size_kw, day)
    used, hours, hover = np.minimum(load, solar), np.arange(25), "%{x}:00: %{y:.2f} kW"

    def steps(values: np.ndarray) -> list[float]:
        return [*values, values[-1]]

    stepped: Spec = {"line_shape": "hv"}
    shading = base.band(hours, steps(used), steps(solar), "Exported", EXPORT, 0.45)
    figure = base.figure(
        [
            *(trace | {"line": {"width": 0, "shape": "hv"}} for trace in shading),
            base.line(hours, steps(solar), "Solar output", SOLAR, hover, **stepped),
            base.line(hours, steps(load), "Home's use", LOAD, hover, **stepped),
        ],
        base.axis("Hour of the day (standard time)", range=[0, 24], dtick=3),
        base.axis("Power (kW)", rangemode="tozero"),
        showlegend=True,
    )
    exported = solar - used
    title = (
        f"On {day_name} a {words.kilowatts(size_kw)} system makes {solar.sum():.1f} kWh "
        f"and exports {exported.sum():.1f} kWh"
    )
    data = {
        "Hour starting": hours[:24],
        "Use (kWh)": load,
        "Solar (kWh)": solar,
        "Exported (kWh)": exported,
    }
    return Chart("a-day", title, figure, data)


def lcoe_parts(result: SizingResult) -> Chart:
    """Chart the components of the LCOE as a waterfall."""
    parts, cent = result.lcoe_parts, words.cent_symbol(result.currency)
    steps = {
        "Installation (c)": parts.installation,
        "Taxes and incentives": parts.installation * (parts.tax_factor - 1),
        "Upkeep and inverter (f)": parts.upkeep,
        "Roof rent (w)": parts.roof_rent,
    }
    steps = {name: value for name, value in steps.items() if abs(value) > 1e-9} | {
        "Cost of solar (LCOE)": parts.total
    }
    values = 100 * np.array(list(steps.values()))
    starts = np.r_[0, np.cumsum(values[:-1])][: values.size] * (
        np.arange(values.size) < values.size - 1
    )
    colours = [*(LOAD if value < 0 else GRID for value in values[:-1]), SOLAR]
    text = [words.cents(value, result.currency) for value in steps.values()]
    trace = base.bars(
        values,
        list(steps),
        "Per kWh",
        colours,
        "%{y}: %{text}",
        base=starts,
        text=text,
        orientation="h",
        textposition="outside",
        cliponaxis=False,
    )
    reach = max(float((starts + values).max()), 1.0)
    figure = base.figure(
        [trace],
        base.axis(f"{cent} per kWh", range=[0, 1.25 * reach]),
        {"autorange": "reversed"},
        height=260,
    )
    title = (
        f"A kWh of solar power costs {words.cents(parts.total, result.currency)} over the "
        f"system's life"
    )
    note = f"LCOE = w + f + c \u00d7 tax factor, at full size. The tax factor is {parts.tax_factor:.3f}."
    if result.lcoe_is_pinned:
        note += f" Sizes on this page use the given cost, {words.cents(result.lcoe, result.currency)}, instead."
    return Chart(
        "lcoe-parts", title, figure, {"Part": list(steps), "Per kWh": list(steps.values())}, note
    )
