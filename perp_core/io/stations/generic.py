"""Any table of stations: its columns are recognised by name, or mapped by the user."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from perp_core.io.coordinates import Point, parse_point
from perp_core.io.numbers import PORTS, POWER_KW, Quantity
from perp_core.io.places import parse_pair
from perp_core.io.stations.collector import NO_DC, NOT_PUBLIC, NOT_WORKING, Collector, Entry
from perp_core.io.stations.ports import MAX_AC_KW, ONLY_DC, Ports, dc_connectors, names_ac
from perp_core.io.stations.result import StationFile
from perp_core.io.stations.swaps import find_swaps
from perp_core.io.table import Row, Table
from perp_core.io.text import key, listing, shown
from perp_core.model import InputError
from perp_core.model.errors import unknown

COLUMNS = {
    "lat": "geometrylatitude lat latitude latdeg latitudedeg breitengrad breite latitud latitudine "
    "breedtegraad consolidatedlatitude y ycoord",
    "lon": "geometrylongitude lon lng long longitude londeg longitudedeg langengrad laengengrad lange "
    "longitud longitudine lengtegraad consolidatedlongitude x xcoord",
    "id": "id stationid siteid locationid idstationitinerance chargedeviceid ref",
    "name": "name stationname sitename locationname title nomstation nom nombre bezeichnung station site",
    "ports": "ports dcports numports portcount numberofports evdcfastcount evdcfastnum stalls stallcount "
    "chargers numberofchargers chargepoints plugs points numberofpoints evses ladepunkte anzahlladepunkte",
    "power_kw": "powerkw kw maxkw maxpowerkw dckw ratedpowerkw outputkw chargingpowerkw power maxpower "
    "ratedpower chargingpower leistungkw leistung puissancenominale puissance potencia "
    "powerw maxpowerw watts",
    "connectors": "connectors connector connectortypes connectortype evconnectortypes plugtype plugtypes "
    "plug stecker steckertyp",
    "operator": "operator network evnetwork operatorname networkname cpo brand betreiber nomoperateur",
    "current": "current currenttype powertype acdc chargertype charginglevel",
    "access": "access accesscode accesstype public ispublic",
    "status": "status statuscode operationalstatus operational",
    "coordinates": "coordinates coords latlon latlng latlong position wkt geometry geom location",
}
FIELDS = tuple(COLUMNS)

_WATTS = Quantity(0, POWER_KW.high * 1000, {"w": 1, "kw": 1000})
_WKT_POINT = re.compile(r"point ?z? ?\( ?(\S+) ([^\s)]+).*", re.IGNORECASE)
_PRIVATE = re.compile(r"priv|restricted|staff|employee|fleet|resident|no[nt]public|(no|n|false|0)$")
_CLOSED = re.compile(
    r"closed|planned|proposed|(under)?construction|comingsoon|outof|inop|inactive|no[nt](op|inserv|work|avail)|"
    r"removed|decomm|broken|offline|unavailable|temporar|fault|ausserbetrieb|geplant|(no|n|false|0|p|t)$"
)
_OPEN = re.compile(r"open|operat|active|avail|inserv|inuse|inbetrieb|work|live|online|(yes|y|true|1|e|ok|)$")


class UnknownColumnsError(InputError):
    """A station table's columns are not recognised. Map `fields` to `columns` and read it again.

    `missing` are the fields that must be mapped, and `recognised` the ones that already are.
    """

    def __init__(
        self,
        message: str,
        columns: Sequence[str] = (),
        missing: Sequence[str] = (),
        recognised: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.columns = tuple(columns)
        self.fields = FIELDS
        self.missing = tuple(missing)
        self.recognised = dict(recognised or {})


def read(table: Table, mapping: Mapping[str, str]) -> StationFile:
    """The stations of a table. Rows with one id and one position are the port groups of one station."""
    column = _find_columns(table, mapping)
    found = Collector(table.name, table.problems)
    entries: dict[tuple[str, Point | None], Entry] = {}
    for position, row in enumerate(table.rows, 1):
        if reason := _reason_to_skip(found, row, column):
            found.skip(reason)
            continue
        entry = Entry(
            f"{table.unit} {row.number}",
            row.identifier(column["id"]) or f"station-{position}",
            row.text(column["name"]),
            row.value(column["operator"]),
            _point(table, row, column),
            _ports(found, table, row, column),
        )
        if first := entries.get((entry.id, entry.point)):
            entry = _joined(found, first, entry, counted=bool(column["ports"]))
        entries[entry.id, entry.point] = entry
    if not {"lat", "lon"} <= mapping.keys():
        table.problems += find_swaps({entry.where: entry.point for entry in entries.values() if entry.point})
    for entry in entries.values():
        found.add(entry)
    if unused := [name for name in table.used_columns() if name not in column.values()]:
        found.notes.append(f"Columns not used: {listing(unused)}.")
    return found.finish("Station table", strict=True)


def _joined(found: Collector, first: Entry, entry: Entry, counted: bool) -> Entry:
    """A station with a further row's ports. Where rows count ports, one kind twice is a mistake."""
    kinds = {(port.power_kw, port.connectors) for port in first.ports}
    if counted and any((port.power_kw, port.connectors) in kinds for port in entry.ports):
        found.problems.append(
            f"{entry.where}: duplicate id {shown(entry.id)}, also in {first.where}. Keep one."
        )
    found.tally("Rows added as further ports of the station with their id")
    return replace(first, ports=[*first.ports, *entry.ports])


