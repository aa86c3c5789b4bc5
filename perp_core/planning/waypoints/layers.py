"""The layered network, on which a trip with waypoints is a trip with none.

It has one copy of the stations for each section. A leg from one layer to a later one passes the waypoints
between them and includes their stays, so every path calls at each waypoint in turn. The copies of a station
need not know of each other's bookings, since one car's stops never overlap in time.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from perp_core.charging.arrays import NEVER, Floats, Ints
from perp_core.model import Place, Station
from perp_core.network.base import Network
from perp_core.network.legs import Leg, Legs, Spokes, legs_from_rows, spokes_from_rows
from perp_core.planning.waypoints.sections import Bounds, Sections

START, END = Place("start"), Place("end")

_MARGIN = 1e-6  # Rounding must never shut out a path that just fits.


class _Nodes(NamedTuple):
    """Where legs that pass a waypoint can start or end: each one's own leg to or from it, and its bound."""

    node: Ints
    minutes: Ints
    wh: Ints
    bound: Floats


class _Rows(NamedTuple):
    source: np.ndarray
    target: np.ndarray
    minutes: np.ndarray
    wh: np.ndarray


class Layers(Network):
    """The stations and legs of all paths that could take at most `limit_min` minutes.

    Station `i` is a copy of station `original[i]` in section `section[i]`. `is_whole` says that the limit
    left nothing out. Minutes allow for the speed already, and km for the consumption.
    """

    def __init__(self, sections: Sections, bounds: Sequence[Bounds], limit_min: float) -> None:
        self._sections, self._bounds, self._limit = sections, bounds, limit_min + _MARGIN
        self.is_whole = True
        self._kept = [np.flatnonzero(self._fits(before + after)) for before, after in bounds]
        self._first = np.cumsum([0, *map(len, self._kept)])
        self.original: list[int] = np.concatenate(self._kept).tolist()
        self.section = [number for number, kept in enumerate(self._kept) for _ in kept]
        real = sections.encoder.network
        copies = [replace(real.stations[index], id=str(node)) for node, index in enumerate(self.original)]
        super().__init__(real.name, copies, (START, END))

        rows = [*map(self._within, range(len(bounds))), *self._across()]
        source, target, minutes, wh = map(np.concatenate, zip(*rows, strict=True))
        km = wh / sections.car.wh_per_km
        is_first, is_last = source == len(copies), target == len(copies)
        inner, first, last = ~is_first & ~is_last, is_first & ~is_last, is_last & ~is_first
        self._between = legs_from_rows(len(copies), source[inner], target[inner], minutes[inner], km[inner])
        self._outward = spokes_from_rows(target[first], minutes[first], km[first])
        self._inward = spokes_from_rows(source[last], minutes[last], km[last])
        direct = np.flatnonzero(is_first & is_last)
        self._direct = Leg(int(minutes[direct[0]]), float(km[direct[0]])) if len(direct) else None

    def _fits(self, least_min: Floats) -> NDArray[np.bool_]:
        fits = least_min <= self._limit
        self.is_whole &= bool((fits | np.isinf(least_min)).all())
        return fits

    def _at_speed(self, minutes: np.ndarray) -> np.ndarray:
        return -(-100 * minutes.astype(np.int64) // self._sections.encoder.timing.top_speed)

    def _within(self, number: int) -> _Rows:
        """The legs between the stations of one layer."""
        sections, kept, (before, after) = self._sections, self._kept[number], self._bounds[number]
        legs, node = sections.graph.outward.legs, np.full(len(before), -1)
        node[kept] = self._first[number] + np.arange(len(kept))
        counts = np.diff(legs.start)[kept]
        rows = np.arange(counts.sum()) + np.repeat(legs.start[kept] - (np.cumsum(counts) - counts), counts)
        is_kept = node[legs.target[rows]] >= 0
        rows, source = rows[is_kept], np.repeat(kept, counts)[is_kept]
        target, minutes, wh = legs.target[rows], legs.minutes[rows], sections.wh_of(legs.km[rows])
        cost = sections.cost(minutes, wh) + sections.encoder.timing.overhead
        fits = self._fits(before[source] + cost + after[target])
        return _Rows(node[source[fits]], node[target[fits]], self._at_speed(minutes[fits]), wh[fits])

    def _across(self) -> Iterator[_Rows]:
        """The legs from each layer to each later one. The origin is layer -1, the destination the last."""
        sections, last = self._sections, len(self._kept)
        for start, end in combinations(range(-1, last + 1), 2):
            passed = [part.direct for part in sections.parts[start + 1 : end]]
            stay_min, passed_wh = sum(sections.stays[max(start, 0) : end]), sum(leg.wh for leg in passed)
            if passed_wh > sections.car.battery_wh:
                continue
            tails, heads = self._tails(start), self._heads(end)
            passed_min = np.array([leg.minutes for leg in passed], np.int64)
            wh = tails.wh[:, None] + passed_wh + heads.wh
            cost = sections.cost(tails.minutes[:, None] + passed_min.sum() + heads.minutes, wh) + stay_min
            tail, head = np.nonzero(self._fits(tails.bound[:, None] + cost + heads.bound))
            minutes = self._at_speed(tails.minutes)[tail] + self._at_speed(heads.minutes)[head]
            minutes += self._at_speed(passed_min).sum() + stay_min
            yield _Rows(tails.node[tail], heads.node[head], minutes, wh[tail, head])

    def _tails(self, layer: int) -> _Nodes:
        if layer < 0:
            return self._trip_end(-self._sections.spare_min)
        drives = self._sections.parts[layer].last
        return self._stations(layer, drives.minutes, drives.wh, self._bounds[layer].before)

    def _heads(self, layer: int) -> _Nodes:
        if layer == len(self._kept):
            return self._trip_end(0.0)
        drives, overhead = self._sections.parts[layer].first, self._sections.encoder.timing.overhead
        return self._stations(layer, drives.minutes, drives.wh, self._bounds[layer].after + overhead)

    def _stations(self, layer: int, minutes: Ints, wh: Ints, bound: Floats) -> _Nodes:
        at = np.flatnonzero(wh[self._kept[layer]] < NEVER)
        stations = self._kept[layer][at]
        return _Nodes(self._first[layer] + at, minutes[stations], wh[stations], bound[stations])

    def _trip_end(self, bound: float) -> _Nodes:
        """The origin or the destination, which are both numbered after the last station."""
        return _Nodes(self._first[-1:], np.zeros(1, np.int32), np.zeros(1, np.int32), np.array([bound]))

    def station_legs(self, range_km: float) -> Legs:
        return self._between

    def legs_from(self, place: Place, range_km: float) -> Spokes:
        return self._outward

    def legs_to(self, place: Place, range_km: float) -> Spokes:
        return self._inward

    def direct_leg(self, origin: Place, destination: Place) -> Leg | None:
        return self._direct

    def road_km_from(self, place: Place) -> NDArray[np.float64]:
        return np.full(len(self.places), math.inf)

    def with_stations(self, stations: Sequence[Station]) -> Self:
        raise TypeError("Layers serve one trip. Change the stations of the network that they came from.")
