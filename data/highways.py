"""Build roads.zip: the world's highways, with gaps mended and US freeways marked."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree
from sources import SOURCES, steps, write_archive

from perp_core.network import atlas
from perp_core.network.geometry import KM_PER_DEGREE, Box, Points, directions, distance_km
from perp_core.network.roads import Roads

FREEWAY_WITHIN_KM = 2
# A long edge cuts its road's bends, so it may stray further by this share of its length.
FREEWAY_SLACK = 0.04
FRAGMENT_KM = 30
GAP_KM = 15
GAP_WATER_KM = 1.5
GAP_DETOUR_KM = 50
# Bridges and causeways that are too long to be mended by rule, as (lon, lat) of both ends.
FIXED_LINKS = {
    "Great Belt": ((10.82, 55.31), (11.14, 55.35)),
    "Øresund": ((12.65, 55.63), (12.93, 55.56)),
    "Great Seto": ((133.81, 34.46), (133.84, 34.32)),
    "Confederation": ((-63.82, 46.16), (-63.69, 46.25)),
}


class Graph(NamedTuple):
    """Two-way edges between points."""

    points: Points
    ends: NDArray[np.int64]
    km: NDArray[np.float64]

    def matrix(self) -> Any:
        one_way = coo_array((self.km + 1e-6, tuple(self.ends.T)), shape=(len(self.points),) * 2)
        return (one_way + one_way.T).tocsr()

    def parts(self) -> NDArray[np.int32]:
        """For each point, a label that it shares with all that it is connected to."""
        return csgraph.connected_components(self.matrix(), directed=False)[1]

    def linked(self, pairs: list[tuple[int, int]]) -> "Graph":
        """This graph with a straight edge between each pair of points."""
        ends = np.array(pairs)
        km = distance_km(self.points[ends[:, 0]], self.points[ends[:, 1]])
        return Graph(self.points, np.concatenate([self.ends, ends]), np.concatenate([self.km, km]))


def read_graph(module: str) -> Graph:
    """The graph of an scgraph module, read as data and never run."""
    text = (SOURCES / "python" / module).read_text()
    graph, nodes = (
        json.loads(re.sub(r"(\d+):", r'"\1":', re.findall(rf"^{name}=(.*)$", text, re.MULTILINE)[0]))
        for name in ("graph", "nodes")
    )
    edges = np.array([(a, int(b), km) for a, row in enumerate(graph) for b, km in row.items() if a < int(b)])
    return Graph(np.array(nodes)[:, ::-1], edges[:, :2].astype(np.int64), edges[:, 2])


def gaps(graph: Graph, tree: KDTree) -> list[tuple[float, int, int]]:
    """(km, dead end, point) for the points within GAP_KM of each dead end that could be its lost sequel.

    Those are other dead ends, and the points of roads that it has no connection to.
    """
    degree, part = np.bincount(graph.ends.ravel(), minlength=len(graph.points)), graph.parts()
    dead_ends = np.flatnonzero(degree == 1)
    around = tree.query_ball_point(tree.data[dead_ends], np.radians(GAP_KM / KM_PER_DEGREE))
    found: list[tuple[float, int, int]] = []
    for end, others in zip(dead_ends.tolist(), map(np.array, around), strict=True):
        others = others[(part[others] != part[end]) | ((degree[others] == 1) & (others > end))]
        km = distance_km(graph.points[end], graph.points[others])
        found += [(float(km[row]), end, int(others[row])) for row in km.argsort(kind="stable")[:20]]
    return sorted(found)


def mends(graph: Graph, tree: KDTree) -> Iterator[tuple[int, int]]:
    """Short links over land that rejoin a cut-off road, or two dead ends that face each other."""
    land, lakes = (shapely.multipolygons(atlas.shapes(name)) for name in ("land", "lakes"))
    dry = land - lakes
    shapely.prepare(dry)
    matrix, part = graph.matrix(), graph.parts()
    joined = DisjointSet(set(part.tolist()))
    used: set[int] = set()

    def heads_for(end: int, goal: int) -> bool:
        here = tree.data[end]
        came, goes = here - tree.data[matrix.indices[matrix.indptr[end]]], tree.data[goal] - here
        return came @ goes > 0.7 * np.linalg.norm(came) * np.linalg.norm(goes)

    for km, end, other in gaps(graph, tree):
        if part[end] != part[other]:
            wanted = not joined.connected(part[end], part[other]) or (km < 1 and end not in used)
        else:
            wanted = not {end, other} & used and heads_for(end, other) and heads_for(other, end)
            limit = max(GAP_DETOUR_KM, 5 * km)
            wanted = wanted and csgraph.dijkstra(matrix, indices=end, limit=limit)[other] > limit
        if wanted:
            line = np.linspace(graph.points[end], graph.points[other], 30)
            if km * (~shapely.contains_xy(dry, line)).mean() < GAP_WATER_KM:
                joined.merge(part[end], part[other])
                used |= {end, other}
                yield end, other


def mended(graph: Graph) -> Graph:
    """The source loses stretches of road, which cuts off whole cities. Put the plain cases back."""
    tree = KDTree(directions(graph.points))
    links = list(mends(graph, tree))
    links += [tuple(tree.query(directions(np.array(ends)))[1]) for ends in FIXED_LINKS.values()]
    print(f"Mended {len(links):,} gaps among {len(graph.km):,} edges")
    return graph.linked(links)


def along_freeways(corners: Points, km: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Which edges run within FREEWAY_WITHIN_KM of a US freeway, on average over their length."""
    points, ends, _ = read_graph("scgraph/geographs/us_freeway.py")
    freeways = Roads(points, ends, np.zeros_like(ends), np.ones(len(ends), bool))
    near = Box.around(points).padded(10).holds(corners[:, 0])
    first, second = corners[near, 0], corners[near, 1]
    away = [freeways.join(first + (second - first) * share)["gap_km"] for share in np.linspace(0, 1, 5)]
    near[near] = np.mean(away, axis=0) < FREEWAY_WITHIN_KM + FREEWAY_SLACK * km[near]
    return near


