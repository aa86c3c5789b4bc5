"""The compiled inner loops of road searches."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perp_core.jit import inlined, lean_kernel

# A cost is milliseconds above metres in one integer. Costs add exactly in any order, and of two equally
# fast paths the shorter is the cheaper, so every search agrees on which path is the fastest.
METRE_BITS = 26
METRE_MASK = (1 << METRE_BITS) - 1
NO_WAY = 1 << 61

UNSEEN, WANTED, SETTLED = 0, 1, 2
BLOCK = 64

Costs = NDArray[np.int64]


class Arcs(NamedTuple):
    """Directed roads. Those that leave node `i` are rows `start[i]:start[i + 1]`."""

    start: NDArray[np.int32]
    head: NDArray[np.int32]
    cost: Costs


class Tree(NamedTuple):
    """What a search knows of each node. The parent of a node where it began is -1."""

    cost: Costs
    parent: NDArray[np.int32]
    state: NDArray[np.int8]


@lean_kernel
def grow(arcs: Arcs, tree: Tree, heap: Costs, seeds: Costs, wanted: int, reach_m: int) -> None:
    """Dijkstra's search from `seeds` (rows of node, cost), until no node is left in the state WANTED.

    `wanted` counts the nodes that start in that state. Each neighbour of a node within `reach_m` joins
    them. The search runs on through nodes out of reach, as a long fast path may beat a short slow one.
    """
    size = 0
    for row in range(len(seeds)):
        node, cost = seeds[row, 0], seeds[row, 1]
        if cost < tree.cost[node]:
            tree.cost[node], tree.parent[node] = cost, -1
            _sift_up(heap, size, cost, node)
            size += 1
    while size > 0 and wanted > 0:
        cost, node = heap[0, 0], heap[0, 1]
        size -= 1
        _refill_top(heap, size)
        if tree.state[node] == SETTLED:
            continue
        wanted -= tree.state[node] == WANTED
        tree.state[node] = SETTLED
        in_reach = (cost & METRE_MASK) <= reach_m
        for arc in range(arcs.start[node], arcs.start[node + 1]):
            head, onward = arcs.head[arc], cost + arcs.cost[arc]
            if in_reach and tree.state[head] == UNSEEN:
                tree.state[head] = WANTED
                wanted += 1
            if onward < tree.cost[head]:
                tree.cost[head], tree.parent[head] = onward, node
                _sift_up(heap, size, onward, head)
                size += 1


@inlined
def _sift_up(heap: Costs, hole: int, cost: int, node: int) -> None:
    while hole > 0 and heap[(hole - 1) >> 1, 0] > cost:
        above = (hole - 1) >> 1
        heap[hole, 0], heap[hole, 1] = heap[above, 0], heap[above, 1]
        hole = above
    heap[hole, 0], heap[hole, 1] = cost, node


@inlined
def _refill_top(heap: Costs, size: int) -> None:
    """Replace the top of the heap with its former last row, which is at `size`."""
    cost, node = heap[size, 0], heap[size, 1]
    hole, below = 0, 1
    while below < size:
        below += heap[below + 1, 0] < heap[below, 0]
        if heap[below, 0] >= cost:
            break
        heap[hole, 0], heap[hole, 1] = heap[below, 0], heap[below, 1]
        hole, below = below, 2 * below + 1
    heap[hole, 0], heap[hole, 1] = cost, node


class Segments(NamedTuple):
    """Straight roads as rows of (lon, lat, lon, lat), with the bounds of each BLOCK of rows."""

    rows: NDArray[np.float64]
    bounds: NDArray[np.float64]


@lean_kernel
def project(
    segments: Segments, points: NDArray[np.float64], found: NDArray[np.int64], along: NDArray[np.float64]
) -> None:
    """Fill in each point's nearest segment, and how far along it (0 to 1) the nearest spot lies."""
    rows, bounds = segments.rows, segments.bounds
    for point in range(len(points)):
        x, y = points[point, 0], points[point, 1]
        squeeze = math.cos(math.radians(y))
        # The closest start of a block bounds the answer, so most blocks are never opened.
        limit = math.inf
        for row in range(0, len(rows), BLOCK):
            limit = min(limit, ((rows[row, 0] - x) * squeeze) ** 2 + (rows[row, 1] - y) ** 2)
        best = limit * 1.001 + 1e-12
        for block in range(len(bounds)):
            off_x = max(bounds[block, 0] - x, x - bounds[block, 2], 0.0) * squeeze
            off_y = max(bounds[block, 1] - y, y - bounds[block, 3], 0.0)
            if off_x * off_x + off_y * off_y > best:
                continue
            for row in range(block * BLOCK, min((block + 1) * BLOCK, len(rows))):
                to_x, to_y = (x - rows[row, 0]) * squeeze, y - rows[row, 1]
                run_x, run_y = (rows[row, 2] - rows[row, 0]) * squeeze, rows[row, 3] - rows[row, 1]
                share = (to_x * run_x + to_y * run_y) / max(run_x * run_x + run_y * run_y, 1e-30)
                share = min(max(share, 0.0), 1.0)
                gap = (to_x - share * run_x) ** 2 + (to_y - share * run_y) ** 2
                if gap < best:
                    best, found[point], along[point] = gap, row, share
