"""The general reader for tables of readings over time: meters, solar output, prices, system load."""

import re
from dataclasses import replace

import numpy as np

from solar_core.errors import InputError
from solar_core.profiles.clock import HOURS
from solar_core.readers.parsing import vocabulary
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.numbers import loose_number
from solar_core.readers.parsing.stamps import UNDATED_YEAR, day_number
from solar_core.readers.parsing.text import Rows, plain_words
from solar_core.readers.parsing.vocabulary import ENERGY_KWH, PRICE_PER_KWH
from solar_core.readers.readings.columns import Column, cut_into_columns
from solar_core.readers.readings.energy import Table, in_kwh
from solar_core.readers.readings.layout import Layout, find_layout
from solar_core.readers.readings.series import (
    MINUTES_A_DAY,
    Channel,
    Series,
    intervals,
)

_HOME_ROLES = ("import", "use", "unknown")
_FACTS = {
    "dc_kw": r"(?:dc system size|nominal power)[^:\d]*[: ]\s*([\d.,]+)",
    "longitude": r"longitude \(decimal degrees\):?\s*(-?[\d.,]+)",
}


def read_table(rows: Rows, kind: str | None, log: Log) -> tuple[str, Series]:
    """The kind of data, which is `kind` if one is asked for, and its readings."""
    layout = find_layout(rows, log)
    columns = [
        c
        for c in cut_into_columns(rows, layout, log)
        if c.role != "other" and np.isfinite(c.values).any()
    ]
    if not columns:
        raise InputError("its columns of energy, power or prices are empty.")
    first = int(np.isfinite(layout.stamps.day + layout.stamps.minute).argmax())
    preamble = "\n".join(" ".join(row[:12])[:300] for row in rows[: min(first, 60)]).lower()
    table = Table(layout, preamble, log, _marks_end(layout, columns[0], log))

    is_cambium = any(column.role == "capacity_price" for column in columns)
    kind = kind or ("prices" if is_cambium else _likely_kind(columns))
    read = {
        "meter": _meter,
        "pv": _solar,
        "prices": _prices,
        "system_load": _system_load,
        "fleet": _fleet,
    }[kind]
    channels = read(columns, table)
    offsets = layout.stamps.utc_offset_min
    shown = (
        () if offsets is None else tuple((np.unique(offsets[np.isfinite(offsets)]) / 60).tolist())
    )
    found = {name: re.search(pattern, preamble) for name, pattern in _FACTS.items()}
    facts = {
        name: value
        for name, match in found.items()
        if match and np.isfinite(value := loose_number(match[1]))
    }
    series = Series(
        channels,
        layout.clock,
        table.unit,
        layout.stamps.has_year,
        stamp_offsets_h=shown,
        facts=facts,
    )
    return kind, _as_cambium(series) if is_cambium else series


def _marks_end(layout: Layout, column: Column, log: Log) -> bool:
    likely = layout.marks_end
    if likely is None:
        times = np.sort(column.day * MINUTES_A_DAY + column.minute)
        ends_at_midnight = times[-1] % MINUTES_A_DAY == 0 and 0 < times[0] % MINUTES_A_DAY <= 60
        likely = bool(
            (layout.stamps.minute == MINUTES_A_DAY).any()
            or (ends_at_midnight and layout.clock != "utc")
        )
    return (
        log.ask(
            "stamps",
            "A time stamp marks the interval's",
            ("start", "end"),
            "end" if likely else "start",
        )
        == "end"
    )


def _likely_kind(columns: list[Column]) -> str:
    roles = {column.role for column in columns}
    energy = [column for column in columns if column.role not in ("price", "capacity_price")]
    units = {vocabulary.unit_of(f"{column.heading} {column.hints}") for column in energy}
    if "price" in roles and not (
        roles & {"import", "use", "export", "net"} or units & {"kWh", "Wh"}
    ):
        return "prices"
    if units & {"MW", "MWh"}:
        return "system_load"
    homes = [
        column
        for column in energy
        if column.role in _HOME_ROLES and not vocabulary.is_part(column.label)
    ]
    if len(homes) >= 3 and len({column.role for column in homes}) == 1:
        return "fleet"
    return "pv" if "generation" in roles and not roles & {"import", "use", "net"} else "meter"


