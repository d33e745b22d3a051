"""The units in which pages show an input: percent for fractions, and cents for prices."""

from solar_core import words
from solar_core.describe import FRACTION, MONEY, PER_KWH
from solar_core.home import market_currency
from solar_core.scenario import Key, Scenario


def currency_of(key: Key, scenario: Scenario) -> str:
    """Return the currency of a key: the market's for `market.*`, and otherwise the scenario's."""
    return market_currency(scenario) if key.name.startswith("market.") else scenario.currency.code


def unit_text(key: Key, currency: str) -> str:
    shown = {FRACTION: "%", PER_KWH: f"{words.cent_symbol(currency)} per kWh"}
    return shown.get(key.about.unit, key.about.unit.replace(MONEY, words.currency_symbol(currency)))


def display_scale(key: Key) -> int:
    """Return the factor that converts a key's stored value to the unit that pages show."""
    return 100 if key.about.unit in (FRACTION, PER_KWH) else 1
