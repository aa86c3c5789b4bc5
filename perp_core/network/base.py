"""The charging network (the paper's reduced GTDS), whatever it was built from."""

import copy
import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from perp_core.model import ChargingPath, Place, Request, Station, Stay
from perp_core.model.checks import Checks
from perp_core.model.errors import unknown
from perp_core.network.legs import Leg, Legs, Spokes

Line = NDArray[np.float64]
"""Points as rows of (lon, lat)."""


@dataclass(frozen=True)
class Basemap:
    """What a map needs to be complete with no tiles, simplified for drawing.

    `land` and `lakes` are polygons, each a list of rings with the outer one first. Whatever is not land
    is water. `towns` are the ones worth a label, largest first.
    """

    land: Sequence[Sequence[Line]] = ()
    lakes: Sequence[Sequence[Line]] = ()
    borders: Sequence[Line] = ()
    freeways: Sequence[Line] = ()
    roads: Sequence[Line] = ()
    towns: Sequence[Place] = ()


class Network(ABC):
    """Stations, places and the legs between them. It never changes, so threads may share one.

    `hubs` are the places that generated demand runs between. `notes` tell a user what was left out or
    assumed, and `credits` name the sources of the data.
    """

    def __init__(
        self,
        name: str,
        stations: Sequence[Station],
        places: Sequence[Place],
        hubs: Sequence[Place] = (),
        notes: Sequence[str] = (),
        credits: Sequence[str] = (),  # noqa: A002
    ) -> None:
        self.name = name
        self.stations = tuple(stations)
        self.places = tuple(places)
        self.hubs = tuple(hubs or places)
        self.notes = tuple(notes)
        self.credits = tuple(credits)
        with Checks(f"Network '{name}'") as check:
            for kind, nodes in (("station", self.stations), ("place", self.places)):
                for node_id, count in Counter(node.id for node in nodes).items():
                    check.require(count == 1, f"{count} {kind}s have the id '{node_id}'. Give each its own.")
        self.station_index = {station.id: index for index, station in enumerate(self.stations)}
        self._place_by_id = {place.id: place for place in self.places}

    @property
    def generated(self) -> bool:
        """Whether any station is made up, which every page and export must then say."""
        return any(station.generated for station in self.stations)

    @property
    def two_way(self) -> bool:
        """Whether every leg between stations is known to be the same in both directions."""
        return False

    def station(self, station_id: str) -> Station:
        """The station with this id."""
        if station_id not in self.station_index:
            raise unknown("station", station_id, self.station_index)
        return self.stations[self.station_index[station_id]]

    def place(self, text: str) -> Place:
        """The place with this id or name. An unknown one raises an InputError with near names."""
        if text in self._place_by_id:
            return self._place_by_id[text]
        wanted = text.strip().casefold()
        for place in self.places:
            if wanted in (place.id.casefold(), place.label.casefold()):
                return place
        raise unknown("place", text, (place.label for place in self.places))

    def covers(self, points: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Whether each (lon, lat) lies in the region that is studied."""
        return np.ones(len(points), np.bool_)

    def name_notes(self, names: Iterable[str]) -> list[str]:
        """Which town was taken, for each of these names that could mean several."""
        return []

    def road_notes(self, calls: Sequence[Place | Station]) -> list[str]:
        """What is doubtful on the roads through these places and stations: guesses, water and detours."""
        return []

    def trip_notes(self, request: Request, path: ChargingPath | None) -> list[str]:
        """What the driver of one trip should know about its towns and its roads."""
        names = self.name_notes(request.places)
        return names + (self.road_notes(self.calls(request, path)) if path else [])

    def calls(self, request: Request, path: ChargingPath) -> list[Place | Station]:
        """Where a trip starts, stops, stays and ends, in order."""
        between = (
            self.place(call.place) if isinstance(call, Stay) else self.station(call.station)
            for call in path.itinerary
        )
        return [self.place(request.origin), *between, self.place(request.destination)]

    def why_no_road(self, origin: Place, destination: Place) -> str:
        """The cause and the remedy, for two places that no chain of legs joins."""
        return f"No road leads from {origin.label} to {destination.label} in this network. Check both places."

    def with_source(self, notes: Sequence[str], credit: str) -> Self:
        """The same network, with the notes and the credit of the file that its stations came from."""
        network = copy.copy(self)
        network.notes = (*notes, *self.notes)
        network.credits = (credit, *self.credits) if credit else self.credits
        return network

    def with_one_port(self) -> Self:
        """The paper's setting: one port at every station."""
        return self.with_stations([station.with_one_port() for station in self.stations])

    @abstractmethod
    def with_stations(self, stations: Sequence[Station]) -> Self:
        """The same region with these stations. Cheap where only ports, power or outages differ."""

    @abstractmethod
    def station_legs(self, range_km: float) -> Legs:
        """Every station-to-station leg up to `range_km` long, and perhaps longer ones."""

    @abstractmethod
    def legs_from(self, place: Place, range_km: float) -> Spokes:
        """Every leg from a place to a station up to `range_km` long, and perhaps longer ones."""

    @abstractmethod
    def legs_to(self, place: Place, range_km: float) -> Spokes:
        """Every leg from a station to a place up to `range_km` long, and perhaps longer ones."""

    @abstractmethod
    def direct_leg(self, origin: Place, destination: Place) -> Leg | None:
        """The leg between two places, however long, or None where there is none."""

    @abstractmethod
    def road_km_from(self, place: Place) -> NDArray[np.float64]:
        """The km from a place to each of `places`: infinite where there is no way."""

    def legs_onward(self, station: Station) -> Spokes:
        """Every leg from a station to the others, however long."""
        return self.legs_from(Place(f"station {station.id}", lat=station.lat, lon=station.lon), math.inf)

    def route(self, start: Place | Station, end: Place | Station) -> Line:
        """The course of a leg on the map. It is empty where an end has no coordinates."""
        if start.lat is None or end.lat is None:
            return np.empty((0, 2))
        return np.array([[start.lon, start.lat], [end.lon, end.lat]], np.float64)

    def basemap(self) -> Basemap:
        """The background of this network's maps."""
        return Basemap(towns=[place for place in self.places if place.lat is not None])
