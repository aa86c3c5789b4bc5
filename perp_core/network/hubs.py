"""Choosing the towns that generated trips run between."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from perp_core.network.geometry import Box, Points, distance_km, nearest
from perp_core.network.reduction import Reduction
from perp_core.network.region import MIDWEST
from perp_core.network.towns import Gazetteer

PAPER_CITIES = (
    "Chicago",
    "Indianapolis",
    "Cincinnati",
    "Dayton",
    "Columbus",
    "Fort Wayne",
    "Cleveland",
    "Detroit",
)

_SERVED_KM = 20
# A 175 km car that starts full reaches a station this far away, and can leave one for as far again.
_OUTLYING_KM = 150
_NEEDS_CHARGE_KM = 175
_FEWEST = 4


def paper_hubs(towns: Gazetteer, stations: Points) -> list[int]:
    """The paper's eight cities if the stations cover the Midwest box and little else, and otherwise none."""
    if not len(stations) or MIDWEST.padded(50).holds(stations).mean() < 0.9:
        return []
    cities = [towns.ids.index(name) for name in PAPER_CITIES if name in towns.ids]
    centres = towns.points[cities]
    covered = (distance_km(centres, stations[nearest(centres, stations)]) < 60) & MIDWEST.holds(centres)
    return cities if covered.sum() == len(PAPER_CITIES) else []


def largest_apart(
    towns: Gazetteer, among: Sequence[int], box: Box, fits: Callable[[int], bool], spacing: float = 1
) -> list[int]:
    """The largest towns that fit and are not each other's suburbs: 8 in a small box, 30 in a huge one."""
    count = int(np.interp(box.diagonal_km, (900, 4_500), (8, 30)))
    apart_km = spacing * np.interp(box.diagonal_km, (0, 300, 1_100, 5_000), (0, 45, 45, 200))
    chosen: list[int] = []
    for index in among:
        if (distance_km(towns.points[index], towns.points[chosen]) > apart_km).all() and fits(index):
            chosen.append(index)
            if len(chosen) == count:
                break
    return chosen


def own_hubs(towns: Gazetteer, among: list[int], box: Box, reduction: Reduction) -> list[int]:
    """A region's own hubs: towns among the stations, or around them where those are too close together."""
    connected = reduction.connected
    stations = reduction.anchors["point"][connected]
    among = [index for index in among if towns.ids[index] == towns.towns[index].name]
    gap_km = distance_km(towns.points[among], stations[nearest(towns.points[among], stations)])

    @cache
    def in_reach(index: int) -> bool:
        (anchor,) = reduction.roads.join(towns.points[index])
        ways = (reduction.spokes(anchor, _OUTLYING_KM, inward=inward) for inward in (False, True))
        return all(connected[way.station].any() for way in ways)

    home = home_territories(towns, stations)
    served = [
        index
        for index, km in zip(among, gap_km, strict=True)
        if km < _SERVED_KM and not home.isdisjoint(towns.towns[index].territories)
    ]
    hubs = largest_apart(towns, served, box, in_reach)
    centres = towns.points[hubs]
    if len(hubs) >= _FEWEST and distance_km(centres[:, None], centres).max() > _NEEDS_CHARGE_KM:
        return hubs
    around = [index for index, km in zip(among, gap_km, strict=True) if km < _OUTLYING_KM]
    hubs = largest_apart(towns, around, box, in_reach)
    if len(hubs) < _FEWEST:
        # A small island has no room for the usual distance.
        hubs = largest_apart(towns, around, box, in_reach, spacing=0.25)
    return hubs if len(hubs) > 1 else [among[row] for row in sorted(gap_km.argsort()[:_FEWEST])]


def home_territories(towns: Gazetteer, stations: Points) -> set[str]:
    """The US state with nearly all of the stations, or else the countries with a real share of them."""
    sample = stations[:: len(stations) // 300 + 1]
    homes = [towns.towns[index] for index in nearest(sample, towns.points)]
    ((state, count),) = Counter(town.territories[0] for town in homes).most_common(1)
    if count >= 0.95 * len(homes):
        return {state}
    countries = Counter(town.country for town in homes)
    return {country for country, count in countries.items() if count >= 0.03 * len(homes)}
