"""The background of a region's maps, cut down to a budget of points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from perp_core.model import Place
from perp_core.network import atlas
from perp_core.network.base import Basemap, Line
from perp_core.network.geometry import KM_PER_DEGREE, Box, Points, distance_km
from perp_core.network.roads import Roads
from perp_core.network.strokes import strokes

Shapes = NDArray[Any]

_LABELS = 150


def draw_basemap(area: Box, own_roads: Roads | None, places: Sequence[Place]) -> Basemap:
    """A map that is fine around `area` and coarse far beyond it, with the user's or the built-in roads."""
    budget = int(np.interp(area.diagonal_km, (1_000, 5_000), (14_500, 48_000)))
    # Shores reach so far that no view of the region shows their edge. Roads thin out sooner.
    view = area.padded(max(1.5 * area.diagonal_km, 300))
    land, lakes, borders = _outlines(area, view, budget * 3 // 10)
    left = budget - _points(land, lakes, borders)

    roads = own_roads or atlas.highways(area.padded(min(0.7 * area.diagonal_km, 700)))
    corners = roads.points[roads.ends]
    freeways = _road_lines(corners[roads.freeway], area, left * 2 // 5)
    others = _road_lines(corners[~roads.freeway], area, left - _points(freeways))
    return Basemap(
        land=[_lines(shapely.get_rings(polygon)) for polygon in land],
        lakes=[_lines(shapely.get_rings(polygon)) for polygon in lakes],
        borders=_lines(borders),
        freeways=_lines(freeways),
        roads=_lines(others),
        towns=_labelled([*places, *_cities_beyond(area, places)], area.diagonal_km / 30),
    )


def _outlines(area: Box, view: Box, budget: int) -> list[Shapes]:
    """Land, lakes and borders, at the finest detail that fits the budget."""
    frame = shapely.box(view.west, view.south, view.east, view.north)
    layers = []
    for name in ("land", "lakes", "borders"):
        shapes = atlas.shapes(name)
        kind = shapely.get_type_id(shapes[0])
        parts = shapely.get_parts(shapely.intersection(shapes[shapely.intersects(frame, shapes)], frame))
        layers.append(parts[shapely.get_type_id(parts) == kind])
    lens = _Lens(area)
    layers = [shapely.transform(layer, lens.shrink) for layer in layers]
    tolerance = area.diagonal_km / KM_PER_DEGREE / 4_000
    while _points(*layers) > budget:
        layers = [_simplified(layer, tolerance) for layer in layers]
        tolerance *= 1.3
    return [shapely.transform(layer, lens.restore) for layer in layers]


class _Lens:
    """Shrinks what lies beyond a box, so that one tolerance keeps more detail inside it than outside."""

    def __init__(self, area: Box) -> None:
        south, west, north, east = area.padded(area.diagonal_km / 6)
        self._low, self._high = (west, south), (east, north)

    def shrink(self, points: Points) -> Points:
        return self._scaled(points, 1 / 5)

    def restore(self, points: Points) -> Points:
        return self._scaled(points, 5)

    def _scaled(self, points: Points, factor: float) -> Points:
        inner = np.clip(points, self._low, self._high)
        return inner + (points - inner) * factor


def _simplified(shapes: Shapes, tolerance: float) -> Shapes:
    is_speck = (shapely.get_dimensions(shapes) == 2) & (shapely.area(shapes) < (5 * tolerance) ** 2)
    return shapely.simplify(shapes[~is_speck], tolerance)


def _road_lines(corners: Points, area: Box, budget: int) -> Shapes:
    """The longest roads that fit the budget, those in `area` first."""
    pixel_km = min(area.diagonal_km / 1_000, 3)
    chains = strokes(corners, 1.5 * pixel_km) if len(corners) else []
    if not chains:
        return np.empty(0, object)
    owner = np.repeat(np.arange(len(chains)), [len(chain) for chain in chains])
    lines = shapely.simplify(
        shapely.linestrings(np.concatenate(chains), indices=owner), 0.6 * pixel_km / KM_PER_DEGREE
    )
    length_km = shapely.length(lines) * KM_PER_DEGREE
    away_km = (
        shapely.distance(lines, shapely.box(area.west, area.south, area.east, area.north)) * KM_PER_DEGREE
    )
    order = np.argsort(-length_km / (1 + away_km / (20 * pixel_km)), kind="stable")
    order = order[length_km[order] > 4 * pixel_km]
    return lines[order[np.cumsum(shapely.get_num_coordinates(lines[order])) <= budget]]


def _cities_beyond(area: Box, places: Sequence[Place]) -> list[Place]:
    """Cities around the area, for bearings: those that would be among its own largest."""
    floor = max(places[:20][-1].population, 50_000)
    return [
        Place(f"{town.lat}, {town.lon}", town.name, town.lat, town.lon, town.population)
        for town in atlas.towns(area.padded(min(area.diagonal_km / 4, 300)))
        if town.population > floor and not area.holds((town.lon, town.lat))
    ]


def _labelled(places: Sequence[Place], apart_km: float) -> list[Place]:
    """The largest towns whose labels would not sit on each other."""
    places = sorted(places, key=lambda place: -place.population)
    points = np.array([(place.lon, place.lat) for place in places], np.float64)
    free = np.ones(len(places), bool)
    chosen: list[Place] = []
    while free.any() and len(chosen) < _LABELS:
        index = int(free.argmax())
        chosen.append(places[index])
        # The gazetteer lists a large city's districts as towns.
        city_km = min(places[index].population ** 0.5 / 70, 2 * apart_km)
        free &= distance_km(points, points[index]) > max(apart_km, city_km)
    return chosen


def _points(*layers: Shapes) -> int:
    return sum(int(shapely.get_num_coordinates(layer).sum()) for layer in layers)


def _lines(shapes: Shapes) -> list[Line]:
    return [shapely.get_coordinates(shape).round(5) for shape in shapes]
