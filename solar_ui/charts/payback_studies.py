"""Figures 3 to 6 of La Monaca and Ryan (2016), from our engine."""

from collections.abc import Mapping, Sequence

from solar_core.studies.payback import IRISH_SCHEMES, PaybackResult, ireland, irish_sweep
from solar_ui.charts import base
from solar_ui.charts.base import EXPORT, GRID, LOAD, SOLAR, Chart

COLOURS = dict(zip(IRISH_SCHEMES.values(), (GRID, SOLAR, LOAD, EXPORT), strict=True))
_NOTE = "For 3 kW and 5,300 kWh a year. A gap means no payback within 25 years."


def grants(financing: str) -> Chart:
    """Chart payback against the grant's share of the price, for each export scheme (Figure 3)."""
    shares = tuple(percent / 100 for percent in range(0, 35, 5))
    results = irish_sweep("incentive.grant_share", shares, financing)
    return _paybacks(
        "irish-grants",
        "Grants shorten payback (Figure 3)",
        "Grant (% of the price)",
        shares,
        results,
    )


def price_growth() -> Chart:
    """Chart payback against the growth of retail prices, for each export scheme (Figure 4)."""
    rates = tuple(percent / 100 for percent in range(11))
    title = "Faster price growth shortens payback (Figure 4)"
    results = irish_sweep("finance.rate_escalation", rates)
    return _paybacks(
        "irish-price-growth", title, "Yearly growth of retail prices (%)", rates, results
    )


def feed_in_rate() -> Chart:
    """Chart net value and payback against the feed-in tariff (Figure 5)."""
    rates = [cents / 100 for cents in range(0, 21, 2)]
    results = [ireland("lamonaca-fixed-fit", {"tariff.export_rate": rate}) for rate in rates]
    cents, years, npv = (
        [100 * r for r in rates],
        [r.payback_years for r in results],
        [r.npv for r in results],
    )
    figure = base.figure(
        [
            base.bars(
                cents,
                npv,
                "Net value (left)",
                base.faded(SOLAR, 0.7),
                "%{x}c: " + base.money_hover("EUR"),
            ),
            base.line(cents, years, "Payback (right)", LOAD, "%{x}c: %{y:.1f} years", yaxis="y2"),
        ],
        base.axis("Feed-in tariff (c per kWh)"),
        base.money_axis("Net value", "EUR"),
        yaxis2=base.axis(
            "Payback (years)",
            overlaying="y",
            side="right",
            range=[0, 26],
            tickmode="auto",
            showgrid=False,
            fixedrange=True,
        ),
        showlegend=True,
    )
    title = "A feed-in tariff moves value more than payback (Figure 5)"
    return Chart(
        "irish-feed-in",
        title,
        figure,
        {"Feed-in tariff": rates, "Net value": npv, "Payback": years},
        _NOTE,
    )


def one_part_tariff() -> Chart:
    """Chart payback under the two-part tariff and under its all-in average price (Figure 6)."""
    results = irish_sweep("tariff.one_part", (False, True))
    years = {
        name: [pair[index].payback_years for pair in results.values()]
        for index, name in enumerate(("The real, two-part tariff", "The all-in average price"))
    }
    names = [name.replace(" feed", "<br>feed").replace(" for", "<br>for") for name in results]
    traces = [
        base.bars(names, values, name, colour, "%{y:.1f} years")
        for (name, values), colour in zip(years.items(), (GRID, SOLAR), strict=True)
    ]
    figure = base.figure(
        traces, base.axis("Export scheme"), base.axis("Payback (years)"), showlegend=True
    )
    title = "The all-in average price flatters payback (Figure 6)"
    return Chart(
        "irish-one-part",
        title,
        figure,
        {"Scheme": list(results)} | years,
        "The paper finds 3 to 4 years' difference.",
    )


def _paybacks(
    name: str,
    title: str,
    x_title: str,
    shares: Sequence[float],
    results: Mapping[str, list[PaybackResult]],
) -> Chart:
    percents = [round(100 * share) for share in shares]
    years = {scheme: [result.payback_years for result in row] for scheme, row in results.items()}
    traces = [
        base.line(percents, row, scheme, COLOURS[scheme], "%{x}%: %{y:.1f} years")
        for scheme, row in years.items()
    ]
    figure = base.figure(
        traces, base.axis(x_title), base.axis("Payback (years)", range=[0, 26]), showlegend=True
    )
    return Chart(name, title, figure, {x_title: percents} | years, _NOTE)
