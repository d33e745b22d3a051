"""The `sunledger` command."""

import gc
import sys

import typer

from solar_core.cli import dashboard, files, studies, sweep
from solar_core.cli.common import printable
from solar_core.errors import InputError

__all__ = ["main", "run"]

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.callback(invoke_without_command=True)(dashboard.open_dashboard)
app.add_typer(studies.commands)
app.add_typer(sweep.commands)
app.add_typer(files.commands)


def run() -> int:
    """Run the installed `sunledger` command with garbage collection disabled.

    Collection during imports and at exit would take a quarter of the command's time.
    """
    gc.disable()
    status = main()
    gc.freeze()
    return status


def main(arguments: list[str] | None = None) -> int:
    """Run the command line and return its exit status. Bad input prints one line and returns 2."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # an old console may lack the cent sign
    try:
        return int(app(arguments, prog_name="sunledger", standalone_mode=False) or 0)
    except InputError as error:
        message = str(error)
    except typer.TyperException as error:
        message = error.format_message()
    print(f"sunledger: {printable(' '.join(message.split()))}", file=sys.stderr)
    return 2
