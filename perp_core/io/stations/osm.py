"""OpenStreetMap's amenity=charging_station, from Overpass JSON, GeoJSON or any table of its tags."""

import re
from contextlib import suppress

from perp_core.io.numbers import POWER_UNITS, Quantity
from perp_core.io.stations.collector import NO_DC, NOT_PUBLIC, NOT_WORKING, Collector, Entry
from perp_core.io.stations.ports import MAX_AC_KW, ONLY_DC, Ports, dc_connectors, share_chargers
from perp_core.io.stations.result import StationFile
from perp_core.io.table import Row, Table
from perp_core.model import InputError
from perp_core.model.station import MAX_POWER_KW

CREDIT = "© OpenStreetMap contributors (ODbL)"
COLUMNS = {
    "id": "osmid id fullid",
    "lat": "geometrylatitude lat latitude",
    "lon": "geometrylongitude lon longitude",
    "amenity": "amenity",
}

_SOCKET = re.compile(r"socket:([^:]+)")
_PRIVATE = {"private", "no", "permit", "employees", "residents", "delivery"}
_LIFECYCLE = ("disused", "abandoned", "construction", "proposed", "planned", "removed")
_OUTPUT = Quantity(1, MAX_POWER_KW * 1000, POWER_UNITS, grouped=False)


def matches(table: Table) -> bool:
    """Whether a table holds OpenStreetMap tags."""
    if any(_SOCKET.fullmatch(column) for column in table.columns):
        return True
    tagged = any(row.cells.get("amenity") == "charging_station" for row in table.rows)
    return tagged and not table.find("powerkw ports")


def read(table: Table) -> StationFile:
    """The public stations that name a DC socket."""
    found = Collector(table.name, table.problems)
    column = table.find_all(COLUMNS)
    for position, row in enumerate(table.rows, 1):
        if reason := _reason_to_skip(row, bool(column["amenity"])):
            found.skip(reason)
        elif not (ports := _ports(row)):
            found.skip(NO_DC if any(map(_SOCKET.match, row.cells)) else "no sockets tagged")
        else:
            found.tally("Stations kept although they are for customers", row.text("access") == "customers")
            station_id = row.text("@id") or row.identifier(column["id"]) or f"station-{position}"
            operator = row.text("network") or row.text("brand") or row.text("operator")
            point = table.point(row, column["lat"], column["lon"])
            name = row.text("name") or operator
            found.add(Entry(f"{table.unit} {row.number}", station_id, name, operator, point, ports))
    return found.finish("OpenStreetMap", CREDIT)


def _reason_to_skip(row: Row, has_amenity: bool) -> str:
    def tag(name: str) -> str:
        return row.text(name).lower()

    if any(tag(stage) == "yes" or tag(f"{stage}:amenity") == "charging_station" for stage in _LIFECYCLE):
        return NOT_WORKING
    if has_amenity and tag("amenity") != "charging_station":
        return "not a charging station"
    if tag("operational_status") in ("broken", "closed", "out_of_order", "non-operational"):
        return NOT_WORKING
    if tag("access") in _PRIVATE or tag("motorcar") == "private":
        return NOT_PUBLIC
    return "not for cars" if "no" in (tag("motorcar"), tag("car")) else ""


def _ports(row: Row) -> list[Ports]:
    plugs, ac_plugs = [], 0
    for name in sorted(filter(_SOCKET.fullmatch, row.cells)):
        if row.text(name).lower() in ("no", "0"):
            continue
        count = _count(row.text(name))
        # Tesla's CCS sockets are tagged tesla_supercharger_ccs.
        connectors = dc_connectors("ccs" if name.endswith("ccs") else name)
        outputs = (f"{name}:output", f"{name}:power", "charging_station:output")
        power_kw = next(filter(None, (_output_kw(row.text(tag)) for tag in outputs)), None)
        either_current = not connectors & ONLY_DC
        if connectors and not (either_current and power_kw and power_kw <= MAX_AC_KW):
            plugs.append(Ports(count or 1, power_kw, connectors, guessed=not count))
        else:
            ac_plugs += count or 1
    capacity = _count(row.text("capacity"))
    if len(plugs) == 1 and plugs[0].guessed and capacity > ac_plugs:
        return [plugs[0]._replace(number=capacity - ac_plugs)]
    ports = share_chargers(plugs, max(capacity - ac_plugs, 0))
    return _at_most(ports, capacity) if capacity else ports


def _at_most(ports: list[Ports], capacity: int) -> list[Ports]:
    """The fastest ports, as many as cars can charge at once."""
    kept = []
    for port in sorted(ports, key=lambda port: -(port.power_kw or 0)):
        kept.append(port._replace(number=min(port.number, capacity)))
        capacity -= kept[-1].number
    return kept


def _count(text: str) -> int:
    """A tag's number, or 0 for a value such as 'yes'."""
    return int(match[1]) if (match := re.fullmatch(r"(\d{1,4})(\.0)?", text)) else 0


def _output_kw(text: str) -> float | None:
    """The highest power in a tag such as '50 kW;150 kW'. Tags are free text, so a bad one is ignored."""
    powers = []
    for part in re.split(r"[;/-]|, |(?<=[wW]),", text):
        with suppress(InputError):
            value = _OUTPUT.parse(part.strip())
            powers.append(value / 1000 if value > MAX_POWER_KW else value)
    return max(powers, default=None)
