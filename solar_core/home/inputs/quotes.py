"""Installers' quotes, each as the scenario that it would make."""

from typing import Any

import numpy as np

from solar_core import words
from solar_core.cache import memoize
from solar_core.errors import InputError
from solar_core.finance.purchase import solar_price
from solar_core.home.inputs.resolve import home_of
from solar_core.home.inputs.variations import values_at_size
from solar_core.scenario import KEYS, Scenario
from solar_core.scenario.study_inputs import Quote

QUOTES = ("quote_1", "quote_2", "quote_3")
# These are the keys that each way of paying uses. The first must be set.
TERMS = {
    "cash": ("price",),
    "loan": ("price", "loan_rate", "loan_years"),
    "lease": ("monthly", "price", "escalation", "contract_years"),
    "ppa": ("ppa_rate", "price", "escalation", "contract_years"),
}
_HOPEFUL_OUTPUT = 1.1


@memoize(size=64)
def with_quote_applied(scenario: Scenario) -> Scenario:
    """Return the scenario that the quote in use would make, or the same one if there is none."""
    if scenario.payback.quote is None:
        return scenario
    try:
        return _as_quoted(scenario, scenario.payback.quote)
    except InputError:
        return scenario


def quote_notes(scenario: Scenario) -> tuple[str, ...]:
    """Say which quote is in use, if one is."""
    section = scenario.payback.quote
    if section is None or with_quote_applied(scenario) == scenario:
        return ()
    name = KEYS["payback.quote"].about.options()[section]
    in_use = f"These figures are for {name.lower()}, at its own size, price and way of paying."
    return in_use, *_remarks(scenario, getattr(scenario, section), name)


def entered_quotes(scenario: Scenario) -> tuple[dict[str, dict[str, Any]], list[str]]:
    """Return the keys that put each complete quote in use, by its name, and remarks on any."""
    found, remarks = {}, []
    for section in QUOTES:
        quote, name = getattr(scenario, section), KEYS["payback.quote"].about.options()[section]
        if quote == Quote():
            continue
        try:
            _as_quoted(scenario, section)
        except InputError as error:
            remarks.append(f"{name} is left out{error}")
            continue
        found[name] = _values_to_use(scenario, section)
        remarks += _remarks(scenario, quote, name)
    return found, remarks


def _as_quoted(scenario: Scenario, section: str) -> Scenario:
    """Raise an InputError, which continues "Quote 1 is left out", if the quote cannot be used."""
    quote = getattr(scenario, section)
    missing = [key for key in ("kw", TERMS[quote.method][0]) if getattr(quote, key) is None]
    if missing:
        labels = " and ".join(KEYS[f"{section}.{key}"].about.label.lower() for key in missing)
        raise InputError(f" until it has a {labels}.")
    try:
        return scenario.with_values(_values(scenario, quote))
    except InputError as error:
        raise InputError(f": {error}") from None


def _values_to_use(scenario: Scenario, section: str) -> dict[str, Any]:
    """Return the quote's own keys, and its size for the pages that keep to our prices."""
    quote = getattr(scenario, section)
    own = {
        f"{section}.{name}": value
        for name, value in vars(quote).items()
        if value != getattr(Quote, name)
    }
    size = values_at_size(scenario, quote.kw) | {"battery.kwh": quote.battery_kwh or None}
    return size | own | {"payback.quote": section}


def _remarks(scenario: Scenario, quote: Quote, name: str) -> list[str]:
    remarks, expected_kwh = [], (quote.kw or 0.0) * _own_estimate_kwh_per_kw(scenario)
    if quote.annual_kwh and quote.annual_kwh > _HOPEFUL_OUTPUT * expected_kwh:
        remarks.append(
            f"{name} promises {quote.annual_kwh / expected_kwh - 1:.0%} more than the "
            f"{round(expected_kwh, -1):,.0f} kWh that we expect from this roof. Its figures take "
            "the promise as true."
        )
    if quote.price and quote.method in ("lease", "ppa"):
        remarks.append(
            f"{name} counts its price of {words.money(quote.price, scenario.currency.code, 6)} as paid "
            "at the start, on top of the payments. Clear it if nothing is due then."
        )
    return remarks


def _own_estimate_kwh_per_kw(scenario: Scenario) -> float:
    unscaled = scenario if scenario.pv.file else scenario.with_values({"pv.annual_kwh": None})
    return float(home_of(unscaled).output_per_kw.sum())


def _values(scenario: Scenario, quote: Quote) -> dict[str, Any]:
    assert quote.kw is not None
    # An installer's figure for the scenario's own system says nothing about this one. A meter does.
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
        "lease.prepaid": quote.price or 0.0,
        f"lease.{price_key}": getattr(quote, price_key),
        "lease.escalation": quote.escalation,
        "lease.years": quote.contract_years,
    }


def _split_price(scenario: Scenario, kw: float, kwh: float, price: float) -> dict[str, float]:
    """Split a price as our own prices would. It matters for credits and for the next battery."""
    with_vat = 1 + scenario.cost.vat_rate
    battery = with_vat * kwh * scenario.battery.price_per_kwh
    if not battery:
        return {"cost.total": price}
    share = battery / (battery + float(solar_price(scenario.cost, np.array(kw))))
    per_kwh = int(share * price / with_vat / kwh)
    return {"cost.total": price - with_vat * per_kwh * kwh, "battery.price_per_kwh": per_kwh}
