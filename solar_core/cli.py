"""The `sunledger` command."""

import dataclasses
import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from solar_core import __version__, battery, payback, sizing, words
from solar_core.errors import InputError, quoted
from solar_core.files import InputFile
from solar_core.readers.inspect import inspect_file
from solar_core.scenario import DEFAULT_PRESET, Scenario, load_preset, load_scenario, presets
from solar_core.studies.summaries import Figure, battery_figures, payback_figures, sizing_figures

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@app.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="8501 or the next free one.")
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """The economics of rooftop solar. With no command, opens the dashboard."""
    if version:
        print(f"Sunledger {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        # A process of its own, because the library never imports the dashboard.
        command = [sys.executable, "-P", "-m", "solar_ui.launcher", host, str(port or 0)]
        if os.name == "posix":
            os.execv(sys.executable, command)
        raise typer.Exit(subprocess.call(command))


@app.command("presets")
def list_presets(as_json: AsJson = False) -> None:
    """List the presets."""
    listed = [{"id": p.id, "name": p.name, "date": p.date} for p in presets().values()]
    print(
        json.dumps(listed, indent=2)
        if as_json
        else "\n".join(f"{p['id']:28}{p['name']}" for p in listed)
    )


def _add_study(
    name: str,
    summary: str,
    study: Callable[[Scenario], Any],
    figures: Callable[[Any], list[Figure]],
) -> None:
    @app.command(name, help=summary)
    def run(
        scenario: Annotated[Path | None, typer.Argument(help="A scenario file (TOML).")] = None,
        preset: Annotated[str | None, typer.Option(help=f"Default: {DEFAULT_PRESET}.")] = None,
        settings: Annotated[
            list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Repeatable.")
        ] = None,
        as_json: AsJson = False,
    ) -> None:
        base = (
            load_scenario(scenario, preset) if scenario else load_preset(preset or DEFAULT_PRESET)
        )
        result = study(base.with_values(dict(map(_key_and_value, settings or []))))
        if as_json:
            print(json.dumps(dataclasses.asdict(result), indent=2, allow_nan=False))
            return
        print(result.verdict, end="\n\n")
        for figure in figures(result):
            print(f"  {figure.label:26}{figure.value:>12}   {figure.meaning}")
        print()
        for row in getattr(result, "scenarios", ()):
            amounts = (row.bill_savings, row.energy_value, row.peak_value)
            saved, energy, peak = (words.money(amount, result.currency, 5) for amount in amounts)
            print(
                f"  {row.scenario} {row.name:44}bill {saved:>7}  energy {energy:>7}  peak {peak:>7}"
            )
        for note in result.notes:
            print(f"Note: {note}")
        for origin in result.origins:
            print(f"{origin.topic} ({origin.kind}): {origin.text}")


_add_study("sizing", "The best system size at an export price.", sizing, sizing_figures)
_add_study("payback", "When a system pays back.", payback, payback_figures)
_add_study("battery", "What a battery earns its owner and the grid.", battery, battery_figures)


@app.command("inspect")
def inspect(file: Path, as_json: AsJson = False) -> None:
    """Say what a file holds."""
    facts = inspect_file(InputFile.from_path(file))
    if as_json:
        print(json.dumps(facts, indent=2, allow_nan=False))
        return
    for name, value in facts.items():
        for item in value if isinstance(value, list) else [value]:
            print(f"{name}: {item:,.3f}" if isinstance(item, float) else f"{name}: {item}")


def _key_and_value(setting: str) -> tuple[str, str]:
    key, equals, value = setting.partition("=")
    if not equals:
        raise InputError(f"--set takes KEY=VALUE, such as pv.kw=6, not {quoted(setting)}.")
    return key.strip(), value


def main(arguments: list[str] | None = None) -> int:
    """Bad input exits with 2 and one line."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # an old console may lack the cent sign
    try:
        return int(app(arguments, prog_name="sunledger", standalone_mode=False) or 0)
    except InputError as error:
        message = str(error)
    except typer.TyperException as error:
        message = error.format_message()
    print(f"sunledger: {' '.join(message.split())}", file=sys.stderr)
    return 2
