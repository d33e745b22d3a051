"""What the commands share."""

from typing import Annotated

import typer

from solar_core.errors import InputError, quoted

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def printable(text: object) -> str:
    """Text from a file must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in str(text))


def key_and_value(setting: str) -> tuple[str, str]:
    key, equals, value = setting.partition("=")
    if not equals:
        raise InputError(f"A setting is written KEY=VALUE, such as pv.kw=6, not {quoted(setting)}.")
    return key.strip(), value
