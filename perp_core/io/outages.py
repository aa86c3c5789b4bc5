"""The outages file: which stations are out of order, and when."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from perp_core.io.numbers import PORTS
from perp_core.io.table import Row, Table, alias_keys
from perp_core.io.table_file import read_table
from perp_core.io.text import key, shown
from perp_core.io.times import read_moment
from perp_core.model import InputError, Period, Station
from perp_core.model.clock import DAY_MIN
from perp_core.model.errors import unknown

_COLUMNS = {
    "station": "station stationid id stationname name",
    "from": "from frommin start startmin starttime begin",
    "to": "to tomin end endmin endtime until",
    "ports": "ports portsout",
}
_MAX_SUGGESTIONS = 12


def read_outages(
    path: str | Path, stations: Sequence[Station], *, encoding: str | None = None
) -> tuple[Station, ...]:
    """The stations with the file's outages added.

    A row names a station by id, or by a name that only one has. Without `ports` the whole station is out;
    with it, that many ports are, the fastest first.
    """
    table = read_table(path, alias_keys(_COLUMNS), encoding)
    columns = table.find_all(_COLUMNS)
    table.require(columns, ("station", "from", "to"), "outages")
    table.refuse_misspelt(columns)
    by_id = {station.id: station for station in stations}
    by_name: dict[str, set[str]] = {}
    for station in stations:
        for name in (station.id, station.name):
            by_name.setdefault(key(name), set()).add(station.id)
    added: dict[str, list[Period]] = {}
    for row in table.rows:
        text = row.identifier(columns["station"])
        ids = {text} if text in by_id else by_name.get(key(text), set()) if text else set()
        span = _span(table, row, columns)
        ports = table.number(row, columns["ports"], replace(PORTS, low=1))
        if len(ids) != 1:
            table.complain(row, columns["station"], _not_one(text, ids, by_id, len(table.problems)))
        elif span:
            station = by_id[min(ids)]
            try:
                added.setdefault(station.id, []).extend(_periods(station, span, ports))
            except InputError as error:
                table.complain(row, None, error)
    table.raise_problems()
    return tuple(replace(s, outages=(*s.outages, *added[s.id])) if s.id in added else s for s in stations)


def _not_one(text: str, ids: set[str], by_id: dict[str, Station], problems: int) -> str:
    if ids:
        return f"{len(ids)} stations are called {shown(text)}. Use an id, such as {min(ids)}."
    # Looking for near names is slow, and only the first few problems are shown.
    return str(unknown("station", text, by_id if problems < _MAX_SUGGESTIONS else ()))


def _span(table: Table, row: Row, columns: dict[str, str | None]) -> tuple[int, int] | None:
    start, end = (read_moment(table, row, columns[field]) for field in ("from", "to"))
    if not start or not end:
        return None
    if start.days or end.days:
        table.complain(
            row, None, "a run has no calendar. Write minutes, or times such as 08:00 or 08:00 +1d."
        )
        return None
    overnight = end.minute < start.minute < DAY_MIN and ":" in row.text(columns["to"])
    if end.minute <= start.minute and not overnight:
        table.complain(row, columns["to"], "the outage must end after it starts.")
        return None
    return start.minute, end.minute + DAY_MIN * overnight


def _periods(station: Station, span: tuple[int, int], ports: float | None) -> list[Period]:
    if not ports:
        return [Period(*span)]
    if ports > station.ports:
        raise InputError(f"{ports:g} ports are out, but {shown(station.label)} has {station.ports}.")
    periods, left = [], int(ports)
    for index, group in sorted(enumerate(station.groups), key=lambda item: -item[1].power_kw):
        if taken := min(left, group.ports):
            periods.append(Period(*span, taken, index))
            left -= taken
    return periods
