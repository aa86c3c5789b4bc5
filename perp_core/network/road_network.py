"""The charging network of stations on a road map."""

from collections.abc import Iterable, Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray

from perp_core.model import Place, Station
from perp_core.network.base import Basemap, Line, Network
from perp_core.network.doubts import trip_doubts, why_no_road
from perp_core.network.geometry import Box, Points, nearest
from perp_core.network.hubs import home_territories
from perp_core.network.landscape import Landscape, point_of
from perp_core.network.legs import Leg, Legs, Spokes
from perp_core.network.namesakes import which_was_taken
from perp_core.network.reduction import Reduction
from perp_core.network.roads import Roads
from perp_core.network.sites import main_roads

FAR_FROM_ROAD_KM = 5


def points_of(nodes: Sequence[Place | Station]) -> Points:
    """The (lon, lat) of each place or station."""
    return np.array([point_of(node) for node in nodes], np.float64).reshape(-1, 2)


def note_on(stations: Sequence[Station], which: NDArray[np.bool_], fact: str) -> list[str]:
    """A note that counts and names the stations marked in `which`, if there are any."""
    names = [stations[index].label for index in np.flatnonzero(which).tolist()]
    if not names:
        return []
    subject = "1 station is" if len(names) == 1 else f"{len(names):,} stations are"
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return [f"{subject} {fact}: {'; '.join(names[:3])}{more}."]


class RoadNetwork(Network):
    """Legs are the fastest road paths, found when first asked for. `build_network` makes one.

    `region_notes` are the notes that hold whatever the stations are.
    """

    def __init__(
        self,
        name: str,
        stations: Sequence[Station],
        landscape: Landscape,
        reduction: Reduction,
        hubs: Sequence[Place],
        region_notes: Sequence[str],
    ) -> None:
        self._landscape, self._reduction, self._region_notes = landscape, reduction, tuple(region_notes)
        far = reduction.anchors["gap_km"] > FAR_FROM_ROAD_KM
        notes = [
            *region_notes,
            *note_on(
                stations, far, f"over {FAR_FROM_ROAD_KM} km from a mapped road, and joined by a slow one"
            ),
            *note_on(stations, ~reduction.connected, "cut off from the rest, with no road there and back"),
        ]
        super().__init__(name, stations, landscape.places, hubs, notes, landscape.credits)

    @property
    def box(self) -> Box:
        """The region that the stations were taken from."""
        return self._landscape.region.box

    @property
    def two_way(self) -> bool:
        return self._reduction.roads.two_way

    def place(self, text: str) -> Place:
        """A town by id or name (`Columbus`, `columbus, in`), or a point by coordinates (`41.2, -83.1`)."""
        return self._place_by_id.get(text) or self._landscape.place(text)

    def covers(self, points: Points) -> NDArray[np.bool_]:
        """Whether each point is on the map, and in the chosen state or a country that has the stations."""
        towns, territory = self._landscape.towns, self._landscape.region.territory
        # Outlines reach a little over borders, so a point belongs where its nearest town does.
        homes = [towns.towns[index] for index in nearest(points, towns.points)]
        if territory:
            inside = [territory in town.territories for town in homes]
        else:
            countries = {key[:2] for key in home_territories(towns, points_of(self.stations))}
            inside = [town.country in countries for town in homes]
        return self._landscape.area.holds(points) & np.array(inside, np.bool_)

    def name_notes(self, names: Iterable[str]) -> list[str]:
        towns, area = self._landscape.towns, self._landscape.area
        return [note for name in dict.fromkeys(names) if (note := which_was_taken(towns, area, name))]

    def road_notes(self, calls: Sequence[Place | Station]) -> list[str]:
        return trip_doubts(self._landscape, calls)

    def why_no_road(self, origin: Place, destination: Place) -> str:
        return why_no_road(self._landscape, origin, destination)

    def with_stations(self, stations: Sequence[Station]) -> Self:
        reduction = self._reduction.moved_to(points_of(stations))
        return type(self)(self.name, stations, self._landscape, reduction, self.hubs, self._region_notes)

    def station_legs(self, range_km: float) -> Legs:
        return self._reduction.legs(range_km)

    def legs_from(self, place: Place, range_km: float) -> Spokes:
        return self._reduction.spokes(self._landscape.anchor(point_of(place)), range_km, inward=False)

    def legs_to(self, place: Place, range_km: float) -> Spokes:
        return self._reduction.spokes(self._landscape.anchor(point_of(place)), range_km, inward=True)

    def direct_leg(self, origin: Place, destination: Place) -> Leg | None:
        return self._landscape.direct_leg(point_of(origin), point_of(destination))

    def route(self, start: Place | Station, end: Place | Station) -> Line:
        """The course of a leg along the roads. It is empty where no road joins the two."""
        if start.lat is None or end.lat is None:
            return super().route(start, end)
        return self._landscape.route(point_of(start), point_of(end))

    def basemap(self) -> Basemap:
        return self._landscape.basemap

    def road_km_from(self, place: Place) -> NDArray[np.float64]:
        """The km of the leg from a place to each of `places`: infinite where there is none."""
        return self._landscape.road_km_from(point_of(place))

    def main_roads(self) -> Roads:
        """The freeways, or all roads in a region where few are known to be freeways."""
        return main_roads(self._landscape.roads)

    def candidate_sites(self) -> tuple[Place, ...]:
        """Named spots for new stations: roadside towns, largest first, then freeway junctions."""
        return self._landscape.sites
