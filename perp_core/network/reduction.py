"""The reduction of a road graph to legs between stations, by one bounded search from each."""

import hashlib
import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from perp_core.model import InputError
from perp_core.network.geometry import Points
from perp_core.network.leg_cache import load_legs, store_legs
from perp_core.network.legs import Legs, Spokes
from perp_core.network.memo import Memo
from perp_core.network.road_kernels import METRE_BITS, NO_WAY
from perp_core.network.roads import Anchor, Anchors, Roads, cost_km, cost_minutes
from perp_core.network.station_rows import StationRows

MAX_STATIONS = 100_000
MAX_LEGS = 80_000_000

_RANGE_STEP_KM = 25
_REUSE_UP_TO = 1.3
_ANY_RANGE_KM = 50_000
_INDEX_BITS = MAX_STATIONS.bit_length()
_THREADS_FROM = 2_000
_SAMPLE = 50


def stepped_km(range_km: float) -> int:
    """A range rounded up, so that cars of about the same range share their legs."""
    return _RANGE_STEP_KM * max(math.ceil(min(range_km, _ANY_RANGE_KM) / _RANGE_STEP_KM), 1)


class Reduction:
    """The legs of stations at `anchors`. It knows where they are, and nothing of their ports.

    Legs between stations that `base` has too are taken from it.
    """

    def __init__(self, roads: Roads, anchors: Anchors, base: "Reduction | None" = None) -> None:
        if len(anchors) > MAX_STATIONS:
            raise InputError(
                f"{len(anchors):,} stations are above the limit of {MAX_STATIONS:,}. Choose a smaller region."
            )
        self.roads = roads
        self.anchors = anchors
        self._base = base
        self._legs: Memo[int, Legs] = Memo(32 if len(anchors) < _THREADS_FROM else 8)
        self._borrowed: set[int] = set()
        self._spokes: Memo[tuple[bytes, int, bool], Spokes] = Memo(10_000_000 // (len(anchors) + 500))

    def moved_to(self, points: Points) -> "Reduction":
        """The reduction for stations at these points: this very one if none has moved."""
        if np.array_equal(points, self.anchors["point"]):
            return self
        return Reduction(self.roads, self.roads.join(points), self._base or self)

    def legs(self, range_km: float) -> Legs:
        """Every leg between stations whose fastest path is within a range of at least `range_km`."""
        wanted = stepped_km(range_km)

        def find() -> Legs:
            longer = [km for km in self._legs.known() if wanted < km <= wanted * _REUSE_UP_TO]
            if own := set(longer) - self._borrowed:
                self._borrowed.add(wanted)
                return self.legs(min(own))
            return self._find(wanted)

        return self._legs.get(wanted, find)

    def spokes(self, anchor: Anchor, range_km: float, *, inward: bool) -> Spokes:
        """The legs from a point to the stations, or from them to it, shortest first."""
        reach, inward = stepped_km(range_km), inward and not self.roads.two_way
        return self._spokes.get(
            (anchor["point"].tobytes(), reach, inward), lambda: self._search(anchor, reach, inward)
        )

    @cached_property
    def connected(self) -> NDArray[np.bool_]:
        """Which stations are in the largest group that can all drive to each other."""
        largest, unplaced = np.zeros(len(self.anchors), bool), np.ones(len(self.anchors), bool)
        while unplaced.sum() > largest.sum():
            anchor = self.anchors[unplaced.argmax()]
            group = unplaced.copy()
            for inward in {False, not self.roads.two_way}:
                tree = self.roads.search(anchor, math.inf, inward=inward)
                group &= self.roads.costs(tree, anchor, self.anchors, inward=inward) < NO_WAY
            unplaced &= ~group
            largest = max(largest, group, key=np.count_nonzero)
        return largest

    def _search(self, anchor: Anchor, reach: int, inward: bool = False, skip: int | None = None) -> Spokes:
        tree = self.roads.search(anchor, reach, inward=inward)
        cost = self.roads.costs(tree, anchor, self.anchors, inward=inward)
        if skip is not None:
            cost[skip] = NO_WAY
        km = cost_km(cost)
        (near,) = np.nonzero(km <= reach)
        near = near[np.argsort(km[near], kind="stable")]
        return Spokes(near.astype(np.int32), cost_minutes(cost[near]), km[near])

    def _rows(self, stations: Sequence[int], reach: int, inward: bool = False) -> list[Spokes]:
        def row(station: int) -> Spokes:
            return self._search(self.anchors[station], reach, inward, skip=station)

        if len(stations) < _THREADS_FROM:
            return [row(station) for station in stations]
        search = row if inward else partial(StationRows(self.roads, self.anchors).row, reach_km=reach)
        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(search, stations))

    def _find(self, reach: int) -> Legs:
        if self._base is not None:
            former = self._former_index(self._base)
            if 2 * np.count_nonzero(former >= 0) > len(former):
                return self._amend(self._base.legs(reach), former, reach)
        key = hashlib.sha256(self.roads.digest + self.anchors.tobytes()).hexdigest()[:32] + f"-{reach}"
        legs = load_legs(key)
        if legs is None:
            self._check_size(reach)
            rows = self._rows(range(len(self.anchors)), reach)
            legs = Legs(np.cumsum([0, *(len(row.km) for row in rows)], dtype=np.int64), *_stacked(rows))
            store_legs(key, legs)
        return legs

    def _check_size(self, reach: int) -> None:
        count = len(self.anchors)
        if count**2 > MAX_LEGS:
            sample = self._rows(range(0, count, max(count // _SAMPLE, 1)), reach)
            expected = count * np.mean([len(row.km) for row in sample])
            if expected > MAX_LEGS:
                raise InputError(
                    f"{count:,} stations and a range of {reach:,} km make about {round(expected, -3):,.0f} "
                    f"legs; the limit is {MAX_LEGS:,}. Choose a smaller region, merge the "
                    "stations of one site, or keep only the faster ones."
                )

    def _former_index(self, base: "Reduction") -> NDArray[np.int64]:
        """The index in `base` of a station at the same point as each of these, or -1. None is used twice."""
        unused: dict[tuple[float, float], list[int]] = {}
        for index, (lon, lat) in enumerate(base.anchors["point"].tolist()):
            unused.setdefault((lon, lat), []).append(index)
        points = self.anchors["point"].tolist()
        return np.array([(unused.get((lon, lat)) or [-1]).pop(0) for lon, lat in points], np.int64)

    def _amend(self, old: Legs, former: NDArray[np.int64], reach: int) -> Legs:
        """The old legs of the stations that stay, and new searches from and to those that were added."""
        (stayed,), added = np.nonzero(former >= 0), np.flatnonzero(former < 0).tolist()
        now = np.full(len(old.start) - 1, -1, np.int32)
        now[former[stayed]] = stayed
        source, target = np.repeat(now, np.diff(old.start)), now[old.target]
        kept = (source >= 0) & (target >= 0) & (old.km <= reach)
        parts = [(source[kept], target[kept], old.minutes[kept], old.km[kept])]
        outward = self._rows(added, reach)
        inward = outward if self.roads.two_way else self._rows(added, reach, inward=True)
        for station, out, back in zip(added, outward, inward, strict=True):
            parts.append((np.full(len(out.km), station, np.int32), *out))
            known = former[back.station] >= 0
            here = np.full(known.sum(), station, np.int32)
            parts.append((back.station[known], here, back.minutes[known], back.km[known]))
        source, target, minutes, km = (np.concatenate(column) for column in zip(*parts, strict=True))
        if added or (np.diff(former) < 0).any():
            # Rows are nearly in order already, which a stable sort of one key is quick to finish.
            key = (source.astype(np.int64) << METRE_BITS) + np.rint(km * 1000).astype(np.int64)
            order = np.argsort((key << _INDEX_BITS) + target, kind="stable")
            source, target, minutes, km = source[order], target[order], minutes[order], km[order]
        start = np.searchsorted(source, np.arange(len(former) + 1, dtype=np.int32)).astype(np.int64)
        return Legs(start, target, minutes, km)


def _stacked(rows: list[Spokes]) -> Spokes:
    empty = Spokes(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))
    return Spokes(*(np.concatenate(column) for column in zip(empty, *rows, strict=True)))
