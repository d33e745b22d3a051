"""Green Button (NAESB ESPI) XML. Only readings are kept: never names, addresses or accounts."""

from dataclasses import dataclass, field
from xml.etree.ElementTree import ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from solar_core.errors import InputError
from solar_core.readers.parsing.choices import Log
from solar_core.readers.parsing.text import MAX_ROWS
from solar_core.readers.readings.series import (
    MINUTES_A_DAY,
    Channel,
    Series,
    looks_like_a_register,
    register_steps,
)

MAX_DEPTH = 40
MAX_ELEMENTS = 20_000_000

_WATT_HOURS, _WATTS = 72, 38
_ROLE_OF_FLOW = {0: "import", 1: "import", 19: "export", 4: "net"}
_GASES = (7, 8)  # commodity: natural gas and propane, which some utilities give in Wh
_REGISTERS = (1, 2, 3, 9)  # accumulationBehaviour: the meter's dial, not one interval's use
_TYPE_FIELDS = (
    "accumulationBehaviour",
    "commodity",
    "flowDirection",
    "intervalLength",
    "powerOfTenMultiplier",
    "uom",
)
_LATEST_SECOND = 4e9


@dataclass
class _Entry:
    links: dict[str, list[str]] = field(default_factory=dict)
    kind: str = ""
    fields: dict[str, float] = field(default_factory=dict)
    readings: list[tuple[float, float, float]] = field(default_factory=list)


class _Collector:
    """A parser target that builds no tree, so memory grows only with the readings."""

    def __init__(self) -> None:
        self.entries = [_Entry()]
        self.offset_s: float | None = None
        self._path: list[str] = []
        self._text = ""
        self._reading: dict[str, float] = {}
        self._elements = self._readings = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition("}")[2]
        self._path.append(name)
        self._text = ""
        self._elements += 1
        if (
            len(self._path) > MAX_DEPTH
            or self._elements > MAX_ELEMENTS
            or self._readings > MAX_ROWS
        ):
            raise InputError(
                f"its XML passes the limit of {MAX_DEPTH} levels, {MAX_ELEMENTS:,} elements or "
                f"{MAX_ROWS:,} readings."
            )
        if name == "entry":
            self.entries.append(_Entry())
        elif name == "link":
            self.entries[-1].links.setdefault(attributes.get("rel", ""), []).append(
                attributes.get("href", "")
            )
        elif name in ("ReadingType", "MeterReading"):
            self.entries[-1].kind = name

    def data(self, text: str) -> None:
        self._text = (self._text + text).strip()[:40]

    def end(self, tag: str) -> None:
        name, entry = self._path.pop(), self.entries[-1]
        if name in ("start", "duration", "value") and "IntervalReading" in self._path[-2:]:
            self._reading[name] = self._number()
        elif name == "IntervalReading":
            reading, self._reading = self._reading, {}
            entry.readings.append(
                (
                    reading.get("start", np.nan),
                    reading.get("duration", np.nan),
                    reading.get("value", np.nan),
                )
            )
            self._readings += 1
        elif (
            name in _TYPE_FIELDS
            and self._path[-1:] == ["ReadingType"]
            and np.isfinite(self._number())
        ):
            entry.fields[name] = self._number()
        elif name == "tzOffset" and abs(self._number()) <= 14 * 3600:
            self.offset_s = self._number()

    def close(self) -> None:
        pass

    def _number(self) -> float:
        try:
            return float(self._text)
        except ValueError:
            return np.nan


def read_green_button(text: str, log: Log) -> Series:
    collector = _Collector()
    parser = XMLParser(target=collector)
    try:
        parser.feed(text.lstrip())
        parser.close()
    except DefusedXmlException:
        raise InputError("its XML declares entities, which are not allowed.") from None
    except ParseError as error:
        raise InputError(f"its XML is damaged ({error}).") from None

    found: dict[str, dict[int, Channel]] = {}
    for meter, (fields, readings) in enumerate(_readings_by_type(collector.entries)):
        role = _ROLE_OF_FLOW.get(int(fields.get("flowDirection", 1)))
        is_usable = fields.get("uom", _WATT_HOURS) in (_WATT_HOURS, _WATTS)
        is_usable &= fields.get("commodity") not in _GASES
        if role and is_usable and (channel := _channel(fields, readings, log)):
            found.setdefault(role, {})[meter] = channel
    channels: dict[str, tuple[Channel, ...]] = {
        role: (_pick(options, role, log),) for role, options in found.items()
    }
    if "net" in channels and "import" not in channels:
        (net,) = channels["net"]
        channels = {
            role: (net.with_values(np.maximum(sign * net.values, 0)),)
            for role, sign in (("import", 1), ("export", -1))
        }
    channels.pop("net", None)
    if not channels:
        raise InputError("it holds no hourly or finer electricity readings in Green Button form.")
    if "export" in channels:
        channels["export"] = tuple(
            each.with_values(np.abs(each.values)) for each in channels["export"]
        )
    offset_h = None if collector.offset_s is None else collector.offset_s / 3600
    return Series(dict(channels), "utc", "Wh", standard_offset_h=offset_h)


