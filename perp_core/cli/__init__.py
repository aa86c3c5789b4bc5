"""The `perp` command. A new command is one file and one line in COMMANDS."""

import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any

import typer

from perp_core.model import PerpError

# Each is a module of this package with a function of the same name.
COMMANDS = (
    "app",
    "plan",
    "simulate",
    "compare",
    "sweep",
    "reproduce",
    "capacity",
    "fairness",
    "optimum",
    "export",
    "stations",
    "fetch",
    "template",
)


def build_app(names: tuple[str, ...] = COMMANDS) -> typer.Typer:
    """The command line with these commands."""
    from perp_core.cli.groups import expand_groups

    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback(help="Proactive route planning for electric vehicles.")(lambda: None)
    for name in names:
        command = getattr(import_module(f"{__name__}.{name}"), name)
        app.command(name)(_reporting_errors(expand_groups(command)))
    return app


def _reporting_errors(command: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(command)
    def run(**values: Any) -> Any:
        try:
            return command(**values)
        except PerpError as error:
            typer.echo(f"Error: {error}", err=True)
            raise typer.Exit(2) from None

    return run


def main() -> None:
    """Run `perp`, importing only the command that was asked for."""
    asked = tuple(name for name in sys.argv[1:2] if name in COMMANDS)
    build_app(asked or COMMANDS)(prog_name="perp")
