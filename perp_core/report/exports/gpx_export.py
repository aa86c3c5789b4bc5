"""The `gpx` export: a waypoint for each station used, and a route and a track for each car that left."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from gpxpy import gpx

from perp_core import __version__
from perp_core.model import ChargingPath, InputError, Request, Stop
from perp_core.model.clock import clock
from perp_core.network.base import Network
from perp_core.report.provenance import data_credits, notices
from perp_core.report.safe_text import xml_text
from perp_core.report.wording import station_facts
from perp_core.results.legs import Node, leg_course, trip_courses, way_of
from perp_core.results.local_time import LocalTime
from perp_core.results.run import Run, TripResult
from perp_core.results.usage import station_use


def run_gpx(run: Run) -> str:
    """GPX 1.1. A run has clock times but no date, so times are in the descriptions."""
    network, courses = run.network, trip_courses(run)
    document = gpx.GPX()
    document.creator, document.name = f"PERP {__version__}", f"{network.name}: {run.strategy}"
    about = [run.summary(), *notices(network, [run]), "; ".join(data_credits(network, [run]))]
    document.description = " ".join(about)
    used = (use.station for use in station_use(run) if use.stops and use.station.lat is not None)
    document.waypoints = [
        gpx.GPXWaypoint(at.lat, at.lon, name=at.label, description=station_facts(at)) for at in used
    ]
    for trip, course in zip(run.trips, courses, strict=True):
        if (way := way_of(trip)) is not None:
            route = _route(network, trip, way)
            track = gpx.GPXTrack(route.name, route.description)
            track.segments = [gpx.GPXTrackSegment([gpx.GPXTrackPoint(y, x) for x, y in course.tolist()])]
            document.routes.append(route)
            document.tracks.append(track)
    return xml_text(document.to_xml(version="1.1", prettyprint=False))


def trip_gpx(network: Network, request: Request, path: ChargingPath) -> str:
    """One planned trip, as a route through its stops and waypoints and as a track. Times are local."""
    nodes, local = network.calls(request, path), LocalTime(network.place(request.origin))
    if any(node.lat is None for node in nodes):
        raise InputError("GPX needs coordinates. Give this trip's stations and places lat and lon.")
    texts = [f"Leave {clock(path.depart_min)}."]
    for node, call in zip(nodes[1:], path.itinerary, strict=False):
        time = partial(local.clock, node=node)
        stay = f"Arrive {time(call.arrive_min)}. Leave {time(call.leave_min)}."
        texts.append(_stop_text(call, time) if isinstance(call, Stop) else stay)
    texts.append(f"Arrive {local.clock(path.arrive_min, nodes[-1])}.")
    document = gpx.GPX()
    document.creator = f"PERP {__version__}"
    document.name = " to ".join(network.place(text).label for text in request.places)
    document.description = " ".join([*notices(network), "; ".join(data_credits(network))])
    route, track = gpx.GPXRoute(document.name), gpx.GPXTrack(document.name)
    route.points = [
        gpx.GPXRoutePoint(node.lat, node.lon, name=node.label, description=text)
        for node, text in zip(nodes, texts, strict=True)
    ]
    course = (point for leg in pairwise(nodes) for point in leg_course(network, *leg).tolist())
    track.segments = [gpx.GPXTrackSegment([gpx.GPXTrackPoint(y, x) for x, y in course])]
    document.routes, document.tracks = [route], [track]
    return xml_text(document.to_xml(version="1.1", prettyprint=False))


def _route(network: Network, trip: TripResult, path: ChargingPath) -> gpx.GPXRoute:
    request = trip.request
    origin, destination = network.place(request.origin), network.place(request.destination)
    name = f"{request.id}: {origin.label} to {destination.label}"
    about = f"{clock(path.depart_min)} to {clock(path.arrive_min)}, {path.km:,.0f} km. {trip.reason}"
    route = gpx.GPXRoute(name + " (stranded)" * trip.stranded, about.strip())
    visits: list[tuple[Node, str]] = [
        (origin, f"Leave {clock(path.depart_min)}."),
        *((network.station(stop.station), _stop_text(stop)) for stop in path.stops),
        *([] if trip.stranded else [(destination, f"Arrive {clock(path.arrive_min)}.")]),
    ]
    route.points = [
        gpx.GPXRoutePoint(node.lat, node.lon, name=node.label, description=text)
        for node, text in visits
        if node.lat is not None
    ]
    return route


def _stop_text(stop: Stop, time: Callable[[int], str] = clock) -> str:
    if stop.leave_wh == stop.arrive_wh:
        return f"Arrive {time(stop.arrive_min)}. No charge is taken here."
    return (
        f"Arrive {time(stop.arrive_min)}. Charge {time(stop.start_min)} to {time(stop.leave_min)}, "
        f"from {stop.arrive_wh / 1000:.1f} to {stop.leave_wh / 1000:.1f} kWh."
    )
