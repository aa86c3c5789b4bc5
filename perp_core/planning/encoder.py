"""From a request to the arrays that every search reads, and from a search's answer to a path."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from perp_core.charging import encode
from perp_core.charging.arrays import NEVER, Car, Floats, Ints
from perp_core.charging.physics import ROUNDING
from perp_core.model import ChargingPath, Request, Settings, Stop, Vehicle
from perp_core.model.vehicle import avoided_by
from perp_core.network.base import Network
from perp_core.network.legs import Leg, Legs, Spokes
from perp_core.planning.arrays import DESTINATION, ORIGIN, Ends
from perp_core.planning.graph import LEAST_SPEED_FACTOR, Graph, Outward, first_legs, graph_of, weighted_km
from perp_core.planning.guide_cache import GuideCache

NO_PORT = -1
ANY_PORT = -2
_GUIDE_STEP = 0.1


class Position(NamedTuple):
    """Where a car is, when, and with how much charge.

    At a station it holds a port of `group`, is ready for ANY_PORT, or has NO_PORT and is about to leave.
    `consumption` is the factor by which the car has found its own to differ from the rated one.
    """

    station: int
    now_min: int
    wh: int
    group: int = NO_PORT
    consumption: float = 1.0


@dataclass(frozen=True, slots=True)
class Onward(Request):
    """The rest of a trip that is under way. Any strategy plans it as it would a request."""

    at: Position = Position(ORIGIN, 0, 0)  # noqa: RUF009

    @classmethod
    def of(cls, request: Request, at: Position) -> "Onward":
        return cls(request.origin, request.destination, at.now_min, request.vehicle, 0, request.id, at)

    def __post_init__(self) -> None:
        """It is made from a request that has been checked."""


def start_of(request: Request) -> Position:
    """Where a plan for this request begins."""
    if isinstance(request, Onward):
        return request.at
    return Position(ORIGIN, int(request.depart_min), request.start_wh)


def guide_consumption(consumption: float) -> float:
    """The consumption whose guide serves a car. Building one for each car would cost more than its searches.

    A guide for less consumption is still a lower bound, so the search stays exact.
    """
    return consumption if consumption == 1 else (math.floor(consumption / _GUIDE_STEP) - 1e-6) * _GUIDE_STEP


class Trip(NamedTuple):
    """One kind of car between two places, whenever it leaves. The km here are those on the road."""

    graph: Graph
    car: Car
    ends: Ends
    first_km: Floats
    last_km: Floats
    direct_km: float

    def ends_from(self, station: int) -> Ends:
        """The ends of the trip for a car that leaves a station or the ORIGIN."""
        if station == ORIGIN:
            return self.ends
        legs, (_, minutes, wh, _, _) = self.graph.outward.legs, self.ends
        first = Legs(legs.start[station : station + 2], legs.target, legs.minutes, legs.km)
        return Ends(first, minutes, wh, minutes.item(station), wh.item(station))

    def leg(self, start: int, end: int) -> tuple[int, int, float]:
        """The free-flow minutes, Wh and km from a station or the ORIGIN to another or the DESTINATION."""
        ends = self.ends
        if end == DESTINATION and start == ORIGIN:
            return ends.direct_minutes, ends.direct_wh, self.direct_km
        if end == DESTINATION:
            return ends.last_minutes.item(start), ends.last_wh.item(start), self.last_km.item(start)
        legs, km = (ends.first, self.first_km) if start == ORIGIN else self.graph.outward
        first, stop = legs.start[max(start, 0) :][:2].tolist()
        row = first + int((legs.target[first:stop] == end).argmax())
        wh = int(np.ceil(legs.km.item(row) * self.car.wh_per_km - ROUNDING))
        return legs.minutes.item(row), wh, km.item(row)


FoundStop = tuple[int, int, int, int, int, int, int, int]
"""A stop as a search finds it: station, row of the leg to it, group, then the numbers of a `Stop`."""


class Encoder:
    """Encodes requests on one network under one set of settings, and keeps what can be used again."""

    def __init__(self, network: Network, settings: Settings) -> None:
        self.network = network
        self.settings = settings
        self.timing = encode.timing_of(settings)
        self.chargers = encode.chargers_of(network.stations, settings)
        self.first_group: list[int] = self.chargers.first_group.tolist()
        self.guides = GuideCache(network, settings)
        self.car = lru_cache(1024)(self._new_car)
        self.range_km = 0.0
        self.trip_between = lru_cache(2 * self.guides.room)(self._new_trip)
        self._direct = lru_cache(1 << 14)(self._direct_leg)
        self._last = lru_cache(self.guides.room)(self._last_legs)
        self.first_legs = lru_cache(4096)(self._first_legs)
        self._port_watts = lru_cache(None)(partial(encode.port_watts, network.stations))
        self._caps = encode.cap_watts(network.stations)

    def trip(self, request: Request) -> Trip:
        """A request's car and legs."""
        consumption = request.at.consumption if isinstance(request, Onward) else 1.0
        return self.trip_between(request.origin, request.destination, request.vehicle, consumption)

    def path(
        self, trip: Trip, start: Position, found: Iterable[FoundStop], arrive_min: int, arrive_wh: int
    ) -> ChargingPath:
        """The path from a position by way of some stops. A row of -1 stands for a stop with no leg to it."""
        stops, km, at = [], 0.0, start.station
        for station, row, group, reached, plugged, left, from_wh, to_wh in found:
            name, own_group = self.network.stations[station].id, group - self.first_group[station]
            watts = trip.car.held_watts.item(group)
            stops.append(Stop(name, reached, plugged, left, from_wh, to_wh, own_group, watts))
            if row >= 0:
                km += (trip.first_km if at == ORIGIN else trip.graph.outward.road_km).item(row)
            at = station
        km += trip.direct_km if at == ORIGIN else trip.last_km.item(at)
        overhead_min = len(stops) * self.timing.overhead
        return ChargingPath(start.now_min, arrive_min, tuple(stops), km, overhead_min, arrive_wh)

    def prepare(self, vehicle: Vehicle, consumption: float = 1.0) -> Graph:
        """Load the legs that this car can drive. Call it for the longest range first, to load them once."""
        reach = self.reach_km(vehicle) / consumption
        if reach > self.range_km:
            self._legs = self.network.station_legs(reach)  # The shared graph lives as long as these do.
            self.graph = graph_of(self._legs, self.settings, two_way=self.network.two_way)
            self.range_km = reach
        return self.graph

    def reach_km(self, vehicle: Vehicle) -> float:
        """No leg that this car can drive is longer."""
        slowest = LEAST_SPEED_FACTOR if self.settings.consumption_by_speed else 1.0
        return vehicle.range_km / self.settings.cold_factor / slowest + 1e-6

    def leg_wh(self, car: Car, legs: Spokes | Leg) -> np.ndarray:
        """The energy of legs, rounded up once; NEVER at the most."""
        return _whole_wh(car, weighted_km(self.settings, legs.minutes, legs.km))

    def _new_trip(self, origin: str, destination: str, vehicle: Vehicle, consumption: float) -> Trip:
        graph, car = self.prepare(vehicle, consumption), self.car(vehicle)
        car = car._replace(wh_per_km=car.wh_per_km * consumption)
        first, (minutes, weighted, km) = (
            self.first_legs(origin, self.range_km),
            self._last(destination, self.range_km),
        )
        direct, direct_weighted = self._direct(origin, destination)
        direct_wh = math.ceil(min(direct_weighted * car.wh_per_km - ROUNDING, NEVER))
        ends = Ends(first.legs, minutes, _whole_wh(car, weighted), int(direct.minutes), direct_wh)
        return Trip(graph, car, ends, first.road_km, km, float(direct.km))

    def _new_car(self, vehicle: Vehicle) -> Car:
        watts = self._port_watts(vehicle.connectors, vehicle.make)
        if avoided := avoided_by(vehicle):
            is_avoided = [station.id in avoided for station in self.network.stations]
            watts = np.where(np.repeat(is_avoided, np.diff(self.chargers.first_group)), 0.0, watts)
        return encode.car_of(vehicle, self.settings, watts, self._caps)

    def _first_legs(self, origin: str, range_km: float) -> Outward:
        return first_legs(self.network.legs_from(self.network.place(origin), range_km), self.settings)

    def _last_legs(self, destination: str, range_km: float) -> tuple[Ints, Floats, Floats]:
        """Each station's minutes, weighted km and km on the road to a destination."""
        size, spokes = (
            len(self.network.stations),
            self.network.legs_to(self.network.place(destination), range_km),
        )
        minutes, weighted, km = np.full(size, NEVER, np.int32), np.full(size, np.inf), np.zeros(size)
        minutes[spokes.station], km[spokes.station] = spokes.minutes, spokes.km
        weighted[spokes.station] = weighted_km(self.settings, spokes.minutes, spokes.km)
        return minutes, weighted, km

    def _direct_leg(self, origin: str, destination: str) -> tuple[Leg, float]:
        """The leg with no stop, and its weighted km."""
        leg = self.network.direct_leg(self.network.place(origin), self.network.place(destination))
        return (Leg(0, 0.0), math.inf) if leg is None else (leg, float(weighted_km(self.settings, *leg)))


def _whole_wh(car: Car, weighted: Floats) -> Ints:
    return np.minimum(np.ceil(weighted * car.wh_per_km - ROUNDING), NEVER).astype(np.int32)
