"""Lines in a run file. Routes share most of their road, so each point is stored once.

The running sums of `lon` and `lat` are the distinct points, in units of 0.00001 degrees. The running sum of
`indexes` picks the points of all lines in turn, and `lengths` says how many each line has.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from perp_core.network.base import Line

_UNITS_PER_DEGREE = 100_000


def pack_lines(lines: Sequence[Line]) -> dict[str, list[int]]:
    """Points in order of first use, and each line as indexes into them. Differences compress well."""
    grid = np.rint(np.concatenate([np.empty((0, 2)), *lines]) * _UNITS_PER_DEGREE).astype(np.int64)
    _, first, which = np.unique((grid[:, 0] << 32) + grid[:, 1], return_index=True, return_inverse=True)
    order = np.argsort(first)
    points, indexes = grid[first[order]], np.argsort(order)[which]
    return {
        "lon": np.diff(points[:, 0], prepend=0).tolist(),
        "lat": np.diff(points[:, 1], prepend=0).tolist(),
        "indexes": np.diff(indexes, prepend=0).tolist(),
        "lengths": [len(line) for line in lines],
    }


def unpack_lines(packed: dict[str, Any]) -> list[Line]:
    """The lines again, read-only and to the nearest 0.00001 degrees. Raises ValueError for nonsense."""
    lon, lat, indexes, ends = (
        np.cumsum(np.array(packed[name], np.int64)) for name in ("lon", "lat", "indexes", "lengths")
    )
    points = np.column_stack([lon, lat]) / _UNITS_PER_DEGREE
    bounds = [0, *ends.tolist()]
    if bounds[-1] != len(indexes) or bounds != sorted(bounds) or (indexes < 0).any():
        raise ValueError("the lines do not add up")
    if (np.abs(points) > (360, 90)).any():
        raise ValueError("a point is off the map")
    flat = points[indexes]
    flat.flags.writeable = False
    return [flat[start:end] for start, end in pairwise(bounds)]
