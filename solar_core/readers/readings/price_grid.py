"""Prices listed by month, day type and hour, as California's export rates are."""

from collections import defaultdict

import numpy as np

from solar_core.errors import InputError
from solar_core.profiles.clock import HOURS, Calendar
from solar_core.readers.parsing import vocabulary
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.numbers import read_column
from solar_core.readers.parsing.stamps import UNDATED_YEAR, day_number, month_number
from solar_core.readers.parsing.text import Rows, cells_of, plain_words
from solar_core.readers.readings.series import Channel, Series
from solar_core.tariffs.windows import over_the_year

_KEYS = ("month", "day type", "hour")
_CELLS = 12 * 2 * 24


def read_price_grid(rows: Rows, log: Log) -> Series | None:
    """Return the prices in a table by month, day type and hour, or None for any other table.

    Several rows for the same hour, such as delivery and generation components, are added.
    """
    at = next(
        (at for at, row in enumerate(rows[:50]) if set(_KEYS) <= set(map(plain_words, row))), None
    )
    if at is None:
        return None
    names, body = [plain_words(cell) for cell in rows[at]], rows[at + 1 :]
    priced = [index for index, name in enumerate(names) if vocabulary.role_of(name) == "price"]
    if not priced or "day" in names:
        return None
    prices = read_column(cells_of(body, priced[0]), log)
    plan_column = next(
        (i for i, name in enumerate(names) if name in ("rate name", "rate", "vintage", "year")),
        len(names),
    )
    grids: dict[str, np.ndarray] = defaultdict(lambda: np.zeros((2, 12, 2, 24)))
    keys = (cells_of(body, names.index(name)) for name in _KEYS)
    for plan, month, days, hour, price in zip(
        cells_of(body, plan_column), *keys, prices, strict=True
    ):
        if (
            1 <= month_number(month) <= 12
            and hour in map(str, range(24))
            and np.isfinite(price)
            and len(grids) < 100
        ):
            grids[plan][:, month_number(month) - 1, int("end" in days.lower()), int(hour)] += (
                price,
                1,
            )
    plans = [plan for plan, (_, count) in grids.items() if count.min() == count.max()]
    if not plans:
        raise InputError(
            f"its prices by month, day type and hour do not fill all {_CELLS} cells alike."
        )
    doubt = "It lists several sets of prices" * (len(plans) > 1)
    grid = grids[log.ask("column", "Prices", plans, plans[-1], doubt)][0]
    stated = vocabulary.price_unit_of(names[priced[0]])
    doubt = "" if stated else "The unit of the prices is not stated"
    unit = log.ask(
        "unit", "Prices are", tuple(vocabulary.PRICE_PER_KWH), stated or "per kWh", doubt
    )
    hourly = over_the_year(grid, Calendar()) * vocabulary.PRICE_PER_KWH[unit]
    day, hour_of_day = np.divmod(np.arange(HOURS, dtype=float), 24)
    channel = Channel(
        day + day_number(UNDATED_YEAR, 1, 1), 60 * hour_of_day, np.full(HOURS, 60.0), hourly
    )
    return Series(
        {"price": (channel,)},
        "standard",
        unit,
        has_year=False,
        price_grid=grid * vocabulary.PRICE_PER_KWH[unit],
    )
