"""Recognising a file by its content, and reading it into a DataFile."""

import gzip
import io
import zipfile
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import available_timezones

from solar_core.errors import InputError, quoted
from solar_core.files import InputFile, Options, address_of
from solar_core.readers.parsing.choices import AnswerNeeded, Log, Question
from solar_core.readers.parsing.containers import damage_reported, data_members, unpack
from solar_core.readers.parsing.pvgis import is_pvgis, pvgis_rows
from solar_core.readers.parsing.text import Rows, decode, read_json, read_rows
from solar_core.readers.readings.green_button import read_green_button
from solar_core.readers.readings.nem12 import is_nem12, read_nem12
from solar_core.readers.readings.price_grid import read_price_grid
from solar_core.readers.readings.series import Series
from solar_core.readers.readings.table import read_table
from solar_core.readers.records.incomes import is_incomes, read_incomes
from solar_core.readers.records.system_files import looks_like_systems
from solar_core.readers.records.system_headings import FIELDS, is_systems
from solar_core.readers.records.systems import read_systems
from solar_core.readers.urdb import read_urdb
from solar_core.readers.weather import is_weather, read_weather

T = TypeVar("T")

KINDS = {
    "meter": "meter data",
    "pv": "solar output",
    "weather": "weather",
    "tariff": "a tariff",
    "prices": "hourly prices",
    "system_load": "system load",
    "fleet": "many homes' meter data",
    "systems": "installed systems",
    "incomes": "county incomes",
}
OPTIONS = (
    "kind", "column", "export_column", "generation_column", "use_column", "unit", "date_order", "decimal",
    "stamps", "values", "direction", "time_zone", *FIELDS,
)  # fmt: skip
_TABLE_KINDS = ("meter", "pv", "prices", "system_load", "fleet")


@dataclass(frozen=True)
class DataFile:
    """What was read from a file. Its bytes, and an upload's name, are not kept."""

    digest: str
    kind: str
    options: Options
    content: Any = field(compare=False, repr=False)
    warnings: tuple[str, ...] = field(compare=False, repr=False)
    questions: tuple[Question, ...] = field(compare=False, repr=False)
    path: Path | None = field(compare=False, repr=False)

    def holding(self, kind: type[T]) -> T:
        assert isinstance(self.content, kind)
        return self.content

    @property
    def address(self) -> str | None:
        """The path and options that read it again; None for an upload."""
        return address_of(self.path, self.options) if self.path else None


def read_file(file: InputFile, kind: str | None = None) -> DataFile:
    """If `kind` is given, a file that is plainly something else is refused."""
    log, refusal = Log(file.options), f"Cannot use {quoted(file.name)}"
    if file.path is not None and file.path.is_dir():
        refusal += ", a folder, as records of systems"
    try:
        if unknown := [name for name, _ in file.options if name not in OPTIONS]:
            raise InputError(
                f"{quoted(unknown[0])} is not an option; they are {', '.join(OPTIONS)}."
            )
        if kind is None and log.given("kind"):
            kind = log.ask("kind", "The file holds", tuple(KINDS), "meter")
        found, content = _read(file, kind, log)
        if kind not in (None, found):
            raise InputError(f"it holds {KINDS[found]}, not {KINDS[str(kind)]}.")
    except AnswerNeeded as error:
        raise AnswerNeeded(f"{refusal}: {error}", error.questions) from None
    except InputError as error:
        raise InputError(
            str(error) if quoted(file.name) in str(error) else f"{refusal}: {error}"
        ) from None
    options = tuple(pair for pair in file.options if pair[0] != "kind")
    return DataFile(
        file.digest,
        found,
        options,
        content,
        tuple(log.warnings),
        tuple(log.questions.values()),
        file.path,
    )


def _read(file: InputFile, kind: str | None, log: Log) -> tuple[str, Any]:
    if kind == "systems" or (kind is None and looks_like_systems(_start_of(file))):
        return "systems", read_systems(file, log)
    members = unpack(file.content)
    if kind is None and isinstance(members[0], list) and is_systems(members[0]):  # a workbook
        return "systems", read_systems(file, log)
    if len(members) == 1:
        found, content = _read_member(members[0], kind, log)
    else:
        found, content = _read_archive(members, kind, log)
    if isinstance(content, Series):
        content = replace(content, time_zone=_chosen_time_zone(log))
    return found, content


