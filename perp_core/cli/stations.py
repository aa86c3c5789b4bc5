"""`perp stations`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import typer

from perp_core.cli.options import Json, ReadingFlags
from perp_core.cli.output import print_json
from perp_core.io.stations.result import ports_estimated
from perp_core.model import Station

_NAME_WIDTH = 44


def stations(
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A station file: CSV, XLSX, JSON, GeoJSON, GeoPackage or zip."),
    ],
    reading: ReadingFlags,
    as_json: Json = False,
) -> None:
    """List the public, working DC stations in a file, and what was skipped or estimated."""
    result = replace(reading, stations=file).station_file()
    if as_json:
        print_json(result.to_dict())
    else:
        typer.echo("\n".join([*_table(result.stations), result.summary()]))


def _table(found: Sequence[Station]) -> list[str]:
    """Plain aligned lines: a country's worth prints at once, and can be searched with grep."""
    if not found:
        return []
    rows = [("Id", "Name", "Lat", "Lon", "Ports", "kW", "Connectors"), *map(_row, found)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, "<<>>>><", widths, strict=True)
        ).rstrip()
        for row in rows
    ]
    estimated = any("~" in row[4] + row[5] for row in rows)
    return [*lines, *(["~ estimated"] if estimated else []), ""]


def _row(station: Station) -> tuple[str, ...]:
    return (
        station.id,
        station.name if len(station.name) <= _NAME_WIDTH else station.name[: _NAME_WIDTH - 3] + "...",
        f"{station.lat:.4f}",
        f"{station.lon:.4f}",
        f"{'~' * ports_estimated(station)}{station.ports}",
        f"{'~' * station.power_estimated}{station.power_kw:g}",
        " ".join(sorted({name for group in station.groups for name in group.connectors})) or "any",
    )