def _readings_by_type(
    entries: list[_Entry],
) -> list[tuple[dict[str, float], list[tuple[float, float, float]]]]:
    """Blocks link up to a meter reading, which links to its type. Early files rely on order."""
    types = [entry for entry in entries if entry.kind == "ReadingType"]
    type_at = {href: entry for entry in types for href in entry.links.get("self", [])}
    linked: dict[str, tuple[str, _Entry]] = {}
    for entry in (entry for entry in entries if entry.kind == "MeterReading"):
        related, own = entry.links.get("related", []), entry.links.get("self", [""])[0]
        if its_type := next((type_at[href] for href in related if href in type_at), None):
            linked |= dict.fromkeys([*related, f"{own}/IntervalBlock"], (own, its_type))
    latest = types[0] if types else _Entry()
    groups: dict[tuple[str, int], tuple[dict[str, float], list[tuple[float, float, float]]]] = {}
    for entry in entries:
        latest = entry if entry.kind == "ReadingType" else latest
        if entry.readings:
            parents = [
                *entry.links.get("up", []),
                *(href.rpartition("/")[0] for href in entry.links.get("self", [])),
            ]
            meter, its_type = next(
                (linked[href] for href in parents if href in linked), ("", latest)
            )
            groups.setdefault((meter, id(its_type)), (its_type.fields, []))[1].extend(
                entry.readings
            )
    return list(groups.values())


def _channel(
    fields: dict[str, float], readings: list[tuple[float, float, float]], log: Log
) -> Channel | None:
    start, duration, value = np.array(readings).T
    if fields.get("accumulationBehaviour") in _REGISTERS:
        day, minute = np.divmod((start + np.nan_to_num(duration)) / 60, MINUTES_A_DAY)
        if looks_like_a_register(day, minute, value, is_declared=True):
            used = register_steps(day, minute, value, log)
            start, duration, value = 60 * used.start_min, 60 * used.length_min, used.values
    duration = np.where(np.isnan(duration), fields.get("intervalLength", np.nan), duration)
    is_good = (
        (start > 0)
        & (start < _LATEST_SECOND)
        & (duration > 0)
        & (duration < 1e8)
        & (np.abs(value) < 1e15)
    )
    if not is_good.any() or np.median(duration[is_good]) > 3 * 3600:
        return None
    if not is_good.all():
        log.warn(f"Readings left out for want of a time or a value: {(~is_good).sum():,}.")
    if "uom" not in fields:
        log.warn("The file does not state its unit: Wh is assumed.")
    kwh = value[is_good] * 10.0 ** np.clip(fields.get("powerOfTenMultiplier", 0), -12, 12) / 1000
    if fields.get("uom") == _WATTS:
        kwh = kwh * duration[is_good] / 3600
    day, minute = np.divmod(start[is_good] / 60, MINUTES_A_DAY)
    return Channel(day, minute, duration[is_good] / 60, kwh)


def _pick(options: dict[int, Channel], role: str, log: Log) -> Channel:
    """A meter that was replaced goes on in a new series; meters that overlap are a choice."""
    channels = list(options.values())
    joined = Channel(
        *(np.concatenate(part) for part in zip(*(vars(c).values() for c in channels), strict=True))
    )
    if len(channels) == 1 or np.unique(joined.start_min).size > 0.97 * joined.values.size:
        return joined
    by_label = {f"Series {number}": channel for number, channel in enumerate(channels, 1)}
    likely = max(by_label, key=lambda label: by_label[label].total)
    option = "column" if role == "import" else f"{role}_column"
    return by_label[
        log.ask(option, "Meter", list(by_label), likely, f"It has several {role} meters")
    ]
