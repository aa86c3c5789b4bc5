"""The trips of a relaxed problem, sorted into batches that can share a backward pass."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from perp_core.charging.arrays import Records
from perp_core.model import Request, Vehicle
from perp_core.network.legs import Legs, legs_from_rows
from perp_core.planning.arrays import Query, Steps
from perp_core.planning.prices.arrays import TICKS, TRIP, Batch, Longs
from perp_core.planning.slotted.search import Search, arrival_of

# A wider batch has more lanes in every state, and a narrower one repeats the pruning more often.
_BATCH_MIN = 240


class Trips:
    """The requests that have a path. Equal ones share a row of `records`, and `repeats` counts them.

    `paths` holds each row's fastest path when no other car books, and `alone_min` its minutes.
    `tick` is called often, and may raise to abandon the work.
    """

    def __init__(self, search: Search, requests: Sequence[Request], tick: Callable[[], None]) -> None:
        encoder, repeats = search.encoder, Counter(replace(request, id="") for request in requests)
        by_kind: dict[tuple[str, Vehicle], list[Request]] = defaultdict(list)
        for request in repeats:
            by_kind[request.destination, request.vehicle].append(request)
        if requests:
            encoder.prepare(max((vehicle for _, vehicle in by_kind), key=encoder.reach_km))

        search.expect(alike[0] for alike in by_kind.values())
        served: list[Request] = []
        self.paths: list[Steps] = []
        self.kinds: list[tuple[Query, slice]] = []
        for alike in by_kind.values():
            tick()
            found = {request: steps for request in alike if len(steps := search.fastest(request))}
            if found:
                self.kinds.append((search.query(alike[0])[0], slice(len(served), len(served) + len(found))))
                served += found
                self.paths += found.values()

        origins = {name: row for row, name in enumerate(dict.fromkeys(trip.origin for trip in served))}
        rows = [(row, origins[t.origin], t.start_wh, t.depart_min, 0, 0) for row, t in enumerate(served)]
        self.records: Records = np.array(rows, TRIP)
        self.repeats: Longs = np.array([repeats[request] for request in served], np.int64)
        self.alone_min: Longs = (
            np.fromiter(map(arrival_of, self.paths), np.int64) - self.records["depart_min"]
        )
        self._first_legs = _joined([encoder.first_legs(name, encoder.range_km).legs for name in origins])

    def batches(self) -> Iterator[tuple[Query, Batch]]:
        """Trips of one kind that arrive at about one time. One that pays nothing for its best is left out."""
        for query, rows in self.kinds:
            pays = self.records["cost"][rows] > self.alone_min[rows] * TICKS
            trips, alone_min = self.records[rows][pays], self.alone_min[rows][pays]
            span = max(_BATCH_MIN, 2 * (trips["limit_min"] - alone_min).max(initial=0))
            arrive_min = trips["depart_min"] + alone_min
            while len(trips):
                chosen = arrive_min <= arrive_min.min() + span
                yield query, self._batch(trips[chosen])
                trips, arrive_min = trips[~chosen], arrive_min[~chosen]

    def _batch(self, trips: Records) -> Batch:
        trips = trips[np.lexsort((trips["depart_min"], trips["start_wh"], trips["origin"]))]
        differs = (np.diff(trips["origin"]) != 0) | (np.diff(trips["start_wh"]) != 0)
        first_trip = np.flatnonzero(np.concatenate([[True], differs, [True]])).astype(np.int32)
        return Batch(
            trips, first_trip, self._first_legs, 0, int((trips["depart_min"] + trips["limit_min"]).max())
        )


def _joined(rows: Sequence[Legs]) -> Legs:
    """Graphs of one row each as the rows of one graph."""
    none = legs_from_rows(0, [], [], [], [])
    start = np.cumsum([0, *(len(legs.km) for legs in rows)], dtype=np.int64)
    _, target, minutes, km = (np.concatenate(column) for column in zip(none, *rows, strict=True))
    return Legs(start, target, minutes, km)