def _meter(columns: list[Column], table: Table) -> dict[str, tuple[Channel, ...]]:
    by_role = {
        role: [c for c in columns if c.role == role]
        for role in ("import", "export", "generation", "use", "net", "unknown")
    }
    if by_role["net"] and not by_role["export"]:
        # Beside a net column, "generation" is what the meter saw leave.
        by_role["export"], by_role["generation"] = by_role["generation"], []
    if not by_role["import"]:
        source = next((role for role in ("use", "net", "unknown") if by_role[role]), "use")
        if source != "use" or by_role["export"] or not by_role["generation"]:
            by_role["import"], by_role[source] = by_role[source], []
    if not (by_role["import"] or by_role["use"]):
        lone = by_role["export"]
        if not lone:
            raise InputError("it holds no readings of electricity used or bought.")
        # Solar exports stop at night; some registers that are named for feeding in do not.
        channel = _chosen(lone, table, "column")[0]
        at_night = channel.values[
            np.minimum(
                channel.minute % MINUTES_A_DAY, MINUTES_A_DAY - channel.minute % MINUTES_A_DAY
            )
            < 120
        ].sum()
        likely = "import" if at_night > 0.05 * channel.total else "export"
        doubt = "Its only readings are named like exports, which may not be their direction"
        return {
            table.log.ask("direction", "The readings are", ("import", "export"), likely, doubt): (
                channel,
            )
        }

    if unnamed := [c.group for c in by_role["unknown"] if c.group and np.nansum(c.values)]:
        table.log.warn(f"Series left out, as their names give no direction: {len(unnamed):,}.")
    main = "import" if by_role["import"] else "use"
    channels = {
        role: _chosen(by_role[role], table, "column" if role == main else f"{role}_column")
        for role in ("import", "use", "export", "generation")
        if by_role[role]
    }
    signed = channels[main]
    if "export" in channels:
        channels["export"] = tuple(
            each.with_values(np.abs(each.values)) for each in channels["export"]
        )
    elif any((each.values < 0).any() for each in signed):
        table.log.warn("Negative readings are taken as exports.")
        channels["export"] = tuple(each.with_values(np.maximum(-each.values, 0)) for each in signed)
    channels[main] = tuple(each.with_values(np.maximum(each.values, 0)) for each in signed)
    return channels


def _solar(columns: list[Column], table: Table) -> dict[str, tuple[Channel, ...]]:
    found = _first_of(columns, ("generation", "unknown", "export")) or (
        columns if len(columns) == 1 and not table.layout.stamps.has_year else []
    )
    if not found:
        raise InputError("it has no column of solar output.")
    return {
        "generation": tuple(
            each.with_values(np.maximum(each.values, 0)) for each in _chosen(found, table, "column")
        )
    }


def _system_load(columns: list[Column], table: Table) -> dict[str, tuple[Channel, ...]]:
    found = [column for column in columns if column.role in (*_HOME_ROLES, "net")]
    if not found:
        raise InputError("it has no column of load.")
    # Only the order of the hours matters, so an unstated unit is no cause for doubt.
    column = _one_of(found, table.log, "column")
    stated = vocabulary.unit_of(f"{column.heading} {column.hints}")
    return {"use": (in_kwh(column if stated else replace(column, hints="MW"), table),)}


def _fleet(columns: list[Column], table: Table) -> dict[str, tuple[Channel, ...]]:
    homes = [column for column in columns if column.role in _HOME_ROLES]
    if any(column.group for column in homes):
        heading = max(
            {c.heading for c in homes},
            key=lambda h: (
                vocabulary.unit_of(h) is not None,
                vocabulary.role_of(h) != "unknown",
                h,
            ),
        )
        homes = [column for column in homes if column.heading == heading]
    homes = [column for column in homes if not vocabulary.is_whole(column.label)]
    if not homes:
        raise InputError("it holds no readings of electricity used.")
    return {f"home {number}": (in_kwh(column, table),) for number, column in enumerate(homes, 1)}


