"""The recommendation, the options beside it, and installers' quotes."""

import math
from collections.abc import Sequence

import streamlit as st

from solar_core import advise
from solar_core.present import (
    against_the_advice,
    choice_facts,
    options_table,
    other_ways,
    prices_behind,
    quotes_verdict,
)
from solar_core.scenario import KEYS, Scenario
from solar_core.studies.advice import QUOTES, TERMS, AdviceResult, Choice
from solar_ui.charts.advice import value_of_each_system
from solar_ui.charts.base import show
from solar_ui.downloads import report
from solar_ui.inputs import controls
from solar_ui.page import edits, markup, shell

METHODS = {"cash": "Cash", "loan": "Loan", "lease": "Lease", "ppa": "PPA"}


def recommendation(scenario: Scenario, advice: AdviceResult, own_npv: float | None) -> None:
    """Draw the one-line advice, with a button that applies it unless it is already in use.

    `own_npv` is the net value of the scenario's own system, or None while that system has no price.
    """
    sentence = advice.verdict if own_npv is None else against_the_advice(advice, own_npv)
    with st.container(horizontal=True, vertical_alignment="center", key="recommendation"):
        st.html(markup.paragraph(sentence, "advice"), width="content")
        if not _is_in_use(scenario, advice.choices[0]):
            _use_button(scenario, advice.choices[0], "top", "Use our advice")


def choices_view(scenario: Scenario, advice: AdviceResult) -> None:
    """Draw the adviser's verdict, a card for each choice, and the prices that it assumes."""
    shell.finding(advice.verdict)
    _cards(scenario, advice, advice.choices, "choices")
    shell.facts(other_ways(advice, scenario))
    shell.caption(prices_behind(scenario))


def value_chart(scenario: Scenario, advice: AdviceResult) -> None:
    if chart := value_of_each_system(scenario, advice):
        show(chart)


def every_option_view(scenario: Scenario, advice: AdviceResult) -> None:
    """Draw the chart of value by size, and the table of the best size for each battery and plan."""
    value_chart(scenario, advice)
    shell.finding("The best size with each battery, on each plan that is open to you")
    shell.table(options_table(advice), "options")


def quotes_view(scenario: Scenario, advice: AdviceResult) -> None:
    """Draw the forms for three quotes, and compare those that are entered with the advice."""
    shell.finding("Enter up to three quotes")
    for number, (column, section) in enumerate(
        zip(st.columns(3, border=True), QUOTES, strict=True), 1
    ):
        with column, st.container(gap="xsmall"):
            _quote_form(scenario, section, f"Quote {number}")
    with st.container():
        if advice.quotes:
            shell.finding(quotes_verdict(advice))
            _cards(scenario, advice, (*advice.quotes, advice.choices[0]), "quotes")


def _quote_form(scenario: Scenario, section: str, name: str) -> None:
    controls.choice(f"{section}.method", f"{name}: paying by", METHODS)
    for key in ("kw", *TERMS[scenario[f"{section}.method"]], "annual_kwh", "battery_kwh"):
        quote_control(scenario, section, key, "quote")


def quote_control(scenario: Scenario, section: str, key: str, where: str) -> None:
    """Draw the control for one of a quote's keys, labelled with the quote's name."""
    label = KEYS[f"{section}.{key}"].full_label.capitalize()
    is_prepaid = key == "price" and scenario[f"{section}.method"] in ("lease", "ppa")
    controls.control(f"{section}.{key}", where, label + " paid at the start" * is_prepaid)


def _cards(scenario: Scenario, advice: AdviceResult, shown: Sequence[Choice], where: str) -> None:
    cards = [markup.finding(each.name) + markup.facts(choice_facts(each, advice)) for each in shown]
    columns = st.columns(max(len(shown), 3))
    for column, choice, card in zip(columns, shown, cards, strict=False):
        with column, st.container(border=True, gap="xsmall", height="stretch"):
            st.html(f'<div class="option">{card}</div>')
            _use_button(scenario, choice, where, f"Use this: {choice.name.lower()}")
    report.add(f'<div class="options">{"".join(f"<div>{card}</div>" for card in cards)}</div>')


def _is_in_use(scenario: Scenario, choice: Choice) -> bool:
    def is_same(held: object, wanted: object) -> bool:
        if isinstance(held, float) and isinstance(wanted, float):
            return math.isclose(held, wanted)
        return held == wanted or not (held or wanted)

    wanted = {"payback.quote": None} | choice.option.set
    return all(is_same(scenario[key], value) for key, value in wanted.items())


def _use_button(scenario: Scenario, choice: Choice, where: str, label: str) -> None:
    def use(current: Scenario, name: str) -> Scenario:
        # Recompute the advice, because an input typed just before the click is applied first.
        advice = advise(current)
        named = [each for each in (*advice.choices, *advice.quotes) if each.name == name]
        return current.with_values(named[0].option.set) if named else current

    key = f"use-{where}-{choice.name.lower().replace(' ', '-')}"
    is_in_use = _is_in_use(scenario, choice)
    st.button(
        "In use" if is_in_use else label,
        key=key,
        on_click=edits.queue,
        args=(key, choice.name, use),
        disabled=is_in_use,
    )
    controls.show_refusal(key)
