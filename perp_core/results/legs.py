"""Where the trips of a run went."""

from itertools import pairwise

import numpy as np
import shapely

from perp_core.model import ChargingPath, Place, Request, Station, Stop
from perp_core.network.base import Line, Network
from perp_core.network.geometry import DECIMALS
from perp_core.network.saved import ends_of
from perp_core.results.run import Run, TripResult

Node = Place | Station

_ROUTE_DETAIL_DEGREES = 0.0003


def trip_nodes(network: Network, request: Request, path: ChargingPath) -> list[Node]:
    """A trip's origin, the stations and waypoints that it calls at, and its destination."""
    return network.calls(request, path)


def battery_points(request: Request, path: ChargingPath) -> list[tuple[int, int]]:
    """The charge over a trip as (minute, Wh), at each moment when the car starts or ends doing something."""
    points = [(path.depart_min, request.start_wh)]
    for call in path.itinerary:
        points.append((call.arrive_min, call.arrive_wh))
        if isinstance(call, Stop):
            points += [(call.start_min, call.arrive_wh), (call.leave_min, call.leave_wh)]
        else:
            points.append((call.leave_min, call.arrive_wh))
    return [*points, (path.arrive_min, path.arrive_wh)]


def legs_of(network: Network, request: Request, path: ChargingPath) -> list[tuple[Node, Node]]:
    """The start and end of each leg."""
    return list(pairwise(trip_nodes(network, request, path)))


def way_of(trip: TripResult) -> ChargingPath | None:
    """What a car drove, whether it arrived or was stranded. None if it never left."""
    return trip.path or trip.driven


def nodes_driven(network: Network, trip: TripResult) -> list[Node]:
    """Where a car has been. A stranded one ends at its last stop, or at its origin."""
    nodes = trip_nodes(network, trip.request, way) if (way := way_of(trip)) else []
    return nodes[:-1] if trip.stranded else nodes


def legs_driven(network: Network, trip: TripResult) -> list[tuple[Node, Node]]:
    """The start and end of each leg that a car drove."""
    return list(pairwise(nodes_driven(network, trip)))


def stops_made(run: Run) -> list[Stop]:
    """Every stop of a run, those of stranded cars too."""
    return [stop for trip in run.trips if (way := way_of(trip)) for stop in way.stops]


def trip_ends(run: Run) -> list[Place]:
    """The places that trips start from or end at."""
    names = (name for trip in run.trips for name in (trip.request.origin, trip.request.destination))
    return [run.network.place(name) for name in dict.fromkeys(names)]


def leg_course(network: Network, start: Node, end: Node) -> Line:
    """Rounded as a run file rounds it, so that a saved run exports exactly what the live one does."""
    return np.round(network.route(start, end), DECIMALS)


def trip_courses(run: Run) -> list[Line]:
    """Each trip's course to about 30 m. It is empty for a car that never left, or with no coordinates."""
    known: dict[object, Line] = {}

    def course(start: Node, end: Node) -> Line:
        if (ends := ends_of(start, end)) not in known:
            known[ends] = _simplified(leg_course(run.network, start, end))
        return known[ends]

    return [_joined([course(*leg) for leg in legs_driven(run.network, trip)]) for trip in run.trips]


def _simplified(course: Line) -> Line:
    if len(course) < 3:
        return course
    line = shapely.simplify(shapely.linestrings(course), _ROUTE_DETAIL_DEGREES, preserve_topology=False)
    return shapely.get_coordinates(line)


def _joined(legs: list[Line]) -> Line:
    course = np.concatenate([np.empty((0, 2)), *legs])
    return course[np.diff(course, axis=0, prepend=np.nan).any(axis=1)] if len(course) else course
