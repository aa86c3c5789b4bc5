"""`perp stations`, and the flags that every command shares for reading a station file."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from perp_core.model import InputError, Station

if TYPE_CHECKING:
    from perp_core.io.stations import StationFile

_PANEL = "Station file"
_NAME_WIDTH = 44

MinKw = Annotated[
    float,
    typer.Option("--min-kw", metavar="KW", help="Keep ports of at least this power.", rich_help_panel=_PANEL),
]
Connector = Annotated[
    list[str] | None,
    typer.Option(
        "--connector",
        metavar="NAME",
        help="Keep ports with this connector: CCS, CHAdeMO, NACS or GB/T. May be repeated.",
        rich_help_panel=_PANEL,
    ),
]
Operator = Annotated[
    list[str] | None,
    typer.Option(
        "--operator",
        metavar="NAME",
        help="Keep stations whose charging network has this in its name. May be repeated.",
        rich_help_panel=_PANEL,
    ),
]
MergeWithin = Annotated[
    float,
    typer.Option(
        "--merge-within",
        metavar="METRES",
        help="Merge entries this close together into one station.",
        rich_help_panel=_PANEL,
    ),
]
Columns = Annotated[
    str | None,
    typer.Option(
        "--columns",
        metavar="FIELD=COLUMN,...",
        help="Name the columns that are not recognised, such as lat=Y,lon=X,power_kw=Rating.",
        rich_help_panel=_PANEL,
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option(
        "--encoding",
        metavar="NAME",
        help="The encoding of a file that is not UTF-8, such as cp1250.",
        rich_help_panel=_PANEL,
    ),
]


def load_stations(
    path: Path,
    min_kw: float = 0,
    connector: Sequence[str] | None = None,
    operator: Sequence[str] | None = None,
    merge_within: float = 0,
    columns: str | None = None,
    encoding: str | None = None,
) -> "StationFile":
    """A station file, read and filtered as the flags say."""
    from perp_core.io.stations import read_stations, select_stations

    return select_stations(
        read_stations(path, columns=_mapping(columns or ""), encoding=encoding),
        min_kw=min_kw,
        connectors=_names(connector or ()),
        operators=_names(operator or ()),
        merge_within_m=merge_within,
    )


def _names(flags: Sequence[str]) -> list[str]:
    return [name.strip() for flag in flags for name in flag.split(",") if name.strip()]


def _mapping(text: str) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in _names([text])]
    if bad := [field for field, equals, _ in pairs if not equals]:
        raise InputError(f"--columns needs pairs such as lat=Y,lon=X, and '{bad[0]}' has no '='.")
    return {field.strip().lower(): column.strip() for field, _, column in pairs}


def stations(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A station file: CSV, XLSX, JSON, GeoJSON, GeoPackage or zip."),
    ],
    min_kw: MinKw = 0,
    connector: Connector = None,
    operator: Operator = None,
    merge_within: MergeWithin = 0,
    columns: Columns = None,
    encoding: Encoding = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """List the public, working DC stations in a file, and what was skipped or estimated."""
    result = load_stations(file, min_kw, connector, operator, merge_within, columns, encoding)
    if as_json:
        typer.echo(json.dumps(result.to_dict()))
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
    ports_estimated = any(group.ports_estimated for group in station.groups)
    return (
        station.id,
        station.name if len(station.name) <= _NAME_WIDTH else station.name[: _NAME_WIDTH - 3] + "...",
        f"{station.lat:.4f}",
        f"{station.lon:.4f}",
        f"{'~' * ports_estimated}{station.ports}",
        f"{'~' * station.power_estimated}{station.power_kw:g}",
        " ".join(sorted({name for group in station.groups for name in group.connectors})) or "any",
    )
