"""The Bundesnetzagentur's register of German chargers. A row is one charger with up to six ports."""

import re

from perp_core.io.coordinates import SWAPPED, Point
from perp_core.io.numbers import POWER_KW
from perp_core.io.stations.collector import NOT_WORKING, Collector, Entry
from perp_core.io.stations.ports import Ports, dc_connectors, one_port
from perp_core.io.stations.result import StationFile
from perp_core.io.table import Row, Table
from perp_core.io.text import key
from perp_core.model import InputError

CREDIT = "Bundesnetzagentur.de (CC BY 4.0)"

_PORT_NUMBERS = range(1, 13)
COLUMNS = {
    "id": "ladeeinrichtungsid",
    "operator": "betreiber",
    "status": "status",
    "street": "strasse adresse",
    "house": "hausnummer",
    "town": "ort postleitzahlort",
    "lat": "geometrylatitude breitengrad breitengraddg",
    "lon": "geometrylongitude langengrad laengengrad langengraddg",
    "rating": "nennleistungladeeinrichtungkw nennleistungladeeinrichtung "
    "anschlussleistung anschlussleistungkw",
    **{f"plugs{n}": f"steckertypen{n}" for n in _PORT_NUMBERS},
    **{f"kw{n}": f"nennleistungstecker{n} nennleistungstecker{n}kw p{n}kw p{n}" for n in _PORT_NUMBERS},
}


def matches(table: Table) -> bool:
    """Whether a table has the register's columns."""
    return all(table.find(COLUMNS[field]) for field in ("plugs1", "lat", "lon"))


def read(table: Table) -> StationFile:
    """The chargers in service that have a DC port. The register lists only public ones."""
    found = Collector(table.name, table.problems)
    column = table.find_all(COLUMNS)
    for position, row in enumerate(table.rows, 1):
        if key(row.text(column["status"])) not in ("", "inbetrieb"):
            found.skip(NOT_WORKING)
            continue
        ports = [
            port for n in _PORT_NUMBERS if (port := _port(table, row, column[f"plugs{n}"], column[f"kw{n}"]))
        ]
        if ports and (rating := table.number(row, column["rating"], POWER_KW)):
            found.tally(
                "Ports held to their charger's rating", sum((p.power_kw or 0) > rating for p in ports)
            )
            ports = [port._replace(power_kw=min(port.power_kw or rating, rating)) for port in ports]
        street = f"{row.text(column['street'])} {row.text(column['house']).lstrip('0')}".strip()
        found.add(
            Entry(
                f"{table.unit} {row.number}",
                row.identifier(column["id"]) or f"station-{position}",
                ", ".join(filter(None, (street, row.text(column["town"])))),
                row.text(column["operator"]),
                _point(table, row, column) if ports else None,
                ports,
            )
        )
    return found.finish("Bundesnetzagentur register", CREDIT)


def _point(table: Table, row: Row, column: dict[str, str | None]) -> Point | None:
    point = table.point(row, column["lat"], column["lon"])
    if point and point[0] < point[1]:  # true nowhere in Germany
        table.complain(row, column["lat"], f"{SWAPPED}. Exchange them.")
    return point


def _port(table: Table, row: Row, plugs_column: str | None, kw_column: str | None) -> Ports | None:
    """A port's plugs and their powers are two lists in step, or one power for all."""
    names = re.split("[;,]", row.text(plugs_column))
    powers = row.value(kw_column).split(";")
    plugs = []
    for index, name in enumerate(names):
        connectors = dc_connectors(name)
        if key(name).startswith("ac") or not connectors:
            continue
        power = powers[min(index, len(powers) - 1)].strip()
        try:
            plugs.append(Ports(1, POWER_KW.parse(power, ",") if power else None, connectors))
        except InputError as error:
            table.complain(row, kw_column, error)
            plugs.append(Ports(1, None, connectors))
    return one_port(plugs) if plugs else None