def build_roads() -> None:
    """Each tile lists its edges as: first end (from the row above), second end, extra length, freeway."""
    points, ends, km = graph = mended(read_graph("scgraph_data/world_highways.py"))
    # A scrap of road that leads nowhere would strand whatever joins it.
    part = graph.parts()
    kept = np.bincount(part[ends[:, 0]], km)[part[ends[:, 0]]] >= FRAGMENT_KM
    kept &= np.abs(points[ends[:, 0], 0] - points[ends[:, 1], 0]) < 180
    corners, km = points[ends[kept]], km[kept]
    bends = np.maximum(km - distance_km(corners[:, 0], corners[:, 1]), 0) / atlas.BEND_STEP_KM
    rows = np.column_stack([steps(corners).reshape(-1, 4), np.rint(bends), along_freeways(corners, km)])
    by_tile = defaultdict(list)
    for (x1, y1, x2, y2), row in zip(corners.reshape(-1, 4).tolist(), rows.astype(int).tolist(), strict=True):
        if (x1, y1) != (x2, y2):
            ordered = row if (x1, y1) < (x2, y2) else row[2:4] + row[:2] + row[4:]
            for tile in atlas.tiles(Box(min(y1, y2), min(x1, x2), max(y1, y2), max(x1, x2))):
                by_tile[tile].append(ordered)
    members = {}
    for tile, edges in by_tile.items():
        table = np.array(sorted(edges))
        table[:, 2:4] -= table[:, :2]
        table[:, :2] = np.diff(table[:, :2], axis=0, prepend=0)
        members[tile] = atlas.pack_table(table)
    write_archive("roads", members)
