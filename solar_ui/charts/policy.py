"""The chart of the policy lab."""

import numpy as np

from solar_core import words
from solar_core.scenario import Scenario
from solar_core.studies.policy import scores, trade_off_curve
from solar_ui.charts import base
from solar_ui.charts.base import LOAD, LOSS, SOLAR, Chart


def trade_off(scenario: Scenario) -> Chart:
    curve, currency, life = (
        trade_off_curve(scenario),
        scenario.currency.code,
        scenario.finance.years,
    )
    hover = f"%{{y:.1f}} years, {base.money_hover(currency, 'x')} a year"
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
            curve.cost_shift,
            years,
            "Rule B at other export prices",
            SOLAR,
            "%{customdata}: " + hover,
            customdata=prices,
            **texts,
        )
    ]
    for name, rule, colour in (("A", scenario.rule_a, LOAD), ("B", scenario.rule_b, LOSS)):
        score = scores(scenario, rule)["mid-size"]
        at = score.cost_shift, min(score.payback_years, life)
        traces.append(base.point(*at, f"Rule {name}", hover, colour, f"Rule {name}", "bottom left"))
    x = base.money_axis("Cost shift to a home without solar, a year", currency)
    figure = base.figure(traces, x, base.axis("Payback (years)", rangemode="tozero"), 350)
    is_trade = np.ptp(years) > 0.05 and np.ptp(curve.cost_shift) > 0.5
    title = (
        "Higher export prices shorten payback, and shift more cost to others"
        if is_trade
        else "Here the export price hardly moves payback"
    )
    note = f"Points at {life} years never pay back." * bool((years == life).any())
    data = {
        "Export price": curve.export_rates,
        "Payback (years)": curve.payback_years,
        "Cost shift": curve.cost_shift,
    }
    return Chart("trade-off", title, figure, data, note)
