"""The state that the equity study reports on, which is that of the scenario's home."""

from solar_core.home.location.place import place_at
from solar_core.home.location.zip_codes import with_utility
from solar_core.scenario import Scenario
from solar_core.tariffs.catalogue import current_utilities


def state_names() -> dict[str, str]:
    """Return the names of the 50 states and DC in alphabetical order, keyed by postal code."""
    by_name = sorted(current_utilities(), key=lambda utility: utility.state_name)
    return {utility.state: utility.state_name for utility in by_name}


def home_state(scenario: Scenario) -> str | None:
    """Return the postal code of the home's state, or None outside the 50 states and DC."""
    state = place_at(scenario.site).state
    return state if state in state_names() else None


def move_to_state(scenario: Scenario, state: str) -> Scenario:
    """Move the home to a state's largest utility, unless it is in that state already."""
    if state == home_state(scenario):
        return scenario
    there = (utility for utility in current_utilities() if utility.state == state)
    largest = max(there, key=lambda utility: utility.homes)
    return with_utility(scenario.with_values({"site.zip": largest.zip}), largest.preset_id)
