"""The controls and scorecard of the policy lab."""

import math
from collections.abc import Callable
from functools import partial

import streamlit as st

from solar_core import words
from solar_core.home import HOME_SCALES, grid_caveat, home_of, market_currency
from solar_core.present import Figure
from solar_core.scenario import Rule, Scenario
from solar_core.studies.policy import (
    REFORMS,
    Score,
    homes_under,
    lowest_export_rate,
    lowest_grant_share,
    peak_ratio,
    score,
)
from solar_core.studies.sizing import current_export_rate, retail_rate
from solar_ui import controls, shell

_CUSTOM = "custom"


def reform_picker(scenario: Scenario) -> None:
    names = {key: reform.name for key, reform in REFORMS.items()}
    rules = scenario.rule_a, scenario.rule_b
    applied = {key: reform.applied_to(scenario) for key, reform in reversed(REFORMS.items())}
    current = next(
        (
            key
            for key, s in applied.items()
            if (s.preset, s.rule_a, s.rule_b) == (scenario.preset, *rules)
        ),
        _CUSTOM,
    )
    if current == _CUSTOM:
        names[_CUSTOM] = "Your own rules"
    controls.widget(
        st.selectbox,
        "reform",
        current,
        lambda old, chosen: REFORMS[chosen].applied_to(old) if chosen in REFORMS else old,
        "Start from",
        options=list(names),
        format_func=names.get,
        help=REFORMS[current].about
        if current in REFORMS
        else "A real reform also sets its place and costs.",
    )


def export_controls(scenario: Scenario, side: str) -> None:
    """Moving the export price makes the rule one of net billing."""
    rule, home = _rule_and_home(scenario, side)
    controls.choice(
        f"{side}.kind",
        f"Rule {side[-1].upper()}",
        {"net_metering": "Net metering", "net_billing": "Net billing", "scenario": "The tariff's"},
    )
    rate = rule.export_rate if rule.kind == "net_billing" else round(current_export_rate(home), 3)
    highest = max(math.ceil(11 * retail_rate(scenario)) / 10, 0.1)
    controls.slider(
        f"{side}.export_rate",
        0,
        highest,
        label=f"Export price, rule {side[-1].upper()}",
        shown=rate,
        also={f"{side}.kind": "net_billing"},
    )


def more_rules(scenario: Scenario) -> None:
    panel = st.expander(
        "More rules: fixed charge, peak prices, grants, batteries",
        key="more-rules",
        on_change="rerun",
    )
    if panel.open:
        with panel:
            shell.side_by_side(
                *(partial(_other_controls, scenario, side) for side in ("rule_a", "rule_b"))
            )


def _other_controls(scenario: Scenario, side: str) -> None:
    tariff, suffix = home_of(scenario).with_solar, f", rule {side[-1].upper()}"
    fixed = round(tariff.fixed_monthly + tariff.fixed_daily * 365 / 12)
    controls.slider(
        f"{side}.fixed_monthly", 0, 100, label=f"Fixed charge a month{suffix}", shown=fixed
    )
    controls.control(
        f"{side}.revenue_neutral", label=f"Hold the utility's revenue constant{suffix}"
    )
    controls.slider(
        f"{side}.peak_ratio",
        1,
        5,
        label=f"Peak price over off-peak{suffix}",
        shown=peak_ratio(scenario),
    )
    controls.slider(f"{side}.import_charge", 0, 0.1, label=f"Non-bypassable charge{suffix}")
    controls.slider(
        f"{side}.grant_share", 0, 0.6, label=f"Grant{suffix}", shown=scenario.incentive.grant_share
    )
    controls.slider(
        f"{side}.tax_credit",
        0,
        0.5,
        label=f"Tax credit{suffix}",
        shown=scenario.incentive.tax_credit,
    )
    controls.control(f"{side}.battery_export", label=f"Batteries may sell{suffix}")


def _rule_and_home(scenario: Scenario, side: str) -> tuple[Rule, Scenario]:
    rule: Rule = getattr(scenario, side)
    return rule, homes_under(scenario, rule)["mid-size"]


