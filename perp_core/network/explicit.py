"""A network given leg by leg, for users who bring their own travel-time matrix."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray

from perp_core.model import InputError, Place, Station
from perp_core.model.checks import Checks
from perp_core.network.base import Network
from perp_core.network.legs import Leg, Legs, Spokes, legs_from_rows, spokes_from_rows

MAX_LEG_MINUTES = 100_000
MAX_LEG_KM = 100_000


class ExplicitNetwork(Network):
    """`legs` maps (from id, to id) to (minutes, km). Minutes are rounded up; a missing pair has no leg."""

    def __init__(
        self,
        stations: Sequence[Station],
        places: Sequence[Place],
        legs: Mapping[tuple[str, str], tuple[float, float]],
        name: str = "Own network",
    ) -> None:
        super().__init__(name, stations, places)
        self._check(legs)
        self.legs = {
            (start, end): Leg(math.ceil(minutes), float(km))
            for (start, end), (minutes, km) in legs.items()
            if start != end
        }
        index = self.station_index
        between = []
        self._outward: dict[str, list[tuple[int, int, float]]] = defaultdict(list)
        self._inward: dict[str, list[tuple[int, int, float]]] = defaultdict(list)
        for (start, end), leg in self.legs.items():
            if start in index and end in index:
                between.append((index[start], index[end], *leg))
            elif end in index:
                self._outward[start].append((index[end], *leg))
            elif start in index:
                self._inward[end].append((index[start], *leg))
        self._between = legs_from_rows(len(index), *([row[i] for row in between] for i in range(4)))

    def _check(self, legs: Mapping[tuple[str, str], tuple[float, float]]) -> None:
        known = self.station_index.keys() | self._place_by_id.keys()
        with Checks(f"Network '{self.name}'") as check:
            for shared in sorted(self.station_index.keys() & self._place_by_id.keys()):
                check.require(False, f"'{shared}' is the id of both a place and a station. Rename one.")
            for (start, end), (minutes, km) in legs.items():
                leg = f"the leg from '{start}' to '{end}'"
                for node in (start, end):
                    check.require(
                        node in known, f"{leg} names '{node}', which is no place or station. Add it."
                    )
                check.number(f"minutes of {leg}", minutes, 0, MAX_LEG_MINUTES)
                check.number(f"km of {leg}", km, 0, MAX_LEG_KM)

    def with_stations(self, stations: Sequence[Station]) -> Self:
        kept = {station.id for station in stations}
        if new := sorted(kept - self.station_index.keys()):
            raise InputError(
                f"Station '{new[0]}' cannot be placed: this network has legs but no roads. "
                "Add the station and its legs to the network file."
            )
        kept |= self._place_by_id.keys()
        legs = {pair: leg for pair, leg in self.legs.items() if kept.issuperset(pair)}
        return type(self)(stations, self.places, legs, self.name)

    def station_legs(self, range_km: float) -> Legs:
        return self._between

    def legs_from(self, place: Place, range_km: float) -> Spokes:
        return _spokes(self._outward.get(place.id, []))

    def legs_to(self, place: Place, range_km: float) -> Spokes:
        return _spokes(self._inward.get(place.id, []))

    def legs_onward(self, station: Station) -> Spokes:
        legs, index = self._between, self.station_index[station.id]
        rows = slice(legs.start[index], legs.start[index + 1])
        return Spokes(legs.target[rows], legs.minutes[rows], legs.km[rows])

    def road_km_from(self, place: Place) -> NDArray[np.float64]:
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_node(place.id)
        passable = {place.id, *self.station_index}
        graph.add_weighted_edges_from(
            (*pair, leg.km) for pair, leg in self.legs.items() if pair[0] in passable
        )
        km = nx.single_source_dijkstra_path_length(graph, place.id)
        return np.array([km.get(other.id, math.inf) for other in self.places], np.float64)

    def direct_leg(self, origin: Place, destination: Place) -> Leg | None:
        return Leg(0, 0.0) if origin.id == destination.id else self.legs.get((origin.id, destination.id))


def _spokes(rows: list[tuple[int, int, float]]) -> Spokes:
    return spokes_from_rows(*([row[i] for row in rows] for i in range(3)))
