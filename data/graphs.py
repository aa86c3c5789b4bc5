"""The road graph while it is being built, and the towns that guide the work."""

import json
import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array, csgraph
from scipy.spatial import ConvexHull, KDTree
from sources import SOURCES

from perp_core.network import atlas
from perp_core.network.geometry import KM_PER_DEGREE, Points, directions, distance_km
from perp_core.network.region import world_towns
from perp_core.network.roads import Roads, pack_cost

EARTH_RADIUS_KM = np.degrees(KM_PER_DEGREE)


class Link(NamedTuple):
    """A road to add between two points of a graph. It is straight, unless it has `bends` to pass."""

    first: int
    second: int
    km: float
    marks: int
    bends: Sequence[Sequence[float]] = ()


class Graph(NamedTuple):
    """Two-way edges between points, each with its length and the marks of `perp_core.network.roads`."""

    points: Points
    ends: NDArray[np.int64]
    km: NDArray[np.float64]
    marks: NDArray[np.int64]

    def matrix(self) -> Any:
        one_way = coo_array((self.km + 1e-6, tuple(self.ends.T)), shape=(len(self.points),) * 2)
        return (one_way + one_way.T).tocsr()

    def parts(self) -> NDArray[np.int32]:
        """For each point, a label that it shares with all that it is connected to."""
        return csgraph.connected_components(self.matrix(), directed=False)[1]

    def degrees(self) -> NDArray[np.int64]:
        """How many edges meet at each point."""
        return np.bincount(self.ends.ravel(), minlength=len(self.points))

    def only(self, edges: NDArray[np.bool_]) -> "Graph":
        """The same points with some of the edges."""
        return Graph(self.points, self.ends[edges], self.km[edges], self.marks[edges])

    def linked(self, links: Sequence[Link]) -> "Graph":
        """This graph with more edges."""
        points, edges, count = [self.points], [], len(self.points)
        for link in links:
            bends = np.reshape(link.bends, (-1, 2))
            points.append(bends)
            chain = [link.first, *range(count, count := count + len(bends)), link.second]
            line = np.concatenate([self.points[[link.first]], bends, self.points[[link.second]]])
            pieces = distance_km(line[:-1], line[1:]) + 1e-9
            for pair, share in zip(pairwise(chain), pieces / pieces.sum(), strict=True):
                edges.append((pair, link.km * share, link.marks))
        ends, km, marks = zip(*edges, strict=True)
        return Graph(
            np.concatenate(points), np.r_[self.ends, ends], np.r_[self.km, km], np.r_[self.marks, marks]
        )

    def roads(self, kmh: ArrayLike = 60) -> Roads:
        """These edges for searching, driven at one speed or at a speed each."""
        cost = pack_cost(60 * self.km / kmh, self.km)
        return Roads(self.points, self.ends, np.column_stack([cost, cost]), self.marks)

    def in_order_of(self, roads: Roads) -> NDArray[np.intp]:
        """For each edge of `roads`, which stores them in an order of its own, the edge of this graph."""
        own, theirs = ((ends[:, 0] << 32) + ends[:, 1] for ends in (self.ends, roads.ends))
        order = np.argsort(own)
        return order[own[order].searchsorted(theirs)]


def read_graph(module: str) -> Graph:
    """The graph of an scgraph module, read as data and never run."""
    text = (SOURCES / "python" / module).read_text("utf-8")
    graph, nodes = (
        json.loads(re.sub(r"(\d+):", r'"\1":', re.findall(rf"^{name}=(.*)$", text, re.MULTILINE)[0]))
        for name in ("graph", "nodes")
    )
    edges = np.array([(a, int(b), km) for a, row in enumerate(graph) for b, km in row.items() if a < int(b)])
    ends = edges[:, :2].astype(np.int64)
    return Graph(np.array(nodes)[:, ::-1], ends, edges[:, 2], np.zeros(len(ends), np.int64))


def in_space(points: Points) -> NDArray[np.float64]:
    """Points in three dimensions, in km. Over a few hundred km, straight distances there are true ones."""
    return directions(points) * EARTH_RADIUS_KM


def along(corners: Points, count: int) -> Points:
    """For each pair of points, `count` points that stand for equal parts of the line between them."""
    shares = (np.arange(count)[:, None] + 0.5) / count
    return corners[:, :1] + (corners[:, 1:] - corners[:, :1]) * shares


@cache
def all_towns() -> tuple[Points, NDArray[np.int64], Sequence[atlas.Town]]:
    """Every town, largest first: the points, the populations and the rows."""
    towns = world_towns().towns
    return np.array([(t.lon, t.lat) for t in towns]), np.array([t.population for t in towns]), towns


def towns_apart(smallest: int, apart_km: float) -> Points:
    """The towns of at least some size, without those that lie near a larger one that is kept."""
    points, people, _ = all_towns()
    points = points[people >= smallest]
    tree, kept = KDTree(in_space(points)), np.ones(len(points), bool)
    for index in range(len(points)):
        if kept[index]:
            kept[tree.query_ball_point(tree.data[index], apart_km)] = False
            kept[index] = True
    return points[kept]


def neighbours(points: Points, within_km: float) -> NDArray[np.int64]:
    """The pairs of points that are next to each other (Delaunay's triangles on the globe), closest first."""
    triangles = ConvexHull(directions(points)).simplices
    pairs = np.unique(np.sort(triangles[:, [0, 1, 1, 2, 0, 2]].reshape(-1, 2)), axis=0)
    km = distance_km(points[pairs[:, 0]], points[pairs[:, 1]])
    order = np.argsort(km, kind="stable")
    return pairs[order[km[order] <= within_km]]
