"""The Equity page's accounts before and after a reform."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from solar_core import EquityResult, words
from solar_core.scenario import Equity
from solar_core.studies.equity import (
    CREDIT_IN_LAW,
    NO_MEANS_TEST,
    Since2015,
    since_2015,
    summarise,
    unreformed,
)
from solar_ui.inputs import controls
from solar_ui.page import shell

Rows = dict[str, Callable[[Any], str]]
_OTHER_REFORMS = "The tax credit and the share of retail paid for exports, above, are reforms too."


def reform_view(inputs: Equity, result: EquityResult) -> None:
    """Draw the reform controls, and the records' accounts before and after the reform."""
    left, right = st.columns([1.15, 2], gap="medium")
    with left:
        _cap_box()
        controls.control("equity.income_limit", label="No credit above this county income")
        shell.caption(_OTHER_REFORMS)
    rows: Rows = {
        "Tax credit": lambda r: words.money(r.tax_credit, "USD"),
        "Net metering cross-subsidy": lambda r: words.money(r.cross_subsidy, "USD"),
        "All subsidies": lambda r: words.money(r.subsidy, "USD"),
        "Systems that break even for their owners": lambda r: words.percent(
            r.private_breakeven_share
        ),
        "Systems that break even for the public": lambda r: words.percent(r.public_breakeven_share),
        "Concentration index by county income": lambda r: (
            "Needs county incomes"
            if r.concentration_index is None
            else f"{r.concentration_index:.3f}"
        ),
    }
    before = summarise(unreformed(inputs))
    with right:
        _compare(inputs, rows, before, result, before.subsidy - result.subsidy)


def modelled_reform_view(inputs: Equity, result: Since2015) -> None:
    """Draw the credit cap box, and the accounts since 2015 before and after the reform."""
    left, right = st.columns([1.15, 2], gap="medium")
    with left:
        _cap_box()
        shell.caption(f"A cap applies to businesses' systems too. {_OTHER_REFORMS} {NO_MEANS_TEST}")
    rows: Rows = {
        "Tax credit": lambda r: words.large_money(r.nation.tax_credit),
        "Net metering cross-subsidy": lambda r: words.large_money(r.nation.cross_subsidy),
        "All subsidies": lambda r: words.large_money(r.nation.subsidy),
        "Owners' balance": lambda r: words.large_money(r.nation.net_private),
    }
    if result.state:
        rows[f"All subsidies in {result.state_name}"] = lambda r: words.large_money(
            r.own_state.subsidy
        )
    before = since_2015(unreformed(inputs), result.state)
    with right:
        _compare(inputs, rows, before, result, before.nation.subsidy - result.nation.subsidy)


def _cap_box() -> None:
    controls.control("equity.credit_cap", label="Cap on one system's credit")


def _compare(inputs: Equity, rows: Rows, before: object, after: object, saved: float) -> None:
    change = f"{'saves' if saved > 0 else 'costs'} the public {words.large_money(abs(saved))}"
    shell.finding(f"This reform {change}" if abs(saved) >= 1 else "Enter a cap to try a reform")
    shown = {
        "Over 20 years": list(rows),
        "As it was": [row(before) for row in rows.values()],
        "Reformed": [row(after) for row in rows.values()],
    }
    shell.table(shown, "reform")
    shell.caption("The same systems are assumed to be built either way.")
    if inputs.tax_credit is not None:
        shell.caption(
            f"{CREDIT_IN_LAW} Your {100 * inputs.tax_credit:g}% applies in every year from 2006, so it "
            "raises the credit wherever the law gave less."
        )
