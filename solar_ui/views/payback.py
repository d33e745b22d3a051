"""The controls and tabs of the Payback page."""

from dataclasses import replace
from functools import partial

import streamlit as st

from solar_core import words
from solar_core.home import home_of, unused_input_notes, with_quote_applied
from solar_core.present import payback_figures
from solar_core.profiles import MONTH_NAMES
from solar_core.scenario import Scenario
from solar_core.studies.advice import TERMS, AdviceResult
from solar_core.studies.payback import (
    DRAWS,
    USAGE,
    PaybackResult,
    by_direction,
    chance_of_loss,
    check_promise,
    first_year_bills,
    highest_price_per_watt,
    needs_an_offer,
    outlook,
    sensitivities,
    yearly_table,
)
from solar_ui.charts import payback as charts
from solar_ui.charts.base import show
from solar_ui.inputs import controls, viewing
from solar_ui.inputs.assumptions import inputs
from solar_ui.page import edits, shell
from solar_ui.views.advice import METHODS, every_option_view, quote_control, quotes_view
from solar_ui.views.place import card, place_controls, plan_picker, use_controls

_CONTRACT_KEYS = {
    "loan": ["loan.rate", "loan.years", "loan.share"],
    "lease": ["lease.escalation", "lease.years", "lease.prepaid"],
    "ppa": ["lease.escalation", "lease.years", "lease.prepaid"],
}
_OFFER_KEYS = {"lease": "lease.monthly", "ppa": "lease.ppa_rate"}
BILL_SECTIONS = {
    "bills-and-energy": "Month by month",
    "bill-items": "Item by item",
    "year-by-year": "Year by year",
}
QUOTE_SECTIONS = {
    "quotes": "Compare quotes",
    "check-a-quote": "Check a promised payback",
    "choices": "Every option",
}


def home_controls(scenario: Scenario, result: PaybackResult) -> None:
    """Draw the controls for what a homeowner can read from a bill and a quote.

    An input that is derived from another shows its current value.
    """
    solar_price = result.solar_alone.price if result.solar_alone else result.price
    place_controls(scenario)
    use_controls(result.bill_without)
    if scenario.payback.quote:
        _quote_controls(scenario, scenario.payback.quote)
        return
    controls.slider("pv.kw", 0, 15, 0.1)
    controls.pair(
        lambda: controls.control("cost.total", shown=round(solar_price) or None),
        lambda: direction_picker(scenario),
    )
    controls.choice("finance.method", names=METHODS)
    if price_key := _OFFER_KEYS.get(scenario.finance.method):
        controls.control(price_key)


def _quote_controls(scenario: Scenario, section: str) -> None:
    """Draw the main figures of the quote in use, so that a correction here corrects that quote."""
    price_key = TERMS[scenario[f"{section}.method"]][0]
    controls.pair(
        partial(quote_control, scenario, section, "kw", "main"),
        partial(quote_control, scenario, section, price_key, "main"),
    )
    controls.pair(
        partial(quote_control, scenario, section, "method", "main"),
        lambda: direction_picker(scenario),
    )
    st.button(
        "Back to my own size and prices",
        key="leave-quote",
        on_click=edits.queue,
        args=("leave-quote", None, lambda now, _: now.with_values({"payback.quote": None})),
    )


def direction_picker(scenario: Scenario) -> None:
    options = sorted({*range(0, 360, 45), scenario.pv.azimuth})
    controls.widget(
        st.selectbox,
        "direction",
        scenario.pv.azimuth,
        lambda current, azimuth: current.with_values({"pv.azimuth": azimuth}),
        "Roof faces",
        sets="pv.azimuth",
        options=options,
        format_func=lambda azimuth: (
            words.compass(azimuth).capitalize() + f" ({azimuth:g}°)" * bool(azimuth % 45)
        ),
    )


def notes_of(scenario: Scenario, result: PaybackResult, advice: AdviceResult) -> list[str]:
    """Return the notes of the payback result and of the advice, without duplicates.

    The payback notes are left out until a lease or PPA has a price, because they would refer to a
    price that the page does not show.
    """
    own = () if needs_an_offer(scenario) else result.notes
    # The advice on this page weighs batteries even when the system has none, so their inputs count.
    alone, on_page = (
        unused_input_notes(scenario, usage) for usage in (USAGE, replace(USAGE, adds_battery=True))
    )
    return list(
        dict.fromkeys((*(note for note in own if note not in alone), *on_page, *advice.notes))
    )


def your_details(scenario: Scenario, result: PaybackResult) -> None:
    """Draw the tariff card and the secondary inputs and, with a battery, its separate payback."""
    card(scenario)
    quote = scenario.payback.quote
    shell.side_by_side(
        lambda: plan_picker(scenario),
        lambda: controls.control("pv.tilt", "details"),
        lambda: controls.control("sizing.roof_kw", "details"),
        lambda: (
            quote_control(scenario, quote, "battery_kwh", "details")
            if quote
            else controls.control("battery.kwh", "details")
        ),
    )
    inputs([] if quote else _CONTRACT_KEYS.get(scenario.finance.method, []), "details")
    if result.solar_alone and result.battery_alone:
        parts, currency = (result.solar_alone, result.battery_alone), result.currency
        waits = result.battery_alone.payback_years
        outcome = "never pays back" if waits is None else f"pays back in {words.years(waits)}"
        shell.finding(f"On its own, the battery {outcome}")
        shell.table(
            {
                "Bought in cash": ["The panels alone", "What the battery adds"],
                "Price": [words.money(part.price, currency, 6) for part in parts],
                "First year's savings": [
                    words.money(part.first_year_savings, currency) for part in parts
                ],
                "Payback": [words.years(part.payback_years) for part in parts],
                "Net value": [words.money(part.npv, currency) for part in parts],
            },
            "solar-and-battery",
        )
        inputs(["battery.price_per_kwh", "battery.control", "battery.life_years"], "details")


