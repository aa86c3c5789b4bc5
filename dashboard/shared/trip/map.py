"""A trip's map: the chosen path, its alternatives, and what the visitor has booked or avoids."""

import math
from collections.abc import Sequence
from string import ascii_uppercase

from dashboard.shared.maps import INK, Map, Marker, Route
from dashboard.shared.maps.geography import Geography
from dashboard.shared.trip.desk import Booked
from dashboard.shared.trip.routes import Alternatives, difference, stations_of
from perp_core.model import Place, Plan, Request, Station
from perp_core.model.vehicle import avoided_by
from perp_core.network.base import Network
from perp_core.report.wording import station_facts
from perp_core.results.legs import trip_nodes

PATH_LAYERS = ("others", "other-stops", "chosen")
"""The map's layers whose ids start with the number of a path."""

STATION_LAYERS = ("stations", "stops", "avoided", "opened")
"""The map's layers whose ids are those of stations."""

CHOSEN = "#009E73"
OTHER = "#56B4E9"
INSPECTED = "#0072B2"
_BOOKED = "#E69F00"
_AVOIDED = "#D55E00"
_MOST_CROSSED = 12


def trip_map(
    network: Network,
    plan: Plan,
    *,
    key: str,
    shown: Sequence[int] = (0,),
    inspected: int = 0,
    own: Sequence[Booked] = (),
    opened: Station | None = None,
    height: int = 430,
    hint: str = "",
) -> None:
    """All stations, and the `shown` paths with the `inspected` on top. A `hint` lets ground take clicks."""
    request, chart = plan.request, Map(network)
    options = Alternatives(plan, tuple(shown) if plan.paths else ())
    letters = place_letters(network, request)

    def route(number: int, colour: str, width: float, opacity: float = 1) -> Route:
        nodes = trip_nodes(network, request, plan.paths[number])
        return Route(str(number), nodes, colour, width, opacity, _tip(network, options, number))

    chart.stations()
    _bookings(chart, network, own)
    if others := options.shown[1:]:
        chart.routes([route(n, OTHER, 4, 0.7) for n in others], layer="others", legend="Other paths")
    if plan.paths:
        chart.routes([route(0, CHOSEN, 5)], layer="chosen", legend="Chosen path")
    if inspected:
        chart.routes([route(inspected, INSPECTED, 4)], layer="inspected", legend=options.name(inspected))
    _avoided(chart, [network.station(name) for name in sorted(avoided_by(request.vehicle))])
    stops = [network.station(name) for path in plan.paths[inspected:][:1] for name in stations_of(path)]
    if opened is not None:
        ring = Marker(opened.id, opened, opened.label, INK, radius=13 if opened in stops else 9)
        chart.markers([ring], layer="opened")
    if others:
        chart.markers(_other_stops(network, options, inspected), layer="other-stops")
    colour = INSPECTED if inspected else CHOSEN
    chart.markers([_stop_marker(at, stops, colour) for at in dict.fromkeys(stops)], layer="stops")
    pins = [Marker(letter, at, at.label, INK, letter, 10, at.label) for at, letter in letters.items()]
    chart.markers(pins, layer="ends")
    reached = [network.station(name) for n in options.shown for name in stations_of(plan.paths[n])]
    chart.show(key=key, height=height, fit=[*letters, *reached], pick_ground=bool(hint), hint=hint)


def place_letters(network: Network, request: Request) -> dict[Place, str]:
    """A letter for each place of a trip, in order. A place that it comes back to keeps its letter."""
    return dict(zip(dict.fromkeys(map(network.place, request.places)), ascii_uppercase, strict=False))


def _stop_marker(at: Station, stops: Sequence[Station], colour: str) -> Marker:
    """A station with the number of each stop that is made there."""
    numbers = ",".join(str(number) for number, stop in enumerate(stops, 1) if stop == at)
    radius = 12 if "," in numbers else 9
    return Marker(at.id, at, "", colour, numbers, radius, f"{at.label}\n{station_facts(at)}")


def _bookings(chart: Map, network: Network, own: Sequence[Booked]) -> None:
    if own:
        lines = [
            Route("own", trip_nodes(network, *booked), _BOOKED, 11, 0.6, "Your booking") for booked in own
        ]
        chart.routes(lines, layer="own", legend="Your bookings")
        held = {name: network.station(name) for booked in own for name in stations_of(booked.path)}
        dots = [Marker(name, at, colour=_BOOKED, radius=13, tip=at.label) for name, at in held.items()]
        chart.markers(dots, layer="own-stops")


def _avoided(chart: Map, stations: Sequence[Station]) -> None:
    """A few stations are crossed out. A whole charging network only changes colour."""
    if len(stations) > _MOST_CROSSED:
        chart.stations(stations, layer="avoided", colour=_AVOIDED, notes="Avoided", legend="Avoided")
    elif stations:
        cross = "\N{MULTIPLICATION SIGN}"
        crossed = [Marker(at.id, at, "", _AVOIDED, cross, 7, f"{at.label}\nAvoided") for at in stations]
        chart.markers(crossed, layer="avoided", legend="Avoided")


def _other_stops(network: Network, options: Alternatives, inspected: int) -> list[Marker]:
    """Paths share roads, so their stations are what a visitor can tell apart and click.

    A path's time against the chosen one stands at the station of its own that has the most room.
    """
    plan, point = options.plan, Geography(network).point
    seen, markers = set(stations_of(plan.paths[inspected])), []
    taken = [point(node) for node in trip_nodes(network, plan.request, plan.paths[inspected])]

    def room(name: str) -> float:
        return min(math.dist(point(network.station(name)), other) for other in taken)

    for number in options.shown:
        names = [name for name in dict.fromkeys(stations_of(plan.paths[number])) if name not in seen]
        labelled = max(names, key=room) if number and names else None
        for name in names:
            at, label = network.station(name), options.later(number) if name == labelled else ""
            tip = f"{at.label}\n{_tip(network, options, number)}"
            markers.append(Marker(f"{number} {name}", at, label, OTHER if number else CHOSEN, "", 6, tip))
        seen.update(names)
        taken += [point(network.station(name)) for name in names]
    return markers


def _tip(network: Network, options: Alternatives, number: int) -> str:
    if not number:
        return options.name(number)
    plan = options.plan
    differs = difference(network, plan.request, plan.paths[0], plan.paths[number])
    return f"{options.name(number)}, {options.later(number)}\n{differs}."
