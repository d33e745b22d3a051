"""The controls of the policy lab's two rules."""

import math
from functools import partial

import streamlit as st

from solar_core.home import export_rate_of, home_of
from solar_core.scenario import Rule, Scenario
from solar_core.studies.policy import REFORMS, fixed_charge, home_under, peak_ratio
from solar_core.studies.sizing import retail_rate
from solar_ui.inputs import controls
from solar_ui.page import shell

_CUSTOM = "custom"


def reform_picker(scenario: Scenario) -> None:
    """Draw a menu of predefined reforms, showing "Your own rules" if the scenario matches none."""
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
    """Draw the export rule and price controls for `side`, which is "rule_a" or "rule_b".

    Moving the export price switches the rule to net billing.
    """
    rule: Rule = getattr(scenario, side)
    controls.choice(
        f"{side}.kind",
        f"Rule {side[-1].upper()}",
        {"net_metering": "Net metering", "net_billing": "Net billing", "scenario": "The tariff's"},
    )
    rate = rule.export_rate
    if rule.kind != "net_billing":
        rate = round(export_rate_of(home_under(scenario, rule)), 3)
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
    """Draw the collapsible panel with the remaining terms of both rules."""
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
            controls.control("territory.old_rule")


def _other_controls(scenario: Scenario, side: str) -> None:
    tariff, suffix = home_of(scenario).proposal.tariff, f", rule {side[-1].upper()}"
    fixed, rule = round(fixed_charge(tariff)), getattr(scenario, side)
    controls.slider(
        f"{side}.fixed_monthly", 0, 100, label=f"Fixed charge a month{suffix}", shown=fixed
    )
    for group in ("low", "high"):
        controls.slider(
            f"{side}.{group}_income_fixed",
            0,
            100,
            label=f"Fixed charge, {group} incomes{suffix}",
            shown=fixed if rule.fixed_monthly is None else rule.fixed_monthly,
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
        f"{side}.low_income_rebate", 0, 3000, label=f"Rebate per kW, low incomes{suffix}"
    )
    controls.slider(
        f"{side}.tax_credit",
        0,
        0.5,
        label=f"Tax credit{suffix}",
        shown=scenario.incentive.tax_credit,
    )
    controls.control(f"{side}.battery_export", label=f"Batteries may sell{suffix}")
    controls.slider(f"{side}.grandfather_years", 0, 20, label=f"Old rule kept for{suffix}")
