"""Converting JSON readings from inverter portals and utilities' APIs into the rows of a table."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any

from solar_core.profiles.clock import HOURS
from solar_core.readers.parsing import vocabulary
from solar_core.readers.parsing.stamps import split_date
from solar_core.readers.parsing.text import MAX_COLUMNS, Rows, check_table_size

_DEEPEST = 12
_LABEL_KEYS = ("type", "channel name", "meter type", "channel")
_UNIT_KEYS = ("unit", "units", "uom")
_CONTAINERS = re.compile(r"\b(values?|data|intervals|results|records|time series|readings|set)\b")
# These field names of Enphase, Tesla, Fronius and PVWatts are cryptic or misleading, so each is
# replaced by a plain heading.
_MEANINGS = {
    "enwh": "energy (Wh)",
    "powr": "power (W)",
    "wh del": "production (Wh)",
    "solar energy exported": "solar (Wh)",
    "grid energy imported": "import (Wh)",
    "grid energy exported from solar": "export (Wh)",
    "total home usage": "total use (Wh)",
    "solar power": "solar (W)",
    "load power": "use (W)",
    "grid power": "grid (W)",
    "ac": "AC power (W)",
}
_NOT_READINGS = re.compile(r"^(consumer|generator|grid services) ")


@dataclass(frozen=True)
class _Context:
    """The label, unit and start time that enclosing JSON objects give to the readings inside."""

    label: str = ""
    unit: str = ""
    start: str = ""

    def heading(self, name: str) -> str:
        """Return a column heading for a field, adding the label and unit if its name lacks them."""
        name = _MEANINGS.get(name, name)
        is_vague = vocabulary.role_of(name) == "unknown" and not vocabulary.is_identifier(name)
        unit = f"({self.unit})" * bool(self.unit and not vocabulary.unit_of(name))
        return " ".join(filter(None, (self.label * is_vague, name, unit))) or "value"


# A series is the heading of its time column, and each reading's timestamp and cells by heading.
_Found = tuple[str, list[tuple[str, dict[str, str]]]]


def json_rows(document: object) -> Rows:
    """Return a table with a column for each time series in a JSON document, or [] if none."""
    cells: dict[tuple[str, int], dict[str, str]] = {}
    seen, headings, time_heading = Counter[tuple[str, str]](), dict[str, None](), ""
    for time_name, readings in _runs(document, _Context(), "", 0):
        time_heading = time_heading or time_name
        for stamp, values in readings:
            for heading, value in values.items():
                # A timestamp repeats when daylight saving ends, and for a second register.
                seen[stamp, heading] += 1
                cells.setdefault((stamp, seen[stamp, heading]), {})[heading] = value
                headings[heading] = None
    names = list(headings)[:MAX_COLUMNS]
    check_table_size(len(cells), len(cells) * len(names))
    body = [[stamp, *(row.get(name, "") for name in names)] for (stamp, _), row in cells.items()]
    return [[time_heading, *names], *body] if body else []


def _runs(node: Any, context: _Context, name: str, depth: int) -> Iterator[_Found]:
    """Search a JSON node recursively, and yield each time series that it holds."""
    if depth > _DEEPEST or not isinstance(node, dict | list) or not node:
        return
    own_name = _CONTAINERS.sub("", name).strip()
    if isinstance(node, list):
        if found := _from_list(node, context, own_name):
            yield found
        else:
            for item in node[:MAX_COLUMNS]:
                yield from _runs(item, context, name, depth + 1)
        return
    if stamps := _stamps_in_keys(node, context):
        heading = context.heading(own_name)
        yield "time", [(s, {heading: _text(v)}) for s, v in zip(stamps, node.values(), strict=True)]
        return
    fields = {_words(key): value for key, value in node.items()}
    context = _within(context, fields, own_name)
    if found := _from_parallel_lists(fields, context):
        yield found
        return
    for key, value in fields.items():
        yield from _runs(value, context, key, depth + 1)


def _within(context: _Context, fields: dict[str, Any], name: str) -> _Context:
    """Return the context updated with any label, unit or start time among an object's fields."""
    texts = {key: value[:60] for key, value in fields.items() if isinstance(value, str)}
    labels = [_words(texts[key]) for key in (*_LABEL_KEYS, "name") if key in texts] + [name]
    # SolarEdge names a site's own output only by its time unit.
    labels += ["production"] * ("time unit" in texts and "values" in fields)
    start = texts.get("start date") or texts.get("start") or context.start
    return replace(
        context,
        label=next((w for w in labels if vocabulary.role_of(w) != "unknown"), context.label),
        unit=next((texts[key] for key in _UNIT_KEYS if key in texts), context.unit),
        start=start if _is_stamp(start) else "",
    )


