"""Cutting a table into columns of readings, each with the words that describe it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats, Ints
from solar_core.errors import InputError
from solar_core.readers.parsing import vocabulary
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.numbers import decimal_mark, is_missing, is_number, to_numbers
from solar_core.readers.parsing.text import MAX_COLUMNS, Rows, cells_of, plain_words
from solar_core.readers.readings.layout import Layout
from solar_core.readers.readings.series import MINUTES_A_DAY

_MOST_SECTIONS = 12


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    # Where rows share stamps: the value that tells this column's rows from the others.
    group: str
    # Words in the same rows that may give a direction or a unit.
    hints: str
    day: Floats
    minute: Floats
    values: Floats

    @property
    def label(self) -> str:
        return self.group or self.heading

    @property
    def role(self) -> vocabulary.Role:
        by_heading, by_group, by_hints = map(
            vocabulary.role_of, (self.heading, self.group, self.hints)
        )
        if by_heading in ("other", "price", "capacity_price"):
            return by_heading
        if by_group != "unknown":
            return by_group
        is_directed = by_hints in ("import", "export", "generation")
        return by_hints if is_directed and by_heading in ("unknown", "use") else by_heading


def cut_into_columns(rows: Rows, layout: Layout, log: Log) -> list[Column]:
    columns: list[Column] = []
    for heading, positions in _sections(rows, layout, log).items():
        columns += _columns_of(
            heading, [rows[at] for at in positions], np.array(positions), layout, log
        )
    if not columns:
        raise InputError(
            "it has no column of energy, power or prices beside its dates. A PVGIS file needs "
            "its PV output, P."
        )
    return columns


def _sections(rows: Rows, layout: Layout, log: Log) -> dict[tuple[str, ...], list[int]]:
    """Rows of data under each heading. Some files repeat or alternate headings."""
    is_stamped = np.isfinite(layout.stamps.day + layout.stamps.minute).tolist()
    sections: dict[tuple[str, ...], list[int]] = {}
    heading: tuple[str, ...] = ()
    current: list[int] | None = None
    skipped = 0
    for at, row in enumerate(rows):
        if is_stamped[at]:
            if current is None:
                if (
                    not any(
                        is_number(cell)
                        for i, cell in enumerate(row)
                        if i not in layout.time_columns
                    )
                    and not heading
                ):
                    continue  # a dated line above the table
                current = sections.setdefault(heading, [])
            current.append(at)
        elif _is_heading(row, layout, has_data=bool(sections)):
            heading, current = (
                _with_units(row, rows[at - 1] if at and not is_stamped[at - 1] else []),
                None,
            )
        elif (
            sections
            and any(map(is_number, row))
            and not vocabulary.is_whole(" ".join(row[:3]).replace("s ", " "))
        ):
            skipped += 1
    if len(sections) > _MOST_SECTIONS:
        raise InputError("its rows change their headings too often to be one table.")
    if skipped:
        log.warn(f"Rows left out for want of a readable date and time: {skipped:,}.")
    # Lines above the table that happen to hold a date make a section of their own.
    largest = max(map(len, sections.values()), default=0)
    return {
        heading: found
        for heading, found in sections.items()
        if len(found) > 3 or len(found) == largest
    }


def _is_heading(row: list[str], layout: Layout, has_data: bool) -> bool:
    if not has_data:
        return True
    words = [cell for index, cell in enumerate(row) if cell and index not in layout.time_columns]
    return (
        bool(words)
        and (bool(layout.slots) or not any(map(is_number, words)))
        and any(vocabulary.role_of(cell) != "unknown" for cell in words)
        and all(
            len(cell) > 1 and not cell[0].isdigit()
            for i, cell in enumerate(row)
            if cell and i in layout.time_columns
        )
    )


def _with_units(row: list[str], above: list[str]) -> tuple[str, ...]:
    """Join a row of names and a row of units, in either order."""
    if len(above) > 1 and all(map(vocabulary.is_unit_note, row)):
        names, units = above, row + [""] * len(above)
    elif len(above) >= len(row) > 1 and 3 * sum(map(vocabulary.is_only_a_unit, above)) >= sum(
        map(bool, above)
    ):
        names, units = row, above
    else:
        return tuple(row)
    return tuple(
        f"{name} {unit * vocabulary.is_only_a_unit(unit)}".strip()
        for name, unit in zip(names, units, strict=False)
    )


def _columns_of(
    heading: tuple[str, ...], rows: Rows, positions: Ints, layout: Layout, log: Log
) -> Iterator[Column]:
    sample = rows[:: max(1, len(rows) // 150) | 1]
    width = max(map(len, sample))
    names = [*heading, *[""] * width]
    free = [
        index
        for index in range(width)
        if index not in layout.time_columns and index not in layout.slots
    ]
    numeric = [
        i
        for i in free
        if _is_numeric(cells_of(sample, i)) and not vocabulary.is_identifier(names[i])
    ]
    if len(numeric) > 1:
        numeric = [
            index
            for index in numeric
            if names[index] or not _is_row_count(cells_of(rows[:50], index))
        ]
    texts = [index for index in free if index not in numeric]
    readings = list(layout.slots or numeric)
    useful = [index for index in readings if vocabulary.role_of(names[index]) != "other"]
    evidence = rows[:: max(1, len(rows) * len(useful) // 4000) | 1]
    point = decimal_mark((cell for index in useful for cell in cells_of(evidence, index)), log)
    day, minute = layout.stamps.day[positions], layout.stamps.minute[positions]
    if layout.stamps.utc_offset_min is not None:
        minute = minute - np.nan_to_num(layout.stamps.utc_offset_min[positions])

    for group, members in _groups(rows, day * MINUTES_A_DAY + minute, texts, len(readings)).items():
        own = [rows[member] for member in members]
        commonest = (
            Counter(cells_of(own[:200], i)).most_common(1)[0][0]
            for i in texts
            if _may_hint(names[i])
        )
        hints = " ".join(commonest)
        if layout.slots:
            values = np.array([to_numbers(cells_of(own, index), point) for index in readings]).T
            starts = np.tile(np.arange(len(readings)) * layout.slot_min, len(own))
            words = " ".join(names[index] for index in readings[:1])
            yield Column(
                words, group, hints, np.repeat(day[members], len(readings)), starts, values.ravel()
            )
            continue
        for index in useful:
            cells = cells_of(own, index)
            name = names[index] or f"Column {index + 1}"
            unit = vocabulary.unit_of(cells[0]) or ""
            yield Column(
                name[:120],
                group,
                f"{hints} {unit}",
                day[members],
                minute[members],
                to_numbers(cells, point),
            )


def _may_hint(name: str) -> bool:
    """Never a name, an address or a free note."""
    words = plain_words(name)
    return "entity" in words or not (
        vocabulary.is_identifier(words)
        or any(w in words for w in ("note", "status", "descr", "comment"))
    )


def _is_numeric(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) > len(filled)


def _is_row_count(cells: list[str]) -> bool:
    return all(cell.isdecimal() and len(cell) < 10 for cell in cells) and bool(
        (np.diff(list(map(int, cells))) == 1).all()
    )


def _groups(rows: Rows, times: Floats, texts: list[int], reading_count: int) -> dict[str, Ints]:
    """Where stamps repeat, split the rows by the columns that explain it: direction, zone or home."""
    key = np.unique(times, return_inverse=True)[1]
    group, chosen = np.zeros(len(rows), dtype=np.int64), list[int]()
    codes: dict[int, Ints] = {}
    while (repeats := len(rows) - int(key.max()) - 1) and len(chosen) < 3:
        left = {}
        for index in (index for index in texts[:30] if index not in chosen):
            if index not in codes:
                numbers: dict[str, int] = {}
                codes[index] = np.array(
                    [numbers.setdefault(cell, len(numbers)) for cell in cells_of(rows, index)]
                )
                roles = {vocabulary.role_of(cell) for cell in list(numbers)[:20]}
                # A flag on the repeated autumn hour explains a few repeats, but is no channel.
                if len(numbers) > MAX_COLUMNS or (
                    repeats < 0.05 * len(rows) and "export" not in roles
                ):
                    codes[index] = np.zeros(len(rows), dtype=np.int64)
            left[index] = len(rows) - np.unique(key * (MAX_COLUMNS + 1) + codes[index]).size
        best = min(
            left,
            key=lambda i: (
                left[i],
                vocabulary.role_of(cells_of(rows[:1], i)[0]) == "unknown",
                is_number(cells_of(rows[:1], i)[0]),
            ),
            default=None,
        )
        if best is None or left[best] > 0.9 * repeats:
            break
        chosen.append(best)
        key, group = (
            np.unique(old * (MAX_COLUMNS + 1) + codes[best], return_inverse=True)[1]
            for old in (key, group)
        )
    if (group.max() + 1) * reading_count > 20 * MAX_COLUMNS * max(1, reading_count // 20):
        raise InputError("it holds too many separate series.")
    order = np.argsort(group, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
    return {
        " ".join(cells_of([rows[part[0]]], index)[0] for index in chosen)[:120]: part
        for part in parts
    }
