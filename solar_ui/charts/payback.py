"""The charts of the Payback page."""

from solar_core import words
from solar_core.profiles.clock import MONTH_NAMES
from solar_core.scenario import Scenario
from solar_core.studies.payback.result import PaybackResult
from solar_core.studies.payback.tables import first_year_bills, running_total
from solar_ui.charts import base
from solar_ui.charts.base import GRID, LOSS, SOLAR, Chart


def cumulative_cash(scenario: Scenario, result: PaybackResult) -> Chart:
    years, total = running_total(scenario)
    hover = f"Year %{{x:.1f}}: {words.currency_symbol(result.currency)}%{{y:,.0f}}"
    traces, labels = [base.line(years, total, "Running total", SOLAR, hover, 3)], []
    if result.payback_years:
        traces.append(base.point(result.payback_years, 0, "Payback", hover))
        text = f"Pays back: {words.years(result.payback_years)}"
        labels.append(
            base.label(result.payback_years, 0, text, LOSS, xanchor="left", yanchor="top")
        )
    figure = base.figure(
        traces,
        base.axis("Years after installation"),
        base.money_axis("Running total", result.currency, zeroline=True, zerolinecolor=GRID),
        annotations=labels,
    )
    gain = words.money(abs(result.lifetime_gain), result.currency)
    title = f"After {scenario.finance.years} years you are {gain} {'ahead' if result.lifetime_gain >= 0 else 'behind'}"
    return Chart("cumulative-cash", title, figure, {"Year": years, "Running total": total})


def monthly_bills(scenario: Scenario, result: PaybackResult) -> Chart:
    without, with_solar = (bill["Total"] for bill in first_year_bills(scenario))
    hover = f"%{{x}}: {words.currency_symbol(result.currency)}%{{y:,.0f}}"
    figure = base.figure(
        [
            base.bars(MONTH_NAMES, without, "Without solar", GRID, hover),
            base.bars(MONTH_NAMES, with_solar, "With solar", SOLAR, hover),
        ],
        base.axis("Month of the first year"),
        base.money_axis("Bill", result.currency),
        showlegend=True,
    )
    before, after = (
        words.money(bill, result.currency, 5) for bill in (result.bill_without, result.bill_with)
    )
    data = {"Month": MONTH_NAMES, "Without solar": without, "With solar": with_solar}
    return Chart(
        "monthly-bills", f"The first year's bills go from {before} to {after}", figure, data
    )