def _start_of(file: InputFile) -> bytes:
    """Enough to recognise records of systems, which can be too large to load."""
    if file.path is not None and file.path.is_dir():
        return b"PAR1"
    with file.open() as stream, damage_reported():
        start = stream.read(1 << 16)
        stream.seek(0)
        if start.startswith(b"\x1f\x8b"):
            return gzip.GzipFile(fileobj=stream).read(1 << 16)
        if start.startswith(b"PK"):
            archive = zipfile.ZipFile(stream)
            member: io.BufferedIOBase = archive.open(data_members(archive)[0])  # type: ignore[assignment]
            return member.read(1 << 16)
    return start


def _read_member(member: bytes | Rows, kind: str | None, log: Log) -> tuple[str, Any]:
    if isinstance(member, bytes):
        text = decode(member)
        opening = text[:2000].lstrip()
        if opening.startswith("<"):
            return _as_asked("meter", read_green_button(text, log), kind)
        if opening.startswith(("{", "[{", "[\n", "[ ", "[]", '"{')):
            document = read_json(text)
            if not is_pvgis(document):
                return "tariff", read_urdb(document, log)
            rows = pvgis_rows(document)
        else:
            rows = read_rows(text)
    else:
        rows = member
    if not rows:
        raise InputError("it is empty.")
    if is_nem12(rows):
        return _as_asked("meter", read_nem12(rows, log), kind)
    if is_incomes(rows):
        return "incomes", read_incomes(rows, log)
    if kind != "pv" and is_weather(rows):
        return "weather", read_weather(rows, log)
    if kind not in (None, *_TABLE_KINDS):
        forms = {
            "weather": "EPW, TMY3, NSRDB, SAM or PVGIS weather",
            "tariff": "URDB JSON",
            "incomes": "a table of county incomes",
        }
        raise InputError(f"it is not {forms[str(kind)]}.")
    if grid := read_price_grid(rows, log):
        return "prices", grid
    return read_table(rows, kind, log)


def _as_asked(found: str, series: Series, kind: str | None) -> tuple[str, Series]:
    """A meter's export channel is solar output where the panels have a meter of their own."""
    if kind == "pv" and "export" in series.channels:
        return "pv", replace(series, channels={"generation": series.channels["export"]})
    return found, series


def _read_archive(members: list[bytes | Rows], kind: str | None, log: Log) -> tuple[str, Any]:
    """One usable file, parts of one meter's record, or a meter for each of many homes."""
    usable, reasons = [], []
    for member in members:
        try:
            usable.append(_read_member(member, "meter" if kind == "fleet" else kind, log))
        except InputError as error:
            reasons.append(str(error))
    if not usable:
        raise InputError(
            f"none of its {len(members):,} files can be read; for the first, {reasons[0]}"
        )
    if reasons:
        log.warn(f"Files in the archive that hold nothing usable: {len(reasons):,}.")
    meters = [
        content for found, content in usable if found == "meter" and "import" in content.channels
    ]
    if len(usable) == 1 and kind != "fleet":
        return usable[0]
    if len(meters) < len(usable) or len({(meter.clock, meter.has_year) for meter in meters}) > 1:
        raise InputError("its files are of different kinds; unpack it and add them one by one.")
    spans = sorted(
        (m.channels["import"][0].day.min(), m.channels["import"][0].day.max()) for m in meters
    )
    if kind != "fleet" and all(later[0] >= earlier[1] for earlier, later in pairwise(spans)):
        roles = {role for meter in meters for role in meter.channels}
        joined = {
            role: tuple(c for meter in meters for c in meter.channels.get(role, ()))
            for role in sorted(roles)
        }
        return "meter", replace(meters[0], channels=joined)
    return "fleet", replace(
        meters[0], channels={f"home {n}": m.channels["import"] for n, m in enumerate(meters, 1)}
    )


def _chosen_time_zone(log: Log) -> str | None:
    given = log.given("time_zone")
    if given is None:
        return None
    return log.ask("time_zone", "Clock", time_zone_choices(), given)


def time_zone_choices() -> tuple[str, ...]:
    return ("standard", "UTC", *sorted(zone for zone in available_timezones() if "/" in zone))
