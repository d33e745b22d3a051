"""The inputs that belong to one study."""

from dataclasses import dataclass
from typing import Literal

from solar_core.describe import described, fraction, price

_PAPER = "Comello and Reichelstein (2016)"


@dataclass(frozen=True)
class Sizing:
    owner: Literal["homeowner", "third_party"] = described(
        "homeowner",
        "Who owns the panels",
        "A company pays income tax and roof rent, and gets depreciation and its own tax credit.",
        choices={"homeowner": "Homeowner", "third_party": "Third party"},
    )
    roof_kw: float = described(
        10.0,
        "Most that fits on the roof",
        unit="kW",
        limits=(0, 1000),
        step=0.5,
        source=f"About that of the mid-size homes in {_PAPER}.",
    )
    safety_margin: float = fraction(
        0.1,
        "Safety margin",
        "Added to the lowest export price that keeps full size.",
        source=f"{_PAPER}, section 4.",
    )
    lcoe: float | None = price(
        None,
        "Cost of solar power (LCOE)",
        "Pins it, in place of the calculation. Changing a cost releases it.",
        step=0.001,
        unset="calculated",
    )
    import_charge_basis: Literal["imports", "paper"] = described(
        "imports",
        "Non-bypassable charge is due on",
        "The paper's equation 26 charges it on yearly use times the capacity factor.",
        choices={"imports": "Imported kWh", "paper": "The paper's equation 26"},
    )
    averaged_days: bool = described(
        False,
        "Average the year into two days",
        "As the paper does. It hides cloudy hours and overstates the use of solar at home.",
    )


@dataclass(frozen=True)
class Payback:
    target_years: int = described(
        10, "Payback you are hoping for", unit="years", limits=(1, 50), step=1
    )
    claimed_years: float = described(
        7.0, "Payback in the quote", unit="years", limits=(0.5, 50), step=0.5
    )
    growth_spread: float = fraction(
        0.01,
        "Doubt about price growth",
        "Standard deviation of the yearly growth of retail prices, held for all years.",
        limits=(0, 0.05),
        step=0.005,
    )
    yield_spread: float = fraction(
        0.06, "Doubt about output", "Standard deviation, as a share.", limits=(0, 0.3)
    )
    cost_spread: float = fraction(
        0.05, "Doubt about the price", "Standard deviation, as a share.", limits=(0, 0.3)
    )
    seed: int = described(0, "Seed of the random draws", limits=(0, 1_000_000), step=1)


@dataclass(frozen=True)
class Currency:
    code: Literal["USD", "EUR", "GBP", "AUD", "CAD"] = described(
        "USD",
        "Currency",
        "A label only: nothing is converted.",
        choices={code: code for code in ("USD", "EUR", "GBP", "AUD", "CAD")},
    )