def bills_view(scenario: Scenario, result: PaybackResult) -> None:
    section = viewing.section("The bill", BILL_SECTIONS, is_opening=True)
    if section == "bill-items":
        _bill_items_view(scenario, result)
    elif section == "year-by-year":
        _years_view(scenario)
    else:
        shell.side_by_side(
            lambda: show(charts.monthly_bills(scenario, result)),
            lambda: show(charts.where_solar_goes(result)),
        )
        shell.figures(payback_figures(result)[4:])


def days_view(scenario: Scenario) -> None:
    shell.side_by_side(*(partial(show, chart) for chart in charts.typical_days(scenario)))


def offers_view(scenario: Scenario, advice: AdviceResult) -> None:
    """Draw the chosen section of the "Quotes" tab."""
    section = viewing.section("Quotes", QUOTE_SECTIONS)
    if section == "check-a-quote":
        _promise_view(scenario)
    elif section == "choices":
        every_option_view(scenario, advice)
        _price_and_direction_view(scenario)
    else:
        quotes_view(scenario, advice)


def _bill_items_view(scenario: Scenario, result: PaybackResult) -> None:
    shell.finding("The first year's bills, item by item")
    symbol = words.currency_symbol(result.currency)
    for name, bill in zip(("Without solar", "With solar"), first_year_bills(scenario), strict=True):
        by_month = {
            month: [f"{line[index]:,.2f}" for line in bill.values()]
            for index, month in enumerate(MONTH_NAMES)
        }
        shell.table(
            {
                f"{name} ({symbol})": list(bill),
                **by_month,
                "Year": [f"{line.sum():,.2f}" for line in bill.values()],
            }
        )


def certainty_view(scenario: Scenario, result: PaybackResult) -> None:
    """Draw the Monte Carlo outcomes beside the tornado chart of sensitivities."""
    if needs_an_offer(scenario):
        shell.finding("Enter the offer's price to see its risk")
        return
    if not sensitivities(scenario):
        shell.finding("With no system there is nothing to be unsure of")
        return
    likely, target = outlook(scenario), scenario.payback.target_years
    event, measure = (
        ("breaking even", "Breakeven") if likely.is_breakeven else ("paying back", "Payback")
    )
    left, right = st.columns(2, gap="medium")
    with left:
        shell.finding(
            f"The chance of {event} within {target} years is {words.chance(likely.chance_within(target))}"
        )
        controls.slider("payback.target_years", 1, 30)
        shell.table(
            {
                "Outcome": ["Unlucky (P10)", "Middling (P50)", "Lucky (P90)"],
                measure: [words.years(years) for years in likely.years[::-1]],
                "Net value": [words.money(npv, result.currency) for npv in likely.npv],
            },
            "outcomes",
        )
        shell.caption(
            f"From {DRAWS:,} seeded draws of price growth, output and price. One in ten is worse than "
            f"unlucky, and the chance of a loss is {words.chance(chance_of_loss(scenario))}. "
            "The spreads are assumptions, and leave out changes to the tariff's rules."
        )
        inputs(
            ["payback.growth_spread", "payback.yield_spread", "payback.cost_spread"], "certainty"
        )
    with right:
        show(charts.tornado(scenario, result))


def _price_and_direction_view(scenario: Scenario) -> None:
    scenario = with_quote_applied(scenario)
    currency, target = scenario.currency.code, scenario.payback.target_years
    highest = highest_price_per_watt(home_of(scenario), target)
    if highest is None:
        shell.finding(f"No price for the panels is low enough to pay back in {target} years")
    else:
        per_watt, total = words.per_watt(highest, currency), 1000 * scenario.pv.kw * highest
        shell.finding(
            f"To pay back in {target} years, pay no more than {per_watt} "
            f"({words.money(total, currency)}) in cash for these {words.kilowatts(scenario.pv.kw)}"
        )
    controls.slider("payback.target_years", 1, 30)

    if by_direction(scenario):
        show(charts.roof_directions(scenario))


def _promise_view(scenario: Scenario) -> None:
    check = check_promise(scenario)
    shell.finding(check.verdict)
    controls.slider("payback.claimed_years", 1, 25)
    if check.requirements:
        shell.table(
            {
                "Any one of these would make the promise true": [
                    row.name for row in check.requirements
                ],
                "We assume": [row.ours for row in check.requirements],
                "It would take": [row.needed for row in check.requirements],
            },
            "quote-needs",
        )
    claimed = scenario.payback.claimed_years
    shell.table(
        {
            "Shortcuts to ask your installer about": list(check.shortcuts),
            "Payback with it": [words.years(years) for years in check.shortcuts.values()],
            "Enough for the promise?": [
                "Yes" if years <= claimed else "No" for years in check.shortcuts.values()
            ],
        },
        "quote-shortcuts",
    )
    shell.caption("For a cash purchase.")


def _years_view(scenario: Scenario) -> None:
    if needs_an_offer(scenario):
        shell.finding("Enter the offer's price to see it year by year")
        return
    table = yearly_table(scenario)
    shell.table(
        {name: [f"{round(value):,}" for value in column] for name, column in table.items()},
        "year-by-year",
        table,
    )
    shell.caption(
        f"Money is in {scenario.currency.code} of each year. Year 0 is the day of purchase."
    )
