"""The arguments that choose a scenario."""

from pathlib import Path
from typing import Annotated

import typer

from solar_core.home import move_to_zip, with_utility
from solar_core.scenario import DEFAULT_PRESET, Scenario, load_preset, load_scenario

ScenarioFile = Annotated[Path | None, typer.Argument(help="A scenario file (TOML).")]
Preset = Annotated[str | None, typer.Option(help=f"Default: {DEFAULT_PRESET}.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Repeatable.")
]
ZipCode = Annotated[
    str | None,
    typer.Option(
        "--zip", help="Move to a US ZIP code and its likeliest utility, before any --set."
    ),
]
Utility = Annotated[
    str | None, typer.Option(help="Its id, name or EIA number; `sunledger utilities` lists them.")
]


def before_settings(
    file: Path | None, preset: str | None, zip_code: str | None, utility: str | None
) -> Scenario:
    """Return the scenario that the file, preset, ZIP code and utility select, before any --set."""
    base = load_scenario(file, preset) if file else load_preset(preset or DEFAULT_PRESET)
    if zip_code is not None:
        return move_to_zip(base, zip_code, utility)
    return base if utility is None else with_utility(base, utility)
