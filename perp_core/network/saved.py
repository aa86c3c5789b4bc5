"""What a saved run keeps of its network: enough for every figure and map, and nothing to plan with."""

from collections.abc import Mapping, Sequence
from typing import NoReturn

from perp_core.model import InputError, Place, Station
from perp_core.network.base import Basemap, Line, Network

Ends = tuple[float | None, float | None, float | None, float | None]
"""A leg's start and end, as lon, lat, lon, lat."""


def ends_of(start: Place | Station, end: Place | Station) -> Ends:
    """What a leg's course is kept under."""
    return start.lon, start.lat, end.lon, end.lat


class SavedNetwork(Network):
    """`named` maps the text that trips gave for a place to that place."""

    def __init__(
        self,
        name: str,
        stations: Sequence[Station],
        places: Sequence[Place],
        *,
        hubs: Sequence[Place],
        notes: Sequence[str],
        sources: Sequence[str],
        named: Mapping[str, Place],
        routes: Mapping[Ends, Line],
        basemap: Basemap,
    ) -> None:
        super().__init__(name, stations, places, hubs, notes, sources)
        self._named, self._routes, self._basemap = named, routes, basemap

    def place(self, text: str) -> Place:
        return self._named.get(text) or super().place(text)

    def route(self, start: Place | Station, end: Place | Station) -> Line:
        """The course of a leg that some trip drove or planned; a straight line for any other."""
        course = self._routes.get(ends_of(start, end))
        return super().route(start, end) if course is None else course

    def basemap(self) -> Basemap:
        return self._basemap

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise InputError(
            "A saved run holds results but no roads, so nothing new can be planned on it. "
            "Start from its station or network file."
        )

    with_stations = station_legs = legs_from = legs_to = direct_leg = road_km_from = _refuse