def _prices(columns: list[Column], table: Table) -> dict[str, tuple[Channel, ...]]:
    found = _first_of(columns, ("price", "unknown")) or (
        columns if len(columns) == 1 and not table.layout.stamps.has_year else []
    )
    if not found:
        raise InputError("it has no column of prices.")
    is_cambium = any(column.role == "capacity_price" for column in columns)
    if is_cambium and not table.log.given("column"):
        found = [
            column for column in found if plain_words(column.label).startswith("energy cost enduse")
        ] or found
    main = _one_of(found, table.log, "column")
    stated = vocabulary.price_unit_of(f"{main.heading} {main.hints}") or vocabulary.price_unit_of(
        table.preamble[:300]
    )
    stated = stated or ("per MWh" if is_cambium else None)
    likely = stated or ("per MWh" if np.nanmean(np.abs(main.values)) > 2 else "per kWh")
    doubt = "" if stated else "The unit of the prices is not stated"
    table.unit = table.log.ask("unit", "Prices are", tuple(PRICE_PER_KWH), likely, doubt)
    chosen = {"price": main} | {c.role: c for c in columns if c.role == "capacity_price"}
    return {
        role: (intervals(c.day, c.minute, c.values * PRICE_PER_KWH[table.unit], table.marks_end),)
        for role, c in chosen.items()
    }


def _first_of(columns: list[Column], roles: tuple[str, ...]) -> list[Column]:
    return next((found for role in roles if (found := [c for c in columns if c.role == role])), [])


def _chosen(columns: list[Column], table: Table, option: str) -> tuple[Channel, ...]:
    """All the columns of a role if they are parts of a whole, such as day and night; else one."""
    labels = [column.label for column in columns]
    if (
        len(columns) > 1
        and not table.log.given(option)
        and not any(map(vocabulary.is_whole, labels))
    ):
        times = [
            (c.day * MINUTES_A_DAY + c.minute)[np.nan_to_num(c.values) != 0] for c in columns[:8]
        ]
        never_together = np.unique(np.concatenate(times)).size > 0.97 * sum(
            each.size for each in times
        )
        if all(map(vocabulary.is_part, labels)) or (never_together and len(columns) <= 8):
            return tuple(in_kwh(column, table) for column in columns)
    return (in_kwh(_one_of(columns, table.log, option), table),)


def _one_of(columns: list[Column], log: Log, option: str) -> Column:
    is_varied = len({c.heading for c in columns}) > 1 and any(c.group for c in columns)
    by_label = {f"{c.group} {c.heading}" if is_varied else c.label: c for c in reversed(columns)}
    labels = list(by_label)[::-1]
    if len(labels) == 1 and not log.given(option):
        return columns[0]
    # A total before its parts, and energy before power.
    likely = max(
        labels,
        key=lambda label: (vocabulary.is_whole(label), vocabulary.unit_of(label) in ENERGY_KWH),
    )
    return by_label[
        log.ask(
            option, "Column", labels, likely, f"It has {len(labels):,} series that could be meant"
        )
    ]


def _as_cambium(series: Series) -> Series:
    """Whatever its stamps say, a Cambium year has 365 days and starts on a Sunday."""
    if any(channel.values.size != HOURS for (channel,) in series.channels.values()):
        return series
    day, hour = np.divmod(np.arange(HOURS, dtype=float), 24)
    channels: dict[str, tuple[Channel, ...]] = {
        role: (
            Channel(
                day + day_number(UNDATED_YEAR, 1, 1),
                60 * hour,
                np.full(HOURS, 60.0),
                channel.values,
            ),
        )
        for role, (channel,) in series.channels.items()
    }
    return Series(channels, "standard", series.unit, has_year=False, first_weekday=6)
