"""OCPI Locations, versions 2.1.1 to 2.3. A port is an EVSE, which charges one car at a time."""

from collections import Counter
from collections.abc import Sequence

from perp_core.io.stations.collector import NOT_PUBLIC, NOT_WORKING, Collector, Entry
from perp_core.io.stations.ports import ONLY_DC, Ports, dc_connectors, one_port
from perp_core.io.stations.records import Fields, Record
from perp_core.io.stations.result import StationFile
from perp_core.io.text import key

_CLOSED_STATUS = {"inoperative", "outoforder", "planned", "removed"}
_NOT_FOR_CARS = ("pantograph", "mcs")


def matches(record: Record) -> bool:
    """Whether a record is an OCPI Location."""
    return "evses" in record


def read(name: str, records: Sequence[Record]) -> StationFile:
    """The published locations that have a working DC port."""
    found = Collector(name, [])
    locations = [Fields(record, f"record {n}", found.problems) for n, record in enumerate(records, 1)]
    uses = Counter(location.text("id") for location in locations)
    for number, location in enumerate(locations, 1):
        if key(location.text("publish")) == "false":
            found.skip(NOT_PUBLIC)
            continue
        station_id = location.text("id") or f"station-{number}"
        if uses[station_id] > 1:  # an id is unique only within its party
            station_id = "*".join(filter(None, map(location.text, ("country_code", "party_id", "id"))))
        _add(found, location, station_id)
    return found.finish("OCPI Locations")


def _add(found: Collector, location: Fields, station_id: str) -> None:
    ports, closed = [], 0
    for evse in location.children("evses"):
        if plugs := [_plug(found, plug) for plug in evse.children("connectors") if _is_dc(plug)]:
            if key(evse.text("status")) in _CLOSED_STATUS:
                closed += 1
            else:
                ports.append(one_port(plugs))
    if closed and not ports:
        found.skip(NOT_WORKING)
        return
    found.tally("DC ports left out of working stations because they are not in service", closed)
    name = location.text("name") or location.text("address")
    operator = location.child("operator").text("name") or location.text("party_id")
    point = location.child("coordinates").point() if ports else None
    found.add(Entry(location.where, station_id, name, operator, point, ports))


def _is_dc(connector: Fields) -> bool:
    standard, power_type = key(connector.text("standard")), key(connector.text("power_type"))
    if standard.startswith(_NOT_FOR_CARS):
        return False
    return power_type == "dc" if power_type else bool(dc_connectors(standard) & ONLY_DC)


def _plug(found: Collector, connector: Fields) -> Ports:
    watts = connector.number("max_electric_power")
    if watts and watts < 1000:
        found.tally("Powers given in kW, where OCPI asks for watts, and read as kW")
        watts *= 1000
    if not watts:
        # Version 2.1.1 has no power, and no "max_" before the other two.
        volts = connector.number("max_voltage") or connector.number("voltage") or 0
        watts = volts * (connector.number("max_amperage") or connector.number("amperage") or 0)
        found.tally("Connectors whose power is taken as volts x amps, which can overstate it", bool(watts))
    return Ports(1, watts / 1000 or None, dc_connectors(connector.text("standard")))