def _find_columns(table: Table, mapping: Mapping[str, str]) -> dict[str, str | None]:
    column = {field: None if field in mapping else table.find(names) for field, names in COLUMNS.items()}
    for field, name in mapping.items():
        if field not in COLUMNS:
            raise unknown("station field", field, FIELDS)
        column[field] = name if name in table.columns else table.find(key(name))
        if name and not column[field]:
            raise unknown("column", name, table.columns)
    has_pair = column["lat"] and column["lon"] and "coordinates" not in mapping
    # A column called "location" may hold addresses.
    has_decimals = any(re.search(r"\d[.,]\d", row.text(column["coordinates"])) for row in table.rows[:100])
    if has_pair or not has_decimals:
        column["coordinates"] = None
    missing = [] if column["coordinates"] else [field for field in ("lat", "lon") if not column[field]]
    if missing:
        example = ",".join(f"{field}=COLUMN" for field in missing)
        raise UnknownColumnsError(
            f"{table.name} has no column that PERP knows as {' or '.join(missing)}. Its columns are "
            f"{listing(table.columns)}. Map them with --columns {example}. "
            f"The fields are {', '.join(FIELDS)}.",
            table.columns,
            missing,
            {field: name for field, name in column.items() if name},
        )
    return column


def _reason_to_skip(found: Collector, row: Row, column: Mapping[str, str | None]) -> str:
    status, current = key(row.value(column["status"])), key(row.value(column["current"]))
    if _PRIVATE.match(key(row.value(column["access"]))):
        return NOT_PUBLIC
    if _CLOSED.match(status):
        return NOT_WORKING
    if not _OPEN.match(status):
        found.tally("Rows kept although their status is not understood")
    if "dc" in current:
        return ""
    plugs = row.value(column["connectors"])
    return NO_DC if names_ac(current) or (names_ac(plugs) and not dc_connectors(plugs)) else ""


def _ports(found: Collector, table: Table, row: Row, column: Mapping[str, str | None]) -> list[Ports]:
    if re.search(r"(power|leistung)w$|watt", key(column["power_kw"] or "")):
        power_kw = (table.number(row, column["power_kw"], _WATTS) or 0) / 1000
    else:
        power_kw = table.number(row, column["power_kw"], POWER_KW) or 0
    if 0 < power_kw < 1:
        table.complain(row, column["power_kw"], f"{power_kw:g} kW is too little. Give the power in kW.")
    count = table.number(row, column["ports"], PORTS)
    connectors = dc_connectors(row.value(column["connectors"]))
    says_dc = connectors & ONLY_DC or "dc" in key(row.value(column["current"]))
    if 0 < power_kw <= MAX_AC_KW and not says_dc:
        found.tally(f"Rows taken as AC, having {MAX_AC_KW} kW or less and no DC connector")
        return []
    return [Ports(1 if count is None else int(count), power_kw, connectors, guessed=count is None)]


def _point(table: Table, row: Row, column: Mapping[str, str | None]) -> Point | None:
    if not (text := row.value(column["coordinates"])):
        return table.point(row, column["lat"], column["lon"])
    try:
        wkt = _WKT_POINT.fullmatch(text)
        if point := parse_point(wkt[2], wkt[1]) if wkt else parse_pair(text):
            return point
        table.complain(
            row, column["coordinates"], f"{shown(text)} is not a position. Write it as 'lat, lon'."
        )
    except InputError as error:
        table.complain(row, column["coordinates"], error)
    return None
