"""The command that tabulates a study over ranges of keys."""

import csv
import gc
import json
import shutil
import sys
from typing import Annotated

import typer

from solar_core.cli import scenarios
from solar_core.cli.common import AsJson, key_and_value, printable
from solar_core.errors import InputError, quoted
from solar_core.studies.sweep.figures import Scalar
from solar_core.studies.sweep.studies import STUDIES
from solar_core.studies.sweep.table import Table, tabulate

commands = typer.Typer()


@commands.command("sweep")
def sweep(
    study: Annotated[str, typer.Argument(help=f"One of {', '.join(STUDIES)}.")],
    scenario: scenarios.ScenarioFile = None,
    ranges: Annotated[
        list[str] | None,
        typer.Option(
            "--vary",
            metavar="KEY=FROM:TO:STEPS",
            help="STEPS points, both ends included. Repeat it for a grid.",
        ),
    ] = None,
    preset: scenarios.Preset = None,
    settings: scenarios.Settings = None,
    zip_code: scenarios.ZipCode = None,
    utility: scenarios.Utility = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=256, help="Processes to use. Default: one a core.")
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    as_json: AsJson = False,
) -> None:
    """Tabulate a study over ranges of keys."""
    if as_csv and as_json:
        raise InputError("Choose either --csv or --json.")
    vary = [_key_and_range(text) for text in ranges or []]
    base = scenarios.before_settings(scenario, preset, zip_code, utility)
    gc.enable()  # `run` disabled it to speed up imports, but a sweep may run for hours
    table = tabulate(study, base, vary, dict(map(key_and_value, settings or [])), workers, None)
    if as_json:
        print(json.dumps(table.rows, indent=2, allow_nan=False))
    elif as_csv:
        lines = [list(table.rows[0]), *(row.values() for row in table.rows)]
        csv.writer(sys.stdout, lineterminator="\n").writerows(map(_cell, line) for line in lines)
    else:
        _print_readable(table)


def _key_and_range(text: str) -> tuple[str, str]:
    if "=" not in text:
        raise InputError(
            f"--vary is written KEY=FROM:TO:STEPS, such as pv.kw=2:10:5, not {quoted(text)}."
        )
    return key_and_value(text)


def _cell(value: Scalar) -> Scalar:
    """Return a CSV cell, with an apostrophe before text that looks like a spreadsheet formula."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _print_readable(table: Table) -> None:
    """Print the figures that vary, in blocks that fit the terminal, then the constant ones."""
    keys = [_column(key, [f"{row[key]:.12g}" for row in table.rows]) for key in table.varied]
    shown = {
        name: [_rounded(row[name]) for row in table.rows]
        for name in table.rows[0]
        if name not in table.varied
    }
    constant = {name: cells[0] for name, cells in shown.items() if len(set(cells)) == 1}
    width, blocks = shutil.get_terminal_size((120, 24)).columns, [list(keys)]
    for column in (_column(name, cells) for name, cells in shown.items() if name not in constant):
        used = sum(len(each[0]) + 2 for each in blocks[-1])
        if used + len(column[0]) > width and len(blocks[-1]) > len(keys):
            blocks.append(list(keys))
        blocks[-1].append(column)
    for block in blocks:
        print(*("  ".join(line) for line in zip(*block, strict=True)), sep="\n", end="\n\n")
    if constant:
        print("The same at every point:")
    for name, text in constant.items():
        print(f"  {printable(name)}: {text}")
    for note in table.notes:
        print(f"Note: {printable(note)}")


def _column(name: str, cells: list[str]) -> list[str]:
    width = max(map(len, (name, *cells)))
    return [text.rjust(width) for text in (printable(name), *cells)]


def _rounded(value: Scalar) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 6) + 0.0:.4g}"
    return "none" if value is None else printable(value)
