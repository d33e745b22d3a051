"""The chart of the policy lab."""

import numpy as np

from solar_core import words
from solar_core.scenario import Scenario
from solar_core.studies.policy import homes_under, score, trade_off_curve
from solar_core.studies.sizing import current_export_rate
from solar_ui.charts import base
from solar_ui.charts.base import LOAD, LOSS, SOLAR, Chart


def trade_off(scenario: Scenario) -> Chart:
    curve, currency, life = (
        trade_off_curve(scenario),
        scenario.currency.code,
        scenario.finance.years,
    )
    hover = f"%{{y:.1f}} years, {base.money_hover(currency, 'x')} a year"
    shifts, x = (
        curve.cost_shift,
        base.money_axis("Cost shift to a home without solar, a year", currency),
    )
    across = 100 * curve.export_rates if shifts is None else shifts
    if shifts is None:
        hover, x = (
            "%{y:.1f} years",
            base.axis(f"Export price ({words.cent_symbol(currency)} per kWh)"),
        )
    prices = [words.cents(rate, currency) for rate in curve.export_rates]
    years = np.minimum(curve.payback_years, life)
    texts: base.Spec = {
        "mode": "lines+markers+text",
        "text": [p * (i % 2 == 0) for i, p in enumerate(prices)],
        "textposition": "top right",
        "cliponaxis": False,
    }
    traces = [
        base.line(
            across,
            years,
            "Rule B at other export prices",
            SOLAR,
            "%{customdata}: " + hover,
            customdata=prices,
            **texts,
        )
    ]
    for name, rule, colour in (("A", scenario.rule_a, LOAD), ("B", scenario.rule_b, LOSS)):
        figures = score(scenario, rule)
        position = figures.cost_shift
        if position is None:
            position = 100 * current_export_rate(homes_under(scenario, rule)["mid-size"])
        at = position, min(figures.payback_years, life)
        traces.append(base.point(*at, f"Rule {name}", hover, colour, f"Rule {name}", "bottom left"))
    figure = base.figure(traces, x, base.axis("Payback (years)", rangemode="tozero"), 350)
    is_trade = np.ptp(years) > 0.05 and np.ptp(across) > 0.5
    title = (
        "Higher export prices shorten payback"
        + ", and shift more cost to others" * (shifts is not None)
        if is_trade
        else "Here the export price hardly moves payback"
    )
    note = f"Points at {life} years never pay back." * bool((years == life).any())
    data = {
        "Export price": curve.export_rates,
        "Payback (years)": curve.payback_years,
    } | ({} if shifts is None else {"Cost shift": shifts})
    return Chart("trade-off", title, figure, data, note)
