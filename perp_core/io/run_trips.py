"""The trips in a run file. They come in great numbers, so each record is a row in the order of the layout."""

from collections.abc import Mapping, Sequence
from typing import Any

from perp_core.io.run_records import Layout, from_plain, layout_of
from perp_core.model import ChargingPath, Vehicle
from perp_core.model.checks import MAX_MINUTE
from perp_core.model.request import refuse_waypoints
from perp_core.network.base import Network
from perp_core.results.run import TripResult

# Version 1 files list no layout.
VERSION_1_ROWS = {
    "Request": ["id", "origin", "destination", "depart_min", "vehicle", "soc_percent"],
    "TripResult": ["request", "path", "planned", "reason"],
    "ChargingPath": [
        *("depart_min", "arrive_min", "km", "overhead_min", "arrive_wh"),
        *("direct_influence", "indirect_influence", "stops"),
    ],
    "Stop": ["station", "group", "arrive_min", "start_min", "leave_min", "arrive_wh", "leave_wh"],
}

_ROWS = layout_of(TripResult)
_PATHS = ("path", "planned", "driven")
# A trip that leaves on the last day may arrive long after it.
_LAST_MINUTE = 2 * MAX_MINUTE
_LARGEST = 2**40


def write_trip(trip: TripResult, cars: Mapping[Vehicle, int]) -> list[Any]:
    """The request's row, with its car as an index, followed by the trip's other fields."""
    refuse_waypoints([trip.request], "saved in a run")
    paths = {
        name: path and _row(path, stops=list(map(_row, path.stops)))
        for name in _PATHS
        for path in [getattr(trip, name)]
    }
    return _row(trip.request, vehicle=cars[trip.request.vehicle]) + _row(trip, **paths)[1:]


def read_trip(row: list[Any], layout: Layout, cars: Mapping[int, Vehicle], network: Network) -> TripResult:
    """The trip of a row. Nonsense raises a ValueError, a TypeError or a LookupError."""

    def named(kind: str, values: Sequence[Any]) -> dict[str, Any]:
        return dict(zip(layout[kind], values, strict=True))

    count = len(layout["Request"])
    request = named("Request", row[:count])
    stored = named("TripResult", [request | {"vehicle": cars[request["vehicle"]]}, *row[count:]])
    for name in _PATHS:
        if stored.get(name) is not None:
            path = stored[name] = named("ChargingPath", stored[name])
            path["stops"] = [named("Stop", stop) for stop in path["stops"]]
    trip = from_plain(stored, TripResult)
    for place in (trip.request.origin, trip.request.destination):
        network.place(place)
    for driven in filter(None, (trip.path, trip.planned, trip.driven)):
        _check(driven, network)
    return trip


def _row(record: Any, **instead: Any) -> list[Any]:
    return [instead.get(name, getattr(record, name)) for name in _ROWS[type(record).__name__]]


def _check(path: ChargingPath, network: Network) -> None:
    minutes, amounts = [0, path.depart_min], [path.km, path.overhead_min, path.arrive_wh]
    for stop in path.stops:
        if not 0 <= stop.group < len(network.station(stop.station).groups):
            raise ValueError("a stop uses ports that its station lacks")
        minutes += stop.arrive_min, stop.start_min, stop.leave_min
        amounts += stop.arrive_wh, stop.leave_wh
    minutes += path.arrive_min, _LAST_MINUTE
    if minutes != sorted(minutes):
        raise ValueError("a trip's times are out of order")
    if not all(abs(amount) < _LARGEST for amount in amounts):
        raise ValueError("a trip's distance or charge is out of range")
