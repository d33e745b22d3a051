"""What the commands share."""

from typing import Annotated

import typer

from solar_core.errors import InputError, quoted

AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def printable(text: object) -> str:
    """Replace unprintable characters with spaces, so that a file cannot send terminal escapes."""
    return "".join(character if character.isprintable() else " " for character in str(text))


def key_and_value(setting: str) -> tuple[str, str]:
    """Split a KEY=VALUE argument, raising `InputError` if it has no equals sign."""
    key, equals, value = setting.partition("=")
    if not equals:
        raise InputError(f"A setting is written KEY=VALUE, such as pv.kw=6, not {quoted(setting)}.")
    return key.strip(), value