def _from_list(items: list[Any], context: _Context, name: str) -> _Found | None:
    """Return the series in a list of records, of [time, value] pairs or of bare values, or None."""
    first = items[0]
    if isinstance(first, dict):
        return _from_records(items, _within(context, {}, name))
    if isinstance(first, list):
        pairs = [item for item in items if isinstance(item, list) and len(item) > 1]
        if not (pairs and _is_stamp(pairs[0][0])):
            return None
        heading = context.heading(name)
        return "time", [(_text(pair[0]), {heading: _text(pair[1])}) for pair in pairs]
    if len(items) == HOURS and name == "ac":
        return "hour", [(str(n), {context.heading(name): _text(v)}) for n, v in enumerate(items)]
    if name in ("production", "consumption") and re.fullmatch(r"20\d\d-\d\d-\d\d", context.start):
        # Enphase's lifetime lists hold one value in Wh for each day.
        start = _moment(context.start)
        days = (str(start.date() + timedelta(days=n)) for n in range(20_000) if start)
        heading = replace(context, unit=context.unit or "Wh").heading(name)
        return "date", [(day, {heading: _text(v)}) for day, v in zip(days, items, strict=False)]
    return None


def _from_records(records: list[Any], context: _Context) -> _Found | None:
    keys = [key for key, value in records[0].items() if _is_stamp(value, _words(key))]
    has_own_runs = any(
        isinstance(value, list) and _from_list(value or [0], context, "")
        for value in records[0].values()
    )
    if not keys or has_own_runs:
        return None
    key = min(keys, key=lambda key: ("end" in _words(key).split(), "start" not in _words(key)))
    headings: dict[str, str] = {}
    readings = []
    for record in (record for record in records if isinstance(record, dict)):
        values = {}
        for name, value in _fields_of(record):
            if name not in headings:
                is_named = isinstance(value, str) and not re.fullmatch(r"[-\d.,\s]*", value)
                words = _words(name)
                is_left_out = name in keys or _NOT_READINGS.search(words)
                headings[name] = (
                    "" if is_left_out else words if is_named else context.heading(words)
                )
            if headings[name]:
                values[headings[name]] = _text(value)
        readings.append((_text(record.get(key)), values))
    return _words(key), readings


def _fields_of(record: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield a record's fields, including those of a nested object or list of named channels."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from (
                (f"{key} {k}", v) for k, v in value.items() if not isinstance(v, dict | list)
            )
        elif isinstance(value, list):
            for item in (item for item in value[:50] if isinstance(item, dict)):
                fields = {_words(name): inner for name, inner in item.items()}
                label = next((fields[k] for k in (*_LABEL_KEYS, "name") if k in fields), key)
                yield f"{_words(_text(label))} ({_text(fields.get('unit'))})", fields.get("value")
        else:
            yield key, value


def _from_parallel_lists(fields: dict[str, Any], context: _Context) -> _Found | None:
    """Return the series in an object with a list of times and equally long lists of values."""
    lists = {key: value for key, value in fields.items() if isinstance(value, list) and value}
    key = next((key for key, value in lists.items() if _is_stamp(value[0], key)), None)
    if key is None:
        return None
    columns = {
        context.heading(name): cells
        for name, cells in lists.items()
        if name != key and len(cells) == len(lists[key])
    }
    return key, [
        (_text(stamp), {heading: _text(cells[at]) for heading, cells in columns.items()})
        for at, stamp in enumerate(lists[key])
    ]


def _stamps_in_keys(node: dict[str, Any], context: _Context) -> list[str]:
    """Return an object's keys as timestamps, or [] if they are not.

    Keys may be times, or seconds from the start time of the enclosing object.
    """
    if any(isinstance(value, dict | list) for value in node.values()):
        return []
    if all(_is_stamp(key, "time") for key in node):
        return list(node)
    start = _moment(context.start)
    if start is None or not all(re.fullmatch(r"[0-9]{1,8}", key) for key in node):
        return []
    return [(start + timedelta(seconds=int(key))).isoformat() for key in node]


def _is_stamp(value: object, name: str = "time") -> bool:
    text = _text(value)
    if re.fullmatch(r"1\d{9}(\d{3})?(\.0)?", text):
        return bool(re.search(r"time|date|\b(ts|at|t|start|end|epoch)\b", name))
    return isinstance(value, str) and bool(split_date(text)[0])


def _moment(text: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    return moment if moment.date() < date(2100, 1, 1) else None


def _words(key: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", key[:100])
    return " ".join(spaced.lower().replace("_", " ").split())


def _text(value: object) -> str:
    return "" if value is None or isinstance(value, dict | list) else str(value).strip()[:100]
