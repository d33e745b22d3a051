"""The `sunledger` command."""

import dataclasses
import gc
import json
import os
import pkgutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from solar_core import __version__, battery, equity, payback, sizing, words
from solar_core.errors import InputError, quoted
from solar_core.files import InputFile, address_of
from solar_core.folders import cache_folder
from solar_core.profiles.clock import Calendar
from solar_core.readers import online
from solar_core.readers.detect import read_file
from solar_core.readers.inspect import facts_of
from solar_core.scenario import DEFAULT_PRESET, Scenario, load_preset, load_scenario, presets
from solar_core.studies.summaries import (
    Figure,
    battery_figures,
    equity_figures,
    payback_figures,
    sizing_figures,
)

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@app.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="8501 or the next free one.")
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    room: Annotated[
        bool, typer.Option("--room", help="Serve this network, and print the address to share.")
    ] = False,
    systems: Annotated[
        str | None,
        typer.Option(help="Installed systems for the Equity page; every visitor sees them."),
    ] = None,
    incomes: Annotated[str | None, typer.Option(help="County incomes for the Equity page.")] = None,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """The economics of rooftop solar. With no command, opens the dashboard."""
    if version:
        print(f"Sunledger {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        for name, path in {"systems": systems, "incomes": incomes}.items():
            if path:
                file = InputFile.from_path(path, allow_folder=name == "systems")
                os.environ[f"SUNLEDGER_{name.upper()}"] = address_of(file.path, file.options)
        # By name, so that using the library or a study's command never loads the dashboard.
        launch = pkgutil.resolve_name("solar_ui.launcher:main")
        raise typer.Exit(launch("0.0.0.0" if room else host, port or 0))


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
            print(f"Note: {_printable(note)}")
        for origin in result.origins:
            print(f"{origin.topic} ({origin.kind}): {_printable(origin.text)}")


_add_study("sizing", "The best system size at an export price.", sizing, sizing_figures)
_add_study("payback", "When a system pays back.", payback, payback_figures)
_add_study("battery", "What a battery earns its owner and the grid.", battery, battery_figures)


_add_study("equity", "Who pays for subsidies, and who gains.", equity, equity_figures)


@app.command("inspect")
def inspect(
    file: str,
    options: Annotated[
        list[str] | None,
        typer.Option(
            "--option", metavar="NAME=VALUE", help="How to read it, such as unit=kW. Repeatable."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Say what a file holds."""
    given = InputFile.from_path(file, allow_folder=True).with_options(
        dict(map(_key_and_value, options or []))
    )
    facts = facts_of(read_file(given), Calendar(), None)
    if as_json:
        print(json.dumps(facts, indent=2, allow_nan=False))
        return
    warnings, choices = facts.pop("warnings"), facts.pop("read_as")
    for name, value in (facts | choices).items():
        print(
            f"{name}: {round(value, 5):,}"
            if isinstance(value, float)
            else f"{name}: {_printable(value)}"
        )
    for warning in warnings:
        print(f"Warning: {_printable(warning)}")


@app.command("download")
def download(
    states: Annotated[
        list[str] | None, typer.Option("--state", help="Such as MA. Repeatable; default: all.")
    ] = None,
    edition: Annotated[int, typer.Option(min=2018, max=2100)] = 2024,
) -> None:
    """Get Berkeley Lab's Tracking the Sun records into your cache folder."""

    def report(done: int, total: int) -> None:
        print(f"\r{done / 1e6:,.1f} of {total / 1e6:,.1f} MB", end="", file=sys.stderr, flush=True)

    try:
        folder = online.download_systems(edition, states or [], cache_folder(), report)
    finally:
        print("\r", end="", file=sys.stderr)
    print(f'Saved in {folder}\nOpen it with: sunledger --systems "{folder}"')


@app.command("fetch-weather", context_settings={"ignore_unknown_options": True})
def fetch_weather(latitude: float, longitude: float, output: Path) -> None:
    """Save a PVGIS typical year for anywhere on land."""
    _save(online.fetch_weather(latitude, longitude), "weather", output)


@app.command("fetch-tariff")
def fetch_tariff(
    rate_id: str,
    output: Path,
    api_key: Annotated[str, typer.Option(envvar="OPENEI_API_KEY", help="Your OpenEI key.")],
) -> None:
    """Save a rate from the Utility Rate Database."""
    _save(online.fetch_tariff(rate_id, api_key), "tariff", output)


def _save(file: InputFile, kind: str, output: Path) -> None:
    read_file(file, kind)
    try:
        with output.open("xb") as target:
            target.write(file.content)
    except OSError as error:
        raise InputError(f"Cannot write {quoted(output, 200)}: {error.strerror}.") from None
    print(f"Saved {output}")


def _printable(text: object) -> str:
    """Text from a file must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in str(text))


def _key_and_value(setting: str) -> tuple[str, str]:
    key, equals, value = setting.partition("=")
    if not equals:
        raise InputError(f"A setting is written KEY=VALUE, such as pv.kw=6, not {quoted(setting)}.")
    return key.strip(), value


def run() -> int:
    """The installed command. Garbage collection, during imports and at exit, is a quarter of its time."""
    gc.disable()
    status = main()
    gc.freeze()
    return status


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
    print(f"sunledger: {_printable(' '.join(message.split()))}", file=sys.stderr)
    return 2