def _measures(scenario: Scenario) -> dict[str, tuple[str, str, Callable[[float], str]]]:
    """Each measure's field, whom it concerns, and its wording. The first four are the headline."""
    money = partial(words.money, currency=scenario.currency.code)
    bill = partial(money, digits=5)
    grid_money = partial(words.money, currency=market_currency(scenario))
    return {
        "Best size (k*)": ("best_kw", "For the investor", words.kilowatts),
        "Payback": ("payback_years", "For the homeowner", words.years),
        "Battery savings": ("battery_savings_per_kwh", "A year, per kWh of storage", money),
        "Cost shift": ("cost_shift", "A year, to a home without solar", bill),
        "Net value (NPV)": ("npv", "For the homeowner", money),
        "Bill without solar": ("bill_without", "In the first year", bill),
        "Bill with solar": ("bill_with", "In the first year", bill),
        "Battery value missed": ("battery_gap_per_kwh", "By the grid, a year per kWh", grid_money),
        "Public cost per tonne of CO₂": ("cost_per_tonne", "For taxpayers and ratepayers", money),
    }


def _change(a: Score, b: Score, field: str, text: Callable[[float], str]) -> str:
    before, after = getattr(a, field), getattr(b, field)
    if before is None or after is None:
        return "Not known"
    unit = next((unit for unit in (" kW", " years") if text(after).endswith(unit)), "")
    return f"{text(before).removesuffix(unit)} → {text(after)}"


def headline(scenario: Scenario) -> list[Figure]:
    a, b = (score(scenario, rule) for rule in (scenario.rule_a, scenario.rule_b))
    measures = list(_measures(scenario).items())[:4]
    return [
        Figure(
            name,
            _change(a, b, field, text),
            f"{about}." + f" {grid_caveat(scenario)}" * (field == "cost_shift"),
        )
        for name, (field, about, text) in measures
    ]


def scorecard_view(scenario: Scenario) -> None:
    a, b = (
        {home: score(scenario, rule, home) for home in HOME_SCALES}
        for rule in (scenario.rule_a, scenario.rule_b)
    )
    measures = _measures(scenario)
    shown = {
        "Rule A → rule B": [
            f"{name}: {about[0].lower()}{about[1:]}" for name, (_, about, _) in measures.items()
        ]
    }
    shown |= {
        f"{home.capitalize()} home": [
            _change(a[home], b[home], field, text) for field, _, text in measures.values()
        ]
        for home in a
    }
    data = {"Measure": list(measures)} | {
        f"{home.capitalize()} home, rule {side}": [
            getattr(scores[home], field) for field, _, _ in measures.values()
        ]
        for home in a
        for side, scores in (("A", a), ("B", b))
    }
    shell.finding("The scorecard")
    shell.table(shown, "scorecard", data)
    own = _rule_and_home(scenario, "rule_a")[1]
    system, battery = (
        words.kilowatts(own.pv.kw),
        "Battery figures are for one of the usual size that follows prices, and count in no other row.",
    )
    if own.battery.kwh:
        system, battery = (
            f"{system} with {words.a_battery(own.battery.kwh)}",
            "The cost shift includes the battery.",
        )
    shell.caption(
        f"The mid-size home is this scenario's: {system}. Payback is for cash. {battery} "
        f"The cost shift has {words.percent(scenario.equity.adoption)} of homes with solar. The cost per "
        "tonne counts incentives and bill savings beyond the utility's avoided cost; it is not known "
        "where emission rates are not published. Each home's system is in proportion to its use, so "
        "payback differs between them only with tiers, fixed costs, caps or other patterns of use."
    )


def goal_seek(scenario: Scenario) -> None:
    rate, share, years = (
        lowest_export_rate(scenario),
        lowest_grant_share(scenario),
        scenario.payback.target_years,
    )
    currency = scenario.currency.code
    by_price = (
        "no export price is enough"
        if rate is None
        else f"pay at least {words.cents(math.ceil(1000 * rate) / 1000, currency)} for exports"
    )
    by_grant = (
        "no grant is enough"
        if share is None
        else f"keep rule B and give a grant of {math.ceil(100 * share)}%"
    )
    if share == 0:
        by_grant = "rule B needs no grant"
    if rate == 0:
        by_price = "exports need earn nothing"
    shell.finding(
        f"For payback within {years} years: {by_price}, or {by_grant}"
        if rate and share
        else f"For payback within {years} years: {by_price}; {by_grant}"
    )
    controls.slider("payback.target_years", 1, 30, label="Longest payback to allow")
