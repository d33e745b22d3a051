"""Vaishnav, Horner and Azevedo (2017) on the Studies page."""

from functools import partial
from typing import Any

from solar_core import words
from solar_core.scenario import Equity, Scenario
from solar_core.studies.equity import (
    DOUBLE_COUNT,
    ledger,
    ledger_check,
    ledger_rate,
    published_net_benefits,
)
from solar_ui.charts import base, published
from solar_ui.charts.base import show
from solar_ui.inputs import viewing
from solar_ui.page import shell
from solar_ui.server.hosted_files import with_served_files

_SIDES = {"public": "The public", "private": "Owners"}
_BENEFITS = {"power_value": "The power", "co2_benefit": "Less CO₂", "air_benefit": "Cleaner air"}
_STATE = base.axis("State", type="category")


def verdict() -> str:
    """Return the study's headline, which compares our ten-state totals with the paper's."""
    accounts, (private, public) = ledger(Equity())[1], published_net_benefits(Equity())
    owners, others, their_owners, their_others = (
        words.large_money(abs(float(balances.sum())))
        for balances in (accounts.net_private, accounts.net_public, private, public)
    )
    return (
        f"In ten states, owners gained {owners} and the public lost {others}; the paper prints "
        f"{their_owners} and {their_others}."
    )


def in_dashboard(linked: Scenario) -> str:
    if with_served_files(linked).equity.systems:
        return "Its totals differ, because they are for the records of systems on this server."
    return "It shows the same totals."


def picture() -> None:
    """Draw the lead chart, which compares each state's balance per kW with the paper's."""
    side = viewing.one_of("side", "Balance of", _SIDES)
    states, accounts = ledger(Equity())
    private, public = published_net_benefits(Equity())
    ours = getattr(accounts.per_kw(), f"net_{side}")
    theirs = (private if side == "private" else public) / accounts.capacity_kw
    title = f"{_SIDES[side]} gained in {int((ours > 0).sum()) or 'none'} of the ten states"
    y = base.money_axis("Balance over 20 years, per kW", "USD")
    note = (
        "At a discount rate of 2%. Our bars add up the rounded columns of the paper's Table 1 "
        "again, so they check its sums. The charts below come from our own model."
    )
    pairs = list(map(published.Pair, states, ours, theirs))
    show(published.bars("equity-paper", title, pairs, _STATE, y, note))


def details(scenario: Scenario) -> None:
    """Draw our modelled benefits per kW beside the paper's, and its Table 1."""
    shell.finding("What a kW gives over 20 years: our model of one home, and the paper's systems")
    nearest = str(ledger_rate(scenario.equity))
    rate = viewing.one_of("rate", "Discount rate", {"2": "2%", "7": "7%"}, default=nearest)
    as_printed = Equity(discount_rate=int(rate) / 100)
    shell.side_by_side(*(partial(_benefit, as_printed, column) for column in _BENEFITS))
    _table(as_printed)


def _benefit(as_printed: Equity, column: str) -> None:
    states, our_accounts, their_accounts = ledger_check(as_printed)
    ours, theirs = getattr(our_accounts, column), getattr(their_accounts, column)
    share = words.percent(float(ours.sum() / theirs.sum()))
    title = f"{_BENEFITS[column]}: ours is {share} of the paper's"
    pairs = list(map(published.Pair, states, ours, theirs))
    y = base.money_axis("Per kW", "USD")
    show(published.bars(f"equity-paper-{column}", title, pairs, _STATE, y))


def _table(as_printed: Equity) -> None:
    states, accounts = ledger(as_printed)
    _, ours, theirs = ledger_check(as_printed)
    private, public = published_net_benefits(as_printed)

    def pairs(first: Any, second: Any, unit: float = 1.0) -> list[str]:
        return [
            f"{words.money(a / unit, 'USD', 2)} ({words.money(b / unit, 'USD', 2)})"
            for a, b in zip(first, second, strict=True)
        ]

    shell.finding(f"Table 1 at {ledger_rate(as_printed)}%: ours, with the paper's in brackets")
    columns = {
        "State": states,
        "Owners' balance, millions": pairs(accounts.net_private, private, 1e6),
        "Public's balance, millions": pairs(accounts.net_public, public, 1e6),
        "Power per kW": pairs(ours.power_value, theirs.power_value),
        "CO₂ per kW": pairs(ours.co2_benefit, theirs.co2_benefit),
        "Air per kW": pairs(ours.air_benefit, theirs.air_benefit),
    }
    shell.table(columns, "equity-study")
    shell.caption(
        f"Balances are added up again from the paper's rounded columns. {DOUBLE_COUNT} Figures "
        f"per kW come from our "
        "model of one home system; the paper's include businesses, which pay lower prices. Our "
        "damages are for 2018, "
        "when the grid was cleaner than in its 2014."
    )
