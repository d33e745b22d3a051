"""The best system size at an export price, after Comello and Reichelstein (2016)."""

from solar_core.studies.sizing.comparisons import hourly_and_averaged, paper_rows
from solar_core.studies.sizing.problem import sizing_scenario
from solar_core.studies.sizing.result import (
    SizingResult,
    current_export_rate,
    npv_by_size,
    one_day,
    sizing,
)
from solar_core.studies.sizing.sweep import retail_rate, size_curves

__all__ = [
    "SizingResult",
    "current_export_rate",
    "hourly_and_averaged",
    "npv_by_size",
    "one_day",
    "paper_rows",
    "retail_rate",
    "size_curves",
    "sizing",
    "sizing_scenario",
]
