"""A directed road graph, the points joined to it, and fastest paths between them."""

import hashlib
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from perp_core.network.geometry import Points, distance_km, grid_cells
from perp_core.network.road_kernels import (
    BLOCK,
    METRE_BITS,
    METRE_MASK,
    NO_WAY,
    WANTED,
    Arcs,
    Costs,
    Segments,
    Tree,
    grow,
    project,
)

# The stretch between a point and its road stands for local streets.
ACCESS_KMH = 45
ACCESS_DETOUR = 1.25

# What is known of an edge, as bits. GUESSED is a link that mends a gap in the built-in map.
FREEWAY, GUESSED, FERRY = 1, 2, 4

_MS_PER_MINUTE = 60_000
_NOWHERE = 1_000.0

# A point joined to the edge `edge`, at the spot `foot`, a share `along` of the way from its first end.
# `leave` and `enter` are the costs from the point to each of the edge's `ends` and back, access included.
_ANCHOR = np.dtype(
    [
        ("point", np.float64, 2),
        ("foot", np.float64, 2),
        ("gap_km", np.float64),
        ("along", np.float64),
        ("edge", np.int64),
        ("ends", np.int64, 2),
        ("leave", np.int64, 2),
        ("enter", np.int64, 2),
    ]
)
Anchors = NDArray[np.void]
Anchor = Any
"""One row of Anchors."""


def pack_cost(minutes: ArrayLike, km: ArrayLike) -> Costs:
    """Times and lengths as costs."""
    ms, metres = np.rint(np.multiply(minutes, _MS_PER_MINUTE)), np.rint(np.multiply(km, 1000))
    return (ms.astype(np.int64) << METRE_BITS) + metres.astype(np.int64)


