"""`perp template`."""

from pathlib import Path
from typing import Annotated

import typer

from perp_core.files import write_atomic
from perp_core.io import templates
from perp_core.model import InputError


def template(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {', '.join(templates.TEMPLATES)}.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save it as this new CSV file.")] = None,
) -> None:
    """Print an example input file to start from."""
    text = templates.template(kind)
    if out is None:
        typer.echo(text, nl=False)
        return
    if out.exists():
        raise InputError(f"{out} already exists, and may hold your own work. Choose another name.")
    if out.suffix.lower() == ".xlsx":
        raise InputError("A template is CSV, which any spreadsheet opens. End the name in .csv.")
    write_atomic(out, text)
    typer.echo(f"Wrote {out}.")
