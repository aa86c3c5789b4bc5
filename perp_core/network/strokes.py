"""Turning a road graph into few long lines for drawing."""

from collections import defaultdict
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from perp_core.network.geometry import Points, grid_cells

# The cosine of the sharpest turn at which a road is taken to go on through a junction.
_STRAIGHT = 0.5


def strokes(corners: Points, cell_km: float) -> list[Points]:
    """Edges (pairs of points) chained straight through junctions, with all inside one small cell merged."""
    flat = corners.reshape(-1, 2)
    _, node, size = np.unique(grid_cells(flat, cell_km), return_inverse=True, return_counts=True)
    points = np.column_stack([np.bincount(node, axis) / size for axis in flat.T])
    ends = np.sort(node.reshape(-1, 2), axis=1)
    ends = np.unique(ends[ends[:, 0] != ends[:, 1]], axis=0)
    onward, node_at = _pair_ends(points, ends), ends.ravel().tolist()

    lines = []
    drawn = [False] * len(ends)
    # Loose ends come first, so that only closed loops start in the middle.
    for end in sorted(range(len(node_at)), key=onward.__contains__):
        chain = [node_at[end]]
        while end >= 0 and not drawn[end // 2]:
            drawn[end // 2] = True
            chain.append(node_at[end ^ 1])
            end = onward.get(end ^ 1, -1)
        if len(chain) > 1:
            lines.append(points[chain])
    return lines


def _pair_ends(points: Points, ends: NDArray[np.intp]) -> dict[int, int]:
    """For each edge end (numbered 2 * edge + side), the end that carries on straightest from it."""
    run = points[ends[:, ::-1].ravel()] - points[ends.ravel()]
    heading = np.exp(
        1j * np.arctan2(run[:, 1], run[:, 0] * np.cos(np.radians(points[ends.ravel(), 1])))
    ).tolist()
    meeting = defaultdict(list)
    for end, node in enumerate(ends.ravel().tolist()):
        meeting[node].append(end)
    onward: dict[int, int] = {}
    for here in meeting.values():
        for turn, a, b in sorted(((heading[a] / heading[b]).real, a, b) for a, b in combinations(here, 2)):
            if (turn < -_STRAIGHT or len(here) == 2) and a not in onward and b not in onward:
                onward[a], onward[b] = b, a
    return onward
