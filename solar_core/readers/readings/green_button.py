"""Reading the electricity time series of a Green Button document."""

from dataclasses import dataclass

import numpy as np

from solar_core.arrays import Floats
from solar_core.errors import InputError
from solar_core.readers.parsing.choices import Log
from solar_core.readers.readings.espi import WATT_HOURS, WATTS, Block, Entry, Fields, parse_espi
from solar_core.readers.readings.flows import with_imports_and_exports
from solar_core.readers.readings.repeats import finest
from solar_core.readers.readings.series import (
    MINUTES_A_DAY,
    Channel,
    Series,
    intervals,
    looks_like_a_register,
    register_steps,
)

_ROLE_OF_FLOW = {0: "import", 1: "import", 19: "export", 4: "net"}
_ELECTRICITY = (0, 1, 2, 26)  # commodity; some utilities give gas in Wh too
_REGISTERS = (1, 2, 3, 9)  # accumulationBehaviour: the meter's dial, not one interval's use
_EXTREMES = (8, 9, 16, 17, 23, 24, 25)  # dataQualifier: a maximum or minimum, not a mean
_LATEST_SECOND = 4e9


@dataclass(frozen=True, eq=False)
class _Found:
    role: str
    is_power: bool
    channel: Channel


def read_green_button(text: str, log: Log) -> Series:
    """Return a Green Button document's imports and exports in kWh, with times in UTC.

    If it has no usable interval readings, the totals of its billing summaries are used.
    """
    document = parse_espi(text)
    series = _blocks_by_type(document.entries)
    found = [each for fields, blocks in series if (each := _read(fields, blocks, log))]
    if not found:
        bills = [
            _as_reading(bill) for bill in document.bills if bill.fields.get("uom") == WATT_HOURS
        ]
        found = [each] if bills and (each := _read({"uom": WATT_HOURS}, bills, log)) else []
    if not found:
        raise InputError("it holds no readings of electricity used, in Green Button form.")
    # Interval data is preferred to totals, and then energy to power.
    best = min((each.channel.is_totals, each.is_power) for each in found)
    used = [each for each in found if (each.channel.is_totals, each.is_power) == best]
    if len(series) > len(used):
        log.warn(
            "Series left out, as they are of power, of longer periods or not of electricity: "
            f"{len(series) - len(used):,}."
        )
    flows = {
        role: (_pick([each.channel for each in used if each.role == role], role, log),)
        for role in dict.fromkeys(each.role for each in used)
    }
    offset_h = None if document.offset_s is None else document.offset_s / 3600
    return Series(
        with_imports_and_exports(dict(flows), log), "utc", "Wh", standard_offset_h=offset_h
    )


def _blocks_by_type(entries: list[Entry]) -> list[tuple[Fields, list[Block]]]:
    """Return each meter reading's interval blocks, with the fields of its ReadingType.

    Blocks link to a MeterReading, which links to its ReadingType. Early files lack these links, and
    then the ReadingType that came last before the block applies.
    """
    types = [entry for entry in entries if entry.kind == "readingtype"]
    type_at = {href: entry for entry in types for href in entry.links.get("self", [])}
    other_services = tuple(
        f"{href}/" for e in entries if e.fields.get("service") for href in e.links.get("self", [])
    )
    linked: dict[str, tuple[str, Entry]] = {}
    for entry in (entry for entry in entries if entry.kind == "meterreading"):
        related, own = entry.links.get("related", []), entry.links.get("self", [""])[0]
        if its_type := next((type_at[href] for href in related if href in type_at), None):
            linked |= dict.fromkeys([*related, f"{own}/intervalblock"], (own, its_type))
    latest = types[0] if types else Entry()
    groups: dict[tuple[str, int], tuple[Fields, list[Block]]] = {}
    for entry in entries:
        latest = entry if entry.kind == "readingtype" else latest
        if blocks := [block for block in entry.blocks if block.readings]:
            own_links = entry.links.get("self", [])
            parents = [*entry.links.get("up", []), *(href.rpartition("/")[0] for href in own_links)]
            meter, its_type = next(
                (linked[href] for href in parents if href in linked), ("", latest)
            )
            is_other = any(href.startswith(other_services) for href in (meter, *parents))
            fields = its_type.fields | ({"commodity": -1.0} if is_other else {})
            groups.setdefault((meter + "?" * is_other, id(its_type)), (fields, []))[1].extend(
                blocks
            )
    return list(groups.values())


