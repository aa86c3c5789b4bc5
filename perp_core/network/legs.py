"""Legs of the charging network as arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Leg(NamedTuple):
    """The fastest road path between two nodes."""

    minutes: int
    km: float


class Spokes(NamedTuple):
    """The legs between one place and the stations, by station index."""

    station: NDArray[np.int32]
    minutes: NDArray[np.int32]
    km: NDArray[np.float64]


class Legs(NamedTuple):
    """Station-to-station legs. Those of station `i` are rows `start[i]:start[i + 1]`, shortest km first.

    No leg joins a station to itself, and no pair has two.
    """

    start: NDArray[np.int64]
    target: NDArray[np.int32]
    minutes: NDArray[np.int32]
    km: NDArray[np.float64]


def spokes_from_rows(station: ArrayLike, minutes: ArrayLike, km: ArrayLike) -> Spokes:
    """Spokes with the exact array types that the kernels are compiled for."""
    return Spokes(np.array(station, np.int32), np.array(minutes, np.int32), np.array(km, np.float64))


def legs_from_rows(
    stations: int, source: ArrayLike, target: ArrayLike, minutes: ArrayLike, km: ArrayLike
) -> Legs:
    """Legs from one unordered row for each."""
    sources = np.array(source, np.int64)
    rows = spokes_from_rows(target, minutes, km)
    order = np.lexsort((rows.station, rows.km, sources))
    start = np.searchsorted(sources[order], np.arange(stations + 1)).astype(np.int64)
    return Legs(start, rows.station[order], rows.minutes[order], rows.km[order])
