"""The bundled tariffs."""

from typing import Any

from solar_core.bundled import read_toml_folder
from solar_core.cache import stage
from solar_core.tariffs.model import Tariff


@stage(size=1)
def _tables() -> dict[str, Any]:
    return read_toml_folder("tariffs")


def tariff_names() -> dict[str, str]:
    return {tariff_id: table["name"] for tariff_id, table in _tables().items()}


def _inherited(tariff_id: str) -> dict[str, Any]:
    table = dict(_tables()[tariff_id])
    return _inherited(table.pop("like")) | table if "like" in table else table


@stage(size=128)
def bundled_tariff(tariff_id: str) -> Tariff:
    return Tariff.model_validate(_inherited(tariff_id))


def tariffs_in_region(region: str | None) -> list[str]:
    """The ids of the plans that a home in one utility's area can choose between."""
    return [key for key in _tables() if region and _inherited(key).get("region") == region]
