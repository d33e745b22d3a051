"""Results as sentences and figures, for the command line and the pages alike."""

from solar_core.present.exercises import EXERCISES
from solar_core.present.figures import (
    Figure,
    battery_figures,
    equity_figures,
    payback_figures,
    sizing_figures,
)

__all__ = [
    "EXERCISES",
    "Figure",
    "battery_figures",
    "equity_figures",
    "payback_figures",
    "sizing_figures",
]