def cost_minutes(cost: Costs) -> NDArray[np.int32]:
    """The whole minutes of costs, rounded up."""
    return (-(-(cost >> METRE_BITS) // _MS_PER_MINUTE)).astype(np.int32)


def cost_km(cost: Costs) -> NDArray[np.float64]:
    """The km of costs: infinite where there is no way."""
    return np.where(cost < NO_WAY, (cost & METRE_MASK) / 1000, np.inf)


def share_of(cost: Costs, share: NDArray[np.float64]) -> Costs:
    """The cost of part of an edge. No part at all is free, even against a one-way road."""
    ms, metres = np.rint((cost >> METRE_BITS) * share), np.rint((cost & METRE_MASK) * share)
    part = (ms.astype(np.int64) << METRE_BITS) + metres.astype(np.int64)
    return np.where((cost < NO_WAY) | (part == 0), part, NO_WAY)


def reach_metres(reach_km: float) -> int:
    """How far a search must go to be exact for paths of this length."""
    return int(min(reach_km * 1000 + 1, METRE_MASK))


def grown_tree(
    arcs: Arcs, starts: NDArray[np.int64], costs: Costs, goals: NDArray[np.int64], reach_m: int
) -> Tree:
    """Fastest paths from two nodes that are reached at `costs`, to the goals and to all within reach."""
    nodes = len(arcs.start) - 1
    tree = Tree(np.full(nodes, NO_WAY, np.int64), np.empty(nodes, np.int32), np.zeros(nodes, np.int8))
    tree.state[goals] = WANTED
    seeds = np.empty((2, 2), np.int64)
    seeds[:, 0], seeds[:, 1] = starts, costs
    grow(arcs, tree, np.empty((len(arcs.head) + 3, 2), np.int64), seeds, len(goals), reach_m)
    return tree


def _access_cost(straight_km: NDArray[np.float64]) -> Costs:
    km = straight_km * ACCESS_DETOUR
    return pack_cost(km * 60 / ACCESS_KMH, km)


class Roads:
    """Nodes at `points`, and straight edges between pairs of them.

    `cost` has a column for each direction of an edge, first end to second and back, with NO_WAY where
    that direction is closed. `marks` holds each edge's bits: FREEWAY, GUESSED and FERRY.
    """

    def __init__(self, points: Points, ends: NDArray[np.int64], cost: Costs, marks: ArrayLike) -> None:
        # Neighbours are stored together, which keeps the blocks of `project` small.
        order = np.argsort(grid_cells(points[ends[:, 0]], 50), kind="stable")
        self.points, self.ends, self.cost = points, ends[order], cost[order]
        self.marks = np.asarray(marks, np.uint8)[order]
        self.freeway = (self.marks & FREEWAY) > 0

    @cached_property
    def digest(self) -> bytes:
        """A hash of everything that a search depends on."""
        return hashlib.sha256(self.points.tobytes() + self.ends.tobytes() + self.cost.tobytes()).digest()

    @cached_property
    def two_way(self) -> bool:
        """Whether every path costs the same in both directions."""
        return bool(np.array_equal(self.cost[:, 0], self.cost[:, 1]))

    def only(self, edges: NDArray[np.bool_]) -> "Roads":
        """The same nodes with some of the edges."""
        return Roads(self.points, self.ends[edges], self.cost[edges], self.marks[edges])

    def join(self, points: ArrayLike) -> Anchors:
        """Join each point to the nearest spot on any road."""
        points = np.array(points, np.float64, order="C").reshape(-1, 2)
        edge, along = np.zeros(len(points), np.int64), np.zeros(len(points))
        project(self._segments, points, edge, along)
        along = along.round(9)
        first, second = self.points[self.ends[edge, 0]], self.points[self.ends[edge, 1]]
        anchors = np.empty(len(points), _ANCHOR)
        anchors["point"], anchors["edge"], anchors["along"] = points, edge, along
        anchors["ends"] = self.ends[edge]
        anchors["foot"] = foot = first + (second - first) * along[:, None]
        anchors["gap_km"] = gap_km = distance_km(points, foot)
        access, shares = _access_cost(gap_km)[:, None], np.column_stack([along, 1 - along])
        anchors["enter"] = access + share_of(self.cost[edge], shares)
        anchors["leave"] = access + share_of(self.cost[edge, ::-1], shares)
        return anchors

    def search(self, anchor: Anchor, reach_km: float, *, inward: bool = False) -> Tree:
        """Fastest paths from a point, or to it, exact for all that are up to `reach_km` long."""
        return self._grow(anchor, anchor["ends"], reach_metres(reach_km), inward)

    def costs(self, tree: Tree, anchor: Anchor, others: Anchors, *, inward: bool = False) -> Costs:
        """The cost between the point that `tree` was grown from and each of `others`."""
        through = np.minimum(tree.cost[others["ends"]] + others["leave" if inward else "enter"], NO_WAY)
        cost = np.minimum(through[:, 0], through[:, 1])
        (beside,) = np.nonzero(others["edge"] == anchor["edge"])
        if len(beside):
            cost[beside] = np.minimum(cost[beside], self.on_one_edge(anchor, others[beside], inward))
        return cost

    def course(self, start: Anchor, end: Anchor) -> Points:
        """The points of the fastest path between two points: none where there is no path."""
        nodes = self.nodes_passed(start, end)
        if nodes is None:
            return np.empty((0, 2))
        if not nodes and _are_neighbours(start, end):
            return np.array([start["point"], end["point"]])
        return np.concatenate(
            [[start["point"], start["foot"]], self.points[nodes], [end["foot"], end["point"]]]
        )

    def nodes_passed(self, start: Anchor, end: Anchor) -> list[int] | None:
        """The nodes of the fastest path between two points, in order, or None where there is no path."""
        tree = self._grow(start, end["ends"], -1, inward=False)
        through = tree.cost[end["ends"]] + end["enter"]
        along = self.on_one_edge(start, np.array([end]), False)[0] if start["edge"] == end["edge"] else NO_WAY
        if min(along, through.min()) >= NO_WAY:
            return None
        nodes = []
        if through.min() < along:
            node, parents = int(end["ends"][through.argmin()]), tree.parent.data
            while node >= 0:
                nodes.append(node)
                node = parents[node]
        return nodes[::-1]

    def edges_driven(self, start: Anchor, end: Anchor) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        """The edges of the fastest path between two points, in order, and the share driven of each."""
        nodes = self.nodes_passed(start, end)
        if nodes is None or (not nodes and _are_neighbours(start, end)):
            return np.empty(0, np.intp), np.empty(0)
        if not nodes:
            return np.array([start["edge"]]), np.array([abs(end["along"] - start["along"])])
        first, last = (
            anchor["along"] if node == anchor["ends"][0] else 1 - anchor["along"]
            for anchor, node in ((start, nodes[0]), (end, nodes[-1]))
        )
        keys, edges = self._edge_keys
        whole = edges[keys.searchsorted(_pair_keys(np.array(nodes[:-1], np.int64), np.array(nodes)[1:]))]
        return np.r_[start["edge"], whole, end["edge"]], np.r_[first, np.ones(len(whole)), last]

    def on_one_edge(self, anchor: Anchor, others: Anchors, inward: bool) -> Costs:
        """Costs between points on one edge that pass neither of its ends."""
        ahead = others["along"] - anchor["along"]
        direction = ((ahead < 0) != inward).astype(np.intp)
        road = share_of(self.cost[anchor["edge"], direction], np.abs(ahead))
        road += _access_cost(others["gap_km"]) + _access_cost(anchor["gap_km"])
        streets = _access_cost(distance_km(anchor["point"], others["point"]))
        return np.where(_are_neighbours(anchor, others), streets, road)

    def _grow(self, anchor: Anchor, goals: NDArray[np.int64], reach_m: int, inward: bool) -> Tree:
        arcs, costs = (self._inward, anchor["enter"]) if inward else (self.outward, anchor["leave"])
        return grown_tree(arcs, anchor["ends"], costs, goals, reach_m)

    @cached_property
    def outward(self) -> Arcs:
        """The roads that leave each node."""
        return self._arcs(self.cost)

    @cached_property
    def _inward(self) -> Arcs:
        return self.outward if self.two_way else self._arcs(self.cost[:, ::-1])

    def _arcs(self, cost: Costs) -> Arcs:
        open_ = cost < NO_WAY
        tail, head = self.ends[open_], self.ends[:, ::-1][open_]
        order = np.argsort(tail, kind="stable")
        start = np.searchsorted(tail[order], np.arange(len(self.points) + 1))
        return Arcs(start.astype(np.int32), head[order].astype(np.int32), cost[open_][order])

    @cached_property
    def _edge_keys(self) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
        """A sorted number for each edge's pair of nodes, and the edge of each."""
        keys = _pair_keys(self.ends[:, 0], self.ends[:, 1])
        order = np.argsort(keys, kind="stable")
        return keys[order], order

    @cached_property
    def _segments(self) -> Segments:
        corners = self.points[self.ends]
        # Nothing joins a ferry in mid-water, so those are moved off the globe.
        if (is_ferry := self.marks & FERRY > 0).any():
            corners[is_ferry] = _NOWHERE
        blocks = np.arange(0, len(corners), BLOCK)
        low = np.minimum.reduceat(corners.min(axis=1), blocks)
        high = np.maximum.reduceat(corners.max(axis=1), blocks)
        return Segments(corners.reshape(-1, 4), np.hstack([low, high]))


def _pair_keys(one: NDArray[np.int64], other: NDArray[np.int64]) -> NDArray[np.int64]:
    return (np.minimum(one, other) << 32) + np.maximum(one, other)


def _are_neighbours(anchor: Anchor, others: Anchors) -> NDArray[np.bool_]:
    """Whether points are closer to each other than to their road and back, so local streets join them."""
    return distance_km(anchor["point"], others["point"]) < anchor["gap_km"] + others["gap_km"]
