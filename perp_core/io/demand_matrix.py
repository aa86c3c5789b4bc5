"""Origin-destination matrices, and profiles of a day by the hour."""

import re
from pathlib import Path

from perp_core.io.numbers import Quantity
from perp_core.io.places import DESTINATION_NAMES, ORIGIN_NAMES, PlaceCells
from perp_core.io.table import Row, Table, alias_keys
from perp_core.io.table_file import TOTALS, read_table
from perp_core.io.text import key, listing, shown
from perp_core.io.times import parse_moment
from perp_core.model import InputError
from perp_core.network.base import Network

Pair = tuple[str, str]

_MATRIX = {
    "origin": ORIGIN_NAMES,
    "destination": DESTINATION_NAMES,
    "trips": "trips tripsperday tripsaday dailytrips count flow demand volume "
    "vehicles cars weight share value",
}
_PROFILE = {
    "hour": "hour hourofday time stunde",
    "value": "value share weight percent trips factor speed power",
}
_TRIPS = Quantity(0, 1_000_000_000, {"%": 1})


def read_matrix(
    path: str | Path, network: Network | None = None, *, encoding: str | None = None
) -> dict[Pair, float]:
    """Trips a day by (origin, destination), without the pairs that have none or that go nowhere.

    The file has the columns origin, destination and trips, or one row an origin and one column a destination.
    """
    table = read_table(path, alias_keys(_MATRIX), encoding)
    table.require_rows()
    columns = table.find_all(_MATRIX)
    places = PlaceCells(table, network)
    if columns["origin"] and columns["destination"]:
        table.require(columns, ["trips"], "matrix")
        cells = [
            (
                row,
                columns["trips"],
                (places.read(row, columns["origin"]), places.read(row, columns["destination"])),
            )
            for row in table.rows
        ]
    else:
        cells = _square_cells(table, places)
    matrix: dict[Pair, float] = {}
    for row, column, pair in cells:
        if pair in matrix and all(pair):
            table.complain(row, column, f"{shown(pair[0])} to {shown(pair[1])} is listed twice. Keep one.")
        matrix[pair] = table.number(row, column, _TRIPS) or 0
    table.raise_problems()
    if not (matrix := {pair: trips for pair, trips in matrix.items() if trips and pair[0] != pair[1]}):
        raise InputError(
            f"{table.name} has no trips between two places. `perp template matrix` shows the layout."
        )
    return matrix


def _square_cells(table: Table, places: PlaceCells) -> list[tuple[Row, str | None, Pair]]:
    origins, *used = table.used_columns()
    header = Row(table.header_number, {})
    destinations = {
        column: places.check(header, column, column)
        for column in used
        if table.find(key(column)) and key(column) not in TOTALS
    }
    return [
        (row, column, (origin, destination))
        for row in table.rows
        if (origin := places.read(row, origins))
        for column, destination in destinations.items()
        if column in row.cells
    ]


def read_profile(path: str | Path, *, encoding: str | None = None) -> tuple[float, ...]:
    """One value for each hour from midnight: 24 rows under a header, with or without an `hour` column."""
    table = read_table(path, alias_keys(_PROFILE), encoding)
    hour, value = table.find_all(_PROFILE).values()
    others = [column for column in table.used_columns() if column != hour]
    value = value or (others[0] if len(others) == 1 else None)
    if not value or len(table.rows) != 24:
        raise InputError(
            f"{table.name} needs a header (hour, value) and 24 rows, one an hour; it has {len(table.rows):,} "
            f"rows under {listing(table.columns)}. `perp template profile` shows the layout."
        )
    values: dict[int | None, float] = {}
    for position, row in enumerate(table.rows):
        start = _hour(table, row, hour) if hour else position
        if start is not None and start in values:
            table.complain(row, hour, f"hour {start} is listed twice. Give each of 0 to 23 once.")
        values[start] = table.number(row, value, _TRIPS, needed=True) or 0.0
    table.raise_problems()
    if not any(values.values()):
        raise InputError(f"{table.name} is 0 in every hour. Give at least one hour a value.")
    return tuple(values[start] for start in range(24))


def read_percents(path: str | Path, *, encoding: str | None = None) -> tuple[int, ...]:
    """A profile as whole percentages, for speed or power by the hour."""
    profile = read_profile(path, encoding=encoding)
    if max(profile) <= 2:
        raise InputError(f"{Path(path).name} looks like fractions. Write percentages: 80 for 0.8.")
    return tuple(round(value) for value in profile)


def _hour(table: Table, row: Row, column: str) -> int | None:
    """The hour that starts at '7', '07:00', '7 am' or '07:00-08:00'."""
    start = re.split("[-–]", row.text(column))[0].strip()
    try:
        minute = parse_moment(start).minute * (1 if re.search("[:hmHM]", start) else 60)
        if minute % 60 == 0 and minute < 24 * 60:
            return minute // 60
    except InputError:
        pass
    table.complain(row, column, f"{shown(row.text(column))} must be a whole hour from 0 to 23.")
    return None
