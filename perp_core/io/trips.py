"""The trips file: one trip a row, in CSV or XLSX."""

import random
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from perp_core.io import limits
from perp_core.io.numbers import POWER_KW, Quantity
from perp_core.io.places import DESTINATION_NAMES, ORIGIN_NAMES, PlaceCells
from perp_core.io.table import Row, Table, alias_keys
from perp_core.io.table_file import read_table
from perp_core.io.text import key, shown
from perp_core.io.times import DateOrder, Moment, read_moment, to_minutes
from perp_core.io.vehicles import PAPER_CARS, find_vehicle
from perp_core.model import InputError, Request, Vehicle
from perp_core.network.base import Network


def _end_aliases(field: str, words: str) -> dict[str, str]:
    def joined(endings: str) -> str:
        return " ".join(word + ending for word in words.split() for ending in endings.split())

    return {
        field: f"{words} {joined('city town place name')}",
        f"{field}_lat": joined("lat latitude"),
        f"{field}_lon": joined("lon lng long longitude"),
    }


_COLUMNS = {
    "id": "id tripid trip",
    "depart_min": "departmin departuremin departminute departminutes departureminute departureminutes "
    "depart departure departtime departuretime departat departs starttime time datetime timestamp abfahrt",
    "date": "date departdate departuredate startdate datum",
    **_end_aliases("origin", ORIGIN_NAMES),
    **_end_aliases("destination", DESTINATION_NAMES),
    "car": "car carmodel vehiclemodel preset",
    "battery_kwh": "batterykwh battery batterycapacity batterycapacitykwh batterysize capacitykwh",
    "charge_kw": "chargekw chargingkw chargepower chargepowerkw chargingpower chargingpowerkw maxchargekw",
    "soc_percent": "socpercent soc socpct startsoc initialsoc stateofcharge",
    "wh_per_km": "whperkm whkm consumptionwhkm consumptionwhperkm",
    "kwh_per_100km": "kwhper100km kwh100km consumptionkwh100km",
}
_CAR_FIELDS = {
    "battery_kwh": Quantity(1, 2_000, {"kwh": 1, "wh": 0.001}, thousandth="Wh, not kWh"),
    "charge_kw": replace(POWER_KW, low=1),
    "wh_per_km": Quantity(10, 5_000, {"wh/km": 1, "kwh/100km": 10}),
}
_KWH_PER_100KM = Quantity(1, 500, {"kwh/100km": 1})
_PERCENT = Quantity(0, 100, {"%": 1})


def read_trips(
    path: str | Path,
    *,
    network: Network | None = None,
    fleet: Sequence[Vehicle] = (),
    shares: Sequence[float] = (),
    seed: int = 0,
    date_order: DateOrder | None = None,
    encoding: str | None = None,
    allow_empty: bool = False,
) -> list[Request]:
    """The trips in a file, in file order. Minute 0 is midnight of the first day.

    What a row does not say about its car comes from one drawn from `fleet` (by default the paper's) in
    proportion to `shares` (by default equal). With a `network`, places are checked against it.
    """
    table = read_table(path, alias_keys(_COLUMNS), encoding)
    limits.check_limit(table.name, len(table.rows), limits.MAX_TRIPS, "trips")
    columns = _find_columns(table)
    if not allow_empty:
        table.require_rows()
    drawn = random.Random(seed).choices(fleet or PAPER_CARS, shares or None, k=len(table.rows))
    places = PlaceCells(table, network)
    ids = _ids(table, columns["id"])
    minutes = _departures(table, columns, date_order)
    charges = _charges(table, columns["soc_percent"])
    fields = [
        (
            places.read(row, *(columns["origin" + part] for part in ("", "_lat", "_lon"))),
            places.read(row, *(columns["destination" + part] for part in ("", "_lat", "_lon"))),
            minutes.get(row.number, 0),
            _vehicle(table, row, columns, car, fleet),
        )
        for row, car in zip(table.rows, drawn, strict=True)
    ]
    table.raise_problems()
    return [Request(*trip, soc, trip_id) for trip, soc, trip_id in zip(fields, charges, ids, strict=True)]


def _find_columns(table: Table) -> dict[str, str | None]:
    columns = table.find_all(_COLUMNS)
    if not columns["depart_min"]:
        columns["depart_min"], columns["date"] = columns["date"], None
    ends = [end for end in ("origin", "destination") if not (columns[f"{end}_lat"] and columns[f"{end}_lon"])]
    table.require(columns, ["depart_min", *ends], "trips")
    table.refuse_misspelt({field: columns[field] for field in (*_CAR_FIELDS, "soc_percent", "kwh_per_100km")})
    return columns


def _ids(table: Table, column: str | None) -> list[str]:
    """Each trip's id; a trip without one is called by its position."""
    first_row: dict[str, int] = {}
    for row in table.rows:
        if (trip_id := row.identifier(column)) and first_row.setdefault(trip_id, row.number) != row.number:
            problem = (
                f"duplicate id {shown(trip_id)}, also in row {first_row[trip_id]}. Give each trip its own."
            )
            table.complain(row, column, problem)
    ids = []
    for position, row in enumerate(table.rows, 1):
        spare = f"trip-{position}"
        while spare in first_row:
            spare += "+"
        ids.append(row.identifier(column) or spare)
    return ids


def _departures(table: Table, columns: dict[str, str | None], order: DateOrder | None) -> dict[int, int]:
    column, date_column = columns["depart_min"], columns["date"]
    in_minutes = "min" in key(column or "")
    moments: list[tuple[Row, Moment]] = []
    for row in table.rows:
        moment = read_moment(table, row, column, in_minutes)
        if moment and date_column and not moment.days:
            day = read_moment(table, row, date_column, in_minutes=False)
            if day and not day.days:
                table.complain(
                    row, date_column, f"{shown(row.text(date_column))} is no date such as 2026-07-03."
                )
            moment = replace(moment, days=day.days) if day and day.days else None
        if moment:
            moments.append((row, moment))
    return to_minutes(table, date_column or column, moments, order)


def _charges(table: Table, column: str | None) -> list[float]:
    percents = [table.number(row, column, _PERCENT) for row in table.rows]
    if all(percent is None or percent <= 1 for percent in percents):
        for row in table.rows:
            if re.fullmatch(r"0?[.,]\d*[1-9]0*", row.text(column)):
                table.complain(
                    row, column, f"{shown(row.text(column))} looks like a fraction. Write 80 for 80%."
                )
    return [100.0 if percent is None else percent for percent in percents]


def _vehicle(
    table: Table, row: Row, columns: dict[str, str | None], drawn: Vehicle, fleet: Sequence[Vehicle]
) -> Vehicle:
    given: dict[str, Any] = {}
    if (kwh := table.number(row, columns["kwh_per_100km"], _KWH_PER_100KM)) is not None:
        given["wh_per_km"] = round(kwh * 10, 6)
    for field, quantity in _CAR_FIELDS.items():
        if (value := table.number(row, columns[field], quantity)) is not None:
            given[field] = value
    if name := row.value(columns["car"]):
        try:
            drawn = find_vehicle(name, fleet)
        except InputError as error:
            table.complain(row, columns["car"], error)
    elif len(given) == len(_CAR_FIELDS):
        return Vehicle(**given)
    return replace(drawn, **given) if given else drawn
