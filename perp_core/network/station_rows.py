"""The legs that leave each station, for networks with too many stations to search the whole road graph."""

import numpy as np

from perp_core.network.legs import Spokes
from perp_core.network.road_kernels import METRE_MASK, NO_WAY
from perp_core.network.roads import Anchors, Roads, cost_km, cost_minutes, grown_tree, reach_metres
from perp_core.network.shortcuts import with_shortcuts


class StationRows:
    """Searches a graph that keeps little more than the ends of the stations' roads. Threads may share it."""

    def __init__(self, roads: Roads, anchors: Anchors) -> None:
        self._roads, self._anchors = roads, anchors
        kept = np.zeros(len(roads.points), np.bool_)
        kept[anchors["ends"]] = True
        self._arcs, number = with_shortcuts(roads.outward, kept)
        # Every search reads these for all stations, which is quicker from arrays of their own.
        self._ends = np.ascontiguousarray(number[anchors["ends"]].T)
        self._enter = np.ascontiguousarray(anchors["enter"].T)
        self._edge = anchors["edge"].copy()

    def row(self, station: int, reach_km: int) -> Spokes:
        """The legs from a station to the others that are within reach, shortest first."""
        anchor, ends = self._anchors[station], self._ends[:, station]
        tree = grown_tree(self._arcs, ends, anchor["leave"], ends, reach_metres(reach_km))
        through = tree.cost.take(self._ends)
        through += self._enter
        cost = np.minimum(*through)
        (beside,) = np.nonzero(self._edge == self._edge[station])
        if len(beside) > 1:
            along = self._roads.on_one_edge(anchor, self._anchors[beside], inward=False)
            cost[beside] = np.minimum(cost[beside], along)
        cost[station] = NO_WAY
        (near,) = np.nonzero(cost < NO_WAY)
        metres = cost[near] & METRE_MASK
        # One number holds the length and then the station, as sorting numbers is quicker than ranking them.
        ranked = np.sort(((metres << 32) + near)[metres <= reach_km * 1000]).astype(np.int32)
        cost = cost[ranked]
        return Spokes(ranked, cost_minutes(cost), cost_km(cost))
