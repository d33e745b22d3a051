"""When a system pays back, after La Monaca and Ryan (2016) and Hoshen (2023)."""

from solar_core.studies.payback.choices import (
    DIRECTIONS,
    by_direction,
    highest_price_per_watt,
    ranked_tariffs,
    ways_of_paying,
)
from solar_core.studies.payback.hoshen import nevada_bills, nevada_table
from solar_core.studies.payback.lamonaca import (
    IRISH_FINANCING,
    IRISH_SCHEMES,
    IrishRow,
    ireland,
    irish_sweep,
    irish_table,
    irish_text_figures,
)
from solar_core.studies.payback.quote import check_quote
from solar_core.studies.payback.result import PaybackResult
from solar_core.studies.payback.tables import first_year_bills, running_total, yearly_table
from solar_core.studies.payback.uncertainty import DRAWS, outlook, swings

__all__ = [
    "DIRECTIONS",
    "DRAWS",
    "IRISH_FINANCING",
    "IRISH_SCHEMES",
    "IrishRow",
    "PaybackResult",
    "by_direction",
    "check_quote",
    "first_year_bills",
    "highest_price_per_watt",
    "ireland",
    "irish_sweep",
    "irish_table",
    "irish_text_figures",
    "nevada_bills",
    "nevada_table",
    "outlook",
    "ranked_tariffs",
    "running_total",
    "swings",
    "ways_of_paying",
    "yearly_table",
]
