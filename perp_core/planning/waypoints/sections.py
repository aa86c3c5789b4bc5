"""A trip with waypoints as its sections, and the least time that it can take by way of each station."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from perp_core.charging.arrays import NEVER, Floats, Ints
from perp_core.charging.physics import ROUNDING
from perp_core.model import Request
from perp_core.network.legs import Leg, Legs, Spokes
from perp_core.planning.encoder import Encoder
from perp_core.planning.explain import usable_stations


class Drives(NamedTuple):
    """Each station's leg from one place, or to it. A leg that does not exist needs NEVER Wh."""

    minutes: Ints
    wh: Ints
    km: Floats


class Drive(NamedTuple):
    """One leg. If it does not exist, it needs NEVER Wh."""

    minutes: int
    wh: int
    km: float


class Section(NamedTuple):
    """The legs from a place to the stations, from them to the trip's next place, and straight there."""

    first: Drives
    last: Drives
    direct: Drive


class Bounds(NamedTuple):
    """No trip that stops at a station in one section takes less than `before + after` minutes.

    `before` ends with the overhead of that stop. Both are by station, and infinite where it is of no use.
    """

    before: Floats
    after: Floats


class Sections:
    """One car's legs between the places of a trip.

    A leg *costs* its minutes in the fastest hour, and the time to put its energy back at peak power.
    A trip takes at least what its legs cost, less `spare_min` for the charge that it starts with.
    """

    def __init__(self, encoder: Encoder, request: Request) -> None:
        self.encoder, self.request = encoder, request
        self.car = encoder.car(request.vehicle)
        self.graph = encoder.prepare(request.vehicle)
        self.stays = [waypoint.stay_min for waypoint in request.via]
        network, reach = encoder.network, encoder.reach_km(request.vehicle)
        self.parts = [
            Section(
                self._drives(network.legs_from(start, reach)),
                self._drives(network.legs_to(end, reach)),
                self._drive(network.direct_leg(start, end)),
            )
            for start, end in pairwise(map(network.place, request.places))
        ]
        self.spare_min = (request.start_wh - self.car.arrival_reserve_wh) * self.car.peak_minutes_per_wh
        self._usable = usable_stations(encoder, self.car)

    def cost(self, minutes: np.ndarray | int, wh: np.ndarray | int) -> Floats:
        """What legs cost: infinite for those that a full battery would not last."""
        cost = minutes * (100 / self.encoder.timing.top_speed) + wh * self.car.peak_minutes_per_wh
        return np.where(wh <= self.car.battery_wh, cost, math.inf)

    def wh_of(self, weighted_km: Floats) -> Floats:
        """The energy of legs between stations."""
        return np.ceil(weighted_km * self.car.wh_per_km - ROUNDING)

    def bounds(self) -> tuple[float, list[Bounds]]:
        """The least minutes of the whole trip, and each section's bounds."""
        overhead, spare = self.encoder.timing.overhead, self.spare_min
        outward, inward = (self._costs(legs) for legs in (self.graph.outward.legs, self.graph.inward))
        within, least = [], []
        for first, last, direct in self.parts:
            before = self._spread(outward, self.cost(first.minutes, first.wh) + overhead)
            after = self._spread(inward, self.cost(last.minutes, last.wh))
            within.append(Bounds(before, after))
            least.append((before + after).min(initial=float(self.cost(direct.minutes, direct.wh))))
        bounds = [
            Bounds(
                before + sum(least[:number]) + sum(self.stays[:number]) - spare,
                after + sum(least[number + 1 :]) + sum(self.stays[number:]),
            )
            for number, (before, after) in enumerate(within)
        ]
        return sum(least) + sum(self.stays) - spare, bounds

    def most_charge(self, top_wh: int) -> Iterator[int]:
        """The most charge that the car can reach each place with, if a stop fills it up to `top_wh`.

        It starts with the origin, and ends before the first place that is out of reach.
        """
        car, wh = self.car, self.request.start_wh
        onward = self._costs(self.graph.outward.legs, top_wh - car.reserve_wh)
        for number, (first, last, direct) in enumerate(self.parts):
            yield wh
            reached = self._spread(onward, np.where(first.wh <= wh - car.reserve_wh, 0.0, math.inf))
            wh = int((top_wh - last.wh[np.isfinite(reached)]).max(initial=wh - direct.wh))
            is_last = number == len(self.stays)
            if wh < (car.arrival_reserve_wh if is_last else min(car.reserve_wh, car.arrival_reserve_wh)):
                return
        yield wh

    def _costs(self, legs: Legs, most_wh: int | None = None) -> csr_array:
        """The cost of each leg with a stop, and an empty last row for a place's legs."""
        wh, size = self.wh_of(legs.km), len(legs.start)
        cost = self.cost(legs.minutes, wh) + self.encoder.timing.overhead
        most_wh = self.car.battery_wh - self.car.reserve_wh if most_wh is None else most_wh
        cost[(wh > most_wh) | ~self._usable[legs.target]] = math.inf
        start = np.append(legs.start, legs.start[-1]).astype(np.int32)
        return csr_array((cost, legs.target, start), (size, size))

    def _spread(self, costs: csr_array, first: Floats) -> Floats:
        """The least cost of each station, given that of a place's leg to it."""
        stations = np.flatnonzero(self._usable & np.isfinite(first)).astype(np.int32)
        start = costs.indptr.copy()
        start[-1] += len(stations)
        rows = np.append(costs.data, first[stations]), np.append(costs.indices, stations), start
        least: Floats = dijkstra(csr_array(rows, costs.shape), indices=len(first))
        return least[:-1]

    def _drives(self, spokes: Spokes) -> Drives:
        size = len(self.encoder.network.stations)
        drives = Drives(np.zeros(size, np.int32), np.full(size, NEVER, np.int32), np.zeros(size))
        drives.minutes[spokes.station], drives.km[spokes.station] = spokes.minutes, spokes.km
        drives.wh[spokes.station] = self.encoder.leg_wh(self.car, spokes)
        return drives

    def _drive(self, leg: Leg | None) -> Drive:
        if leg is None:
            return Drive(0, NEVER, 0.0)
        return Drive(int(leg.minutes), int(self.encoder.leg_wh(self.car, leg)), float(leg.km))
