"""Why a trip cannot be made: where the car gets stuck, and the gap against its range."""

import math
from collections.abc import Callable

import numpy as np

from perp_core.model import Request
from perp_core.network.legs import Leg, Spokes
from perp_core.planning.kernels.arrays import Floats
from perp_core.planning.queries import Queries

_REMEDY = "Try a car with more range, more charge or less reserve, or add a station in the gap."


def explain(queries: Queries, request: Request) -> str:
    """The reason for a request that has no path. Bookings never are one: a car can always wait."""
    network, car = queries.network, queries.car(request.vehicle)
    origin, destination = network.place(request.origin), network.place(request.destination)
    usable = (
        np.logical_or.reduceat(car.rate_class >= 0, queries.chargers.first_group[:-1])
        if network.stations
        else np.zeros(0, bool)
    )
    first, last = network.legs_from(origin, math.inf), network.legs_to(destination, math.inf)
    remaining = _km_to_destination(queries, request, last)
    direct = network.direct_leg(origin, destination)
    from_origin = min(
        (first.km + remaining[first.station]).min(initial=math.inf), direct.km if direct else math.inf
    )
    if from_origin == math.inf:
        return f"No road leads from {origin.label} to {destination.label} in this network. Check both places."

    reached = np.flatnonzero(_reachable(queries, request, first, usable) & (remaining < from_origin))
    if len(reached):
        index = reached[remaining[reached].argmin()]
        station, rows = network.stations[index], np.flatnonzero(last.station == index)
        stuck, wh, left_km = f"gets no further than {station.label}", int(car.levels[-1]), remaining[index]
        onward = network.legs_onward(station)
        direct = Leg(int(last.minutes[rows[0]]), float(last.km[rows[0]])) if len(rows) else None
    else:
        stuck, wh, left_km, onward = f"is stuck at {origin.label}", request.start_wh, from_origin, first

    closer = np.flatnonzero(usable[onward.station] & (remaining[onward.station] < left_km))
    options = [
        (
            Leg(int(onward.minutes[row]), float(onward.km[row])),
            f"The next charger, {network.stations[onward.station[row]].label},",
            car.reserve_wh,
        )
        for row in closer[np.argsort(onward.km[closer])[:1]]
    ]
    if direct is not None:
        options.append(
            (
                direct,
                f"No charger that fits it lies before {destination.label}, which",
                car.arrival_reserve_wh,
            )
        )
    where = f"The car {stuck}, {left_km:,.0f} km from {destination.label}."
    if not options:
        return f"{where} No charger that fits it lies on the way. Check the car's connectors and the station filters."
    leg, goal, reserve_wh = min(options, key=lambda option: option[0].km)
    range_km = max(wh - reserve_wh, 0) * leg.km / max(int(queries.leg_wh(car, leg)), 1)
    if range_km >= leg.km:
        return f"{where} {goal} is so near that the car arrives above its highest LCB level and cannot stop. Add a higher level."
    short = math.ceil(leg.km - range_km)
    return f"{where} {goal} is {leg.km:,.0f} km on, and its range from there is {range_km:,.0f} km: {short:,} km short. {_REMEDY}"


def _km_to_destination(queries: Queries, request: Request, last: Spokes) -> Floats:
    """By the leg to the destination where a station has one, else by a chain of legs."""
    inward = queries.prepare(request.vehicle).inward
    km = np.full(len(queries.network.stations), math.inf)
    km[last.station] = last.km
    has_leg = np.isfinite(km)

    def relax(station: int) -> np.ndarray:
        rows = slice(inward.start[station], inward.start[station + 1])
        sources, through = inward.target[rows], km[station] + inward.km[rows]
        better = ~has_leg[sources] & (through < km[sources])
        km[sources[better]] = through[better]
        return sources[better]

    _spread(last.station, relax)
    return km


def _reachable(queries: Queries, request: Request, first: Spokes, usable: np.ndarray) -> np.ndarray:
    """The stations at which the car can stop and charge."""
    car, legs = queries.car(request.vehicle), queries.prepare(request.vehicle).outward.legs
    top, reached = int(car.levels[-1]), np.zeros(len(usable), bool)

    def stop_at(stations: np.ndarray, arrive_wh: np.ndarray) -> np.ndarray:
        new = stations[
            (arrive_wh >= car.reserve_wh) & (arrive_wh < top) & usable[stations] & ~reached[stations]
        ]
        reached[new] = True
        return new

    def drive_on(station: int) -> np.ndarray:
        rows = slice(legs.start[station], legs.start[station + 1])
        return stop_at(legs.target[rows], top - np.ceil(legs.km[rows] * car.wh_per_km - 1e-9))

    _spread(stop_at(first.station, request.start_wh - queries.leg_wh(car, first)), drive_on)
    return reached


def _spread(stations: np.ndarray, visit: Callable[[int], np.ndarray]) -> None:
    """Visit stations, then those that each visit returns, until none is left."""
    while len(stations):
        stations = np.unique(np.concatenate([visit(station) for station in stations]))
