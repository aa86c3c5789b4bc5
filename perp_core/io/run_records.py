"""The records of a version 1 run file.

Each field is named here with its type, so that the format stays put when a dataclass changes.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from perp_core.model import ChargingPath, Period, Place, PortGroup, Settings, Station, Stop, Vehicle
from perp_core.model.checks import MAX_MINUTE


class Kind(NamedTuple):
    """How one kind of value goes into JSON, and comes out. Reading raises ValueError for another kind."""

    read: Callable[[Any], Any]
    write: Callable[[Any], Any] = lambda value: value


def _checked(name: str, accepts: Callable[[Any], bool]) -> Callable[[Any], Any]:
    def read(value: Any) -> Any:
        if not accepts(value):
            raise ValueError(f"{name} was expected")
        return value

    return read


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and math.isfinite(value) and abs(value) < 1e15


TEXT = Kind(_checked("text", lambda value: type(value) is str and value.encode() is not None))
FLAG = Kind(_checked("true or false", lambda value: type(value) is bool), bool)
NUMBER = Kind(_checked("a number", _is_number), lambda value: value if type(value) is int else float(value))
WHOLE = Kind(_checked("a whole number", lambda value: type(value) is int and abs(value) < 2**40), int)
INDEX = Kind(_checked("an index", lambda value: type(value) is int and value >= 0), int)
# A trip that leaves on the last day may arrive long after it.
MINUTE = Kind(_checked("a minute", lambda value: type(value) is int and 0 <= value <= 2 * MAX_MINUTE), int)

_list = _checked("a list", lambda value: type(value) is list)


def optional(kind: Kind) -> Kind:
    """A value or null."""
    return Kind(
        lambda value: None if value is None else kind.read(value),
        lambda value: None if value is None else kind.write(value),
    )


def many(kind: Kind) -> Kind:
    """A list, read as a tuple."""
    return Kind(
        lambda values: tuple(map(kind.read, _list(values))), lambda values: list(map(kind.write, values))
    )


def record(build: Callable[..., Any], fields: Mapping[str, Kind]) -> Kind:
    """An object with these keys."""
    return Kind(
        lambda stored: build(**{name: kind.read(stored[name]) for name, kind in fields.items()}),
        lambda value: {name: kind.write(getattr(value, name)) for name, kind in fields.items()},
    )


def row(build: Callable[..., Any], fields: Mapping[str, Kind]) -> Kind:
    """A record that comes in great numbers, as a list of its values in this order."""
    named = record(build, fields)
    return Kind(
        lambda stored: named.read(dict(zip(fields, _list(stored), strict=True))),
        lambda value: list(named.write(value).values()),
    )


TEXTS = many(TEXT)
_CONNECTORS = Kind(lambda names: frozenset(TEXTS.read(names)), sorted)
_POSITION = {"lat": optional(NUMBER), "lon": optional(NUMBER)}

GROUP_FIELDS = {
    "ports": WHOLE,
    "power_kw": NUMBER,
    "connectors": _CONNECTORS,
    "power_estimated": FLAG,
    "ports_estimated": FLAG,
}
PERIOD_FIELDS = {"from_min": MINUTE, "to_min": MINUTE, "ports": optional(WHOLE), "group": INDEX}
STATION_FIELDS = {
    "id": TEXT,
    "name": TEXT,
    **_POSITION,
    "operator": TEXT,
    "generated": FLAG,
    "groups": many(record(PortGroup, GROUP_FIELDS)),
    "busy": many(record(Period, PERIOD_FIELDS)),
    "outages": many(record(Period, PERIOD_FIELDS)),
    "power_by_hour": many(WHOLE),
}
PLACE_FIELDS = {"id": TEXT, "name": TEXT, **_POSITION, "population": WHOLE, "snap_km": NUMBER}
VEHICLE_FIELDS = {
    "name": TEXT,
    "battery_kwh": NUMBER,
    "charge_kw": NUMBER,
    "wh_per_km": NUMBER,
    "curve": many(many(NUMBER)),
    "connectors": _CONNECTORS,
}
SETTINGS_FIELDS = {
    "lookahead": WHOLE,
    "lcb": many(WHOLE),
    "slot_min": WHOLE,
    "overhead_min": WHOLE,
    "epsilon_min": WHOLE,
    "max_paths": WHOLE,
    "tolerance_min": WHOLE,
    "reserve_percent": NUMBER,
    "arrival_reserve_percent": optional(NUMBER),
    "trim_last_stop": FLAG,
    "cold_factor": NUMBER,
    "consumption_by_speed": FLAG,
    "speed_by_hour": many(WHOLE),
    "power_by_hour": many(WHOLE),
}
STOP_FIELDS = {
    "station": TEXT,
    "group": INDEX,
    "arrive_min": MINUTE,
    "start_min": MINUTE,
    "leave_min": MINUTE,
    "arrive_wh": WHOLE,
    "leave_wh": WHOLE,
}
PATH_FIELDS = {
    "depart_min": MINUTE,
    "arrive_min": MINUTE,
    "km": NUMBER,
    "overhead_min": MINUTE,
    "arrive_wh": WHOLE,
    "direct_influence": optional(NUMBER),
    "indirect_influence": optional(NUMBER),
    "stops": many(row(Stop, STOP_FIELDS)),
}

STATIONS = many(record(Station, STATION_FIELDS))
PLACES = many(record(Place, PLACE_FIELDS))
VEHICLES = many(record(Vehicle, VEHICLE_FIELDS))
SETTINGS = record(Settings, SETTINGS_FIELDS)
PATH = optional(row(ChargingPath, PATH_FIELDS))
