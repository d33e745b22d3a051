"""A tariff's periods as a flat table with one row for each price."""

from collections.abc import Iterable
from typing import Any

from solar_core.errors import InputError
from solar_core.tariffs.model import Period

Row = dict[str, Any]
_WINDOW = ("name", "months", "days", "hours")


def to_rows(periods: Iterable[Period]) -> list[Row]:
    """Flatten periods into a row for each period and a further row for each of its tiers."""
    rows = []
    for period in periods:
        first = period.model_dump(exclude={"tiers"}) | {"above": 0.0}
        rows += [first, *(first | tier.model_dump() for tier in period.tiers)]
    return rows


def from_rows(rows: Iterable[Row]) -> list[Row]:
    """Convert table rows into a value for `tariff.periods`.

    A row with a non-zero `above` is a tier of the last period with the same name and window.
    """
    periods: list[Row] = []
    for number, row in enumerate(rows, 1):
        if "price" not in row:
            raise InputError(f"Row {number} of the retail prices has no price.")
        if not row.get("above"):
            periods.append(
                {key: value for key, value in row.items() if key != "above"} | {"tiers": []}
            )
            continue
        same = [p for p in periods if all(p.get(key) == row.get(key) for key in _WINDOW)]
        if not same:
            raise InputError(
                f"Row {number} of the retail prices is a tier, so it needs an earlier row from "
                "0 kWh with the same name, months, days and hours."
            )
        same[-1]["tiers"].append({"above": row["above"], "price": row["price"]})
        same[-1]["tiers_per"] = row.get("tiers_per", "month")
    return periods
