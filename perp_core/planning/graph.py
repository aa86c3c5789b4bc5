"""The network's legs as the searches read them: weighted for consumption, sorted, and in both directions."""

import threading
from itertools import pairwise
from typing import NamedTuple
from weakref import finalize

import numpy as np
from numpy.typing import ArrayLike

from perp_core.charging.arrays import Floats
from perp_core.model import Settings
from perp_core.network.legs import Legs, Spokes
from perp_core.planning.graph_kernels import reverse

_RATED_KMH = 100.0
_AIR_SHARE = 0.5
LEAST_SPEED_FACTOR = 0.7
_MOST_SPEED_FACTOR = 1.6


def weighted_km(settings: Settings, minutes: ArrayLike, km: ArrayLike) -> Floats:
    """The km that would use the same energy at the rated speed.

    At 100 km/h half of the energy goes into air drag, which grows with the square of a leg's mean speed.
    """
    km = np.asarray(km, np.float64)
    if not settings.consumption_by_speed:
        return km
    kmh = 60 * km / np.maximum(minutes, 1)
    factor = 1 - _AIR_SHARE + _AIR_SHARE * (kmh / _RATED_KMH) ** 2
    return km * np.clip(factor, LEAST_SPEED_FACTOR, _MOST_SPEED_FACTOR)


class Outward(NamedTuple):
    """Legs sorted by weighted km, and each row's km on the road."""

    legs: Legs
    road_km: Floats


class Graph(NamedTuple):
    """Station-to-station legs by their start, and again by their end."""

    outward: Outward
    inward: Legs


_graphs: dict[tuple[int, bool], Graph] = {}
_lock = threading.Lock()


def graph_of(legs: Legs, settings: Settings, *, two_way: bool) -> Graph:
    """The graph for these legs, shared by every search for as long as the network keeps them."""
    key = (id(legs.start), settings.consumption_by_speed)
    with _lock:
        if key not in _graphs:
            # A copy of `start`, so that the graph itself does not keep its key alive.
            own = legs._replace(start=legs.start.copy())
            outward = _weighted(own, settings) if settings.consumption_by_speed else Outward(own, own.km)
            inward = outward.legs
            if not two_way:
                inward = reverse(inward)
                _sort_rows(inward)
            _graphs[key] = Graph(outward, inward)
            finalize(legs.start, _graphs.pop, key, None)
        return _graphs[key]


def first_legs(spokes: Spokes, settings: Settings) -> Outward:
    """A place's legs as the only row of a graph."""
    return _weighted(Legs(np.array([0, len(spokes.km)], np.int64), *spokes), settings)


def _weighted(legs: Legs, settings: Settings) -> Outward:
    km = weighted_km(settings, legs.minutes, legs.km).copy()
    outward = Outward(Legs(legs.start, legs.target.copy(), legs.minutes.copy(), km), legs.km.copy())
    _sort_rows(outward.legs, outward.road_km)
    return outward


def _sort_rows(legs: Legs, *along: Floats) -> None:
    columns: list[np.ndarray] = [legs.target, legs.minutes, legs.km, *along]
    for first, end in pairwise(legs.start.tolist()):
        order = np.argsort(legs.km[first:end], kind="stable")
        for column in columns:
            column[first:end] = column[first:end][order]
