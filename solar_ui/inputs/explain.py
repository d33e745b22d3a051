"""Text that describes an input's effective value and provenance, in the units that pages show."""

from collections.abc import Iterable

from solar_core import words
from solar_core.describe import FRACTION, MONEY, PER_KWH
from solar_core.present import effective_value
from solar_core.scenario import Key, Scenario, changed_keys, starting_point
from solar_ui.inputs.units import currency_of, display_scale, unit_text
from solar_ui.page.text import literal

_MOST_LISTED = 6


def number_list(numbers: Iterable[float]) -> str:
    return ", ".join(f"{number:.10g}" for number in numbers)


def value_text(key: Key, scenario: Scenario) -> str:
    """Return a key's effective value as short text, with its unit."""
    found = effective_value(scenario, key.name)
    value, currency = found.value, currency_of(key, scenario)
    if found.words:
        return found.words
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if key.is_list and len(value) <= _MOST_LISTED and isinstance(value[0], float):
        return f"{number_list(value)} {unit_text(key, currency)}".strip()
    if key.is_list:
        return f"{len(value)} row" + "s" * (len(value) != 1)
    if not key.about.limits:
        return key.about.options().get(value, key.text(value))
    # Years and seeds have no unit, and take no thousands separator.
    number = format(round(value * display_scale(key), 6), ",.10g" if key.about.unit else ".10g")
    if key.about.unit.startswith(MONEY):
        return words.currency_symbol(currency) + number + key.about.unit.removeprefix(MONEY)
    space = "" if key.about.unit in (FRACTION, PER_KWH) else " "
    return f"{number}{space}{unit_text(key, currency)}".strip()


def origin_text(key: Key, scenario: Scenario) -> str:
    """Return a sentence giving the value's source or, if it was changed, the preset's value."""
    if key.name in changed_keys(scenario):
        start = value_text(key, starting_point(scenario))
        is_phrase = effective_value(starting_point(scenario), key.name).words
        return f"Set by you; the starting point has {f'“{start}”' if is_phrase else start}."
    return f"Source: {effective_value(scenario, key.name).origin}"


def help_text(key: Key, scenario: Scenario) -> str:
    """Return the Markdown of a key's tooltip: its help, its provenance and its name.

    An effective value that only words can express is described too.
    """
    said = effective_value(scenario, key.name).words
    lines = (key.description, said and f"In force: {said}.", origin_text(key, scenario))
    return "  \n".join([*(literal(line) for line in lines if line), f"`{key.name}`"])
