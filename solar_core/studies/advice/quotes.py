"""Installers' quotes, each as the scenario that it would make."""

from typing import Any

import numpy as np

from solar_core.errors import InputError
from solar_core.finance.purchase import solar_price
from solar_core.home.inputs.resolve import home_of
from solar_core.home.inputs.variations import values_at_size
from solar_core.scenario import KEYS, Scenario
from solar_core.scenario.study_inputs import Quote

QUOTES = ("quote_1", "quote_2", "quote_3")
# The keys that each way of paying needs; the first is its price.
TERMS = {
    "cash": ("price",),
    "loan": ("price", "loan_rate", "loan_years"),
    "lease": ("monthly", "escalation", "contract_years"),
    "ppa": ("ppa_rate", "escalation", "contract_years"),
}
_HOPEFUL_OUTPUT = 1.1


def entered_quotes(scenario: Scenario) -> tuple[dict[str, dict[str, Any]], list[str]]:
    """The scenario keys of each that is complete, by its name, and remarks on any."""
    found, remarks = {}, []
    for number, section in enumerate(QUOTES, 1):
        quote, name = getattr(scenario, section), f"Quote {number}"
        missing = [key for key in ("kw", TERMS[quote.method][0]) if getattr(quote, key) is None]
        if missing:
            labels = " and ".join(KEYS[f"{section}.{key}"].about.label.lower() for key in missing)
            remarks += [f"{name} is left out until it has a {labels}."] * (quote != Quote())
            continue
        values = _values(scenario, quote)
        try:
            scenario.with_values(values)
        except InputError as error:
            remarks.append(f"{name} is left out: {error}")
            continue
        found[name] = values
        expected_kwh = quote.kw * _own_estimate_kwh_per_kw(scenario)
        if (quote.annual_kwh or 0) > _HOPEFUL_OUTPUT * expected_kwh:
            remarks.append(
                f"{name} promises {quote.annual_kwh / expected_kwh - 1:.0%} more than the "
                f"{round(expected_kwh, -1):,.0f} kWh that we expect from this roof. Its figures take "
                "the promise as true."
            )
    return found, remarks


def _own_estimate_kwh_per_kw(scenario: Scenario) -> float:
    unscaled = scenario if scenario.pv.file else scenario.with_values({"pv.annual_kwh": None})
    return float(home_of(unscaled).output_per_kw.sum())


def _values(scenario: Scenario, quote: Quote) -> dict[str, Any]:
    assert quote.kw is not None
    # Another quote's promise, taken up earlier, says nothing about this one; metered output does.
    metered = values_at_size(scenario, quote.kw).get("pv.annual_kwh") if scenario.pv.file else None
    values: dict[str, Any] = {
        "pv.kw": quote.kw,
        "pv.annual_kwh": quote.annual_kwh or metered,
        "battery.kwh": quote.battery_kwh or None,
        "finance.method": quote.method,
    }
    if quote.method == "loan":
        values |= {"loan.rate": quote.loan_rate, "loan.years": quote.loan_years}
    if quote.method in ("cash", "loan"):
        return values | _split_price(scenario, quote.kw, quote.battery_kwh, quote.price or 0.0)
    price_key = TERMS[quote.method][0]
    return values | {
        "cost.total": None,
        f"lease.{price_key}": getattr(quote, price_key),
        "lease.escalation": quote.escalation,
        "lease.years": quote.contract_years,
    }


def _split_price(scenario: Scenario, kw: float, kwh: float, price: float) -> dict[str, float]:
    """In proportion to our own prices. The split matters for credits and for the next battery."""
    with_vat = 1 + scenario.cost.vat_rate
    battery = with_vat * kwh * scenario.battery.price_per_kwh
    if not battery:
        return {"cost.total": price}
    share = battery / (battery + float(solar_price(scenario.cost, np.array(kw))))
    per_kwh = int(share * price / with_vat / kwh)
    return {"cost.total": price - with_vat * per_kwh * kwh, "battery.price_per_kwh": per_kwh}