def _as_reading(bill: Block) -> Block:
    start, duration, value = (
        bill.fields.get(key, np.nan) for key in ("start", "duration", "value")
    )
    return Block(bill.fields, [(start, duration, value)])


def _read(of_type: Fields, blocks: list[Block], log: Log) -> _Found | None:
    """Return one series in kWh with its role, or None if it is not usable electricity data."""
    fields = blocks[0].fields | of_type
    role, uom = (
        _ROLE_OF_FLOW.get(int(fields.get("flowdirection", 1))),
        fields.get("uom", WATT_HOURS),
    )
    is_usable = uom in (WATT_HOURS, WATTS) and fields.get("commodity", 0) in _ELECTRICITY
    if role is None or not is_usable or (uom == WATTS and fields.get("dataqualifier") in _EXTREMES):
        return None
    start, duration, kwh = np.concatenate([_timed(block, of_type) for block in blocks]).T
    is_good = (start > 0) & (start < _LATEST_SECOND) & (np.abs(kwh) < 1e12) & ~(duration >= 1e8)
    if not is_good.any():
        return None
    start, duration, kwh = start[is_good], duration[is_good], kwh[is_good]
    day, minute = np.divmod(start / 60, MINUTES_A_DAY)
    at_end = minute + np.nan_to_num(duration) / 60
    if fields.get("accumulationbehaviour") in _REGISTERS and looks_like_a_register(
        day, at_end, kwh, is_declared=True
    ):
        channel = register_steps(day, at_end, kwh, log)
    else:
        channel = intervals(day, minute, kwh, marks_end=False)
        stated = np.where(duration >= 1, duration / 60, channel.length_min)
        channel = finest(Channel(day, minute, stated, kwh), log)
    if not channel.values.size:
        return None
    if not is_good.all():
        log.warn(f"Readings left out for want of a time or a value: {(~is_good).sum():,}.")
    if uom == WATTS:
        channel = channel.with_values(channel.values * channel.length_min / 60)
    if "uom" not in fields:
        # No home averages under 30 W, so such small readings are probably in kWh.
        likely = "kWh" if channel.mean_per_hour < 0.03 and (1000 * kwh % 1 > 1e-6).any() else "Wh"
        unit = log.ask("unit", "Unit", ("Wh", "kWh"), likely, "The file does not state its unit")
        channel = channel.with_values(channel.values * (1000 if unit == "kWh" else 1))
    return _Found(role, uom == WATTS, channel)


def _timed(block: Block, of_type: Fields) -> Floats:
    """Return a block's readings as rows of start and duration in seconds, and value in kWh or kW.

    Readings with no times of their own follow one another from the start of the block.
    """
    fields = block.fields | of_type
    start, duration, value = np.array(block.readings).T
    step = fields.get("intervallength") or np.nan
    if np.isnan(start).all():
        step = fields.get("duration", np.nan) / start.size if np.isnan(step) else step
        lengths = np.where(duration > 0, duration, step)
        start = fields.get("start", np.nan) + np.cumsum(lengths) - lengths
    start = np.where(start > 100 * _LATEST_SECOND, start / 1000, start)  # milliseconds
    scale = 10.0 ** np.clip(fields.get("poweroftenmultiplier", 0), -12, 12)
    if "scale" in (of_type if "uom" in of_type else block.fields) and scale == 1:
        scale = fields["scale"]
    kwh = value.clip(-1e15, 1e15) * scale / 1000
    return np.column_stack([start, np.where(duration > 0, duration, step), kwh])


def _pick(channels: list[Channel], role: str, log: Log) -> Channel:
    """Return one channel from the series of a role.

    Series that do not overlap are joined, since a replaced meter continues in a new series. If they
    overlap, one is chosen, and the user can choose another.
    """
    joined = Channel.joined(channels)
    if len(channels) == 1 or np.unique(joined.start_min).size > 0.97 * joined.values.size:
        return joined
    by_label = {f"Series {number}": channel for number, channel in enumerate(channels, 1)}
    totals = [channel.total for channel in channels]
    is_one_meter = np.ptp(totals) <= 0.005 * max(totals)
    likely = max(
        by_label, key=lambda k: by_label[k].values.size if is_one_meter else by_label[k].total
    )
    option = "export_column" if role == "export" else "column"
    doubt = f"It has several {role} meters" * (not is_one_meter)
    return by_label[log.ask(option, "Meter", list(by_label), likely, doubt)]
