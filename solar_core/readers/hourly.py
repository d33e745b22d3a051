"""A bare column of 8,760 hourly values."""

import numpy as np

from solar_core.arrays import Floats
from solar_core.cache import stage
from solar_core.errors import InputError, quoted
from solar_core.files import InputFile
from solar_core.profiles.clock import HOURS
from solar_core.readers.text import column, read_rows


@stage(size=16)
def read_hourly_column(file: InputFile) -> Floats:
    rows = read_rows(file)
    values = column(rows, 0)
    numbers = values[~np.isnan(values)]
    if numbers.size != HOURS or any(any(row[1:]) for row in rows[-HOURS:]):
        raise InputError(
            f"{quoted(file.name)} must be one column of 8,760 hourly numbers; "
            f"its first column has {numbers.size:,}."
        )
    return numbers
