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
        self._starts = self.records["origin"].astype(np.int64) << 32 | self.records["start_wh"]
        self._in_order = [
            rows.start + np.lexsort((self.records["depart_min"][rows], self._starts[rows]))
            for _, rows in self.kinds
        ]

    def batches(self) -> Iterator[tuple[Query, Batch]]:
        """Trips of one kind that arrive at about one time. One that pays nothing for its best is left out."""
        records = self.records
        pays, spare_min = records["cost"] > self.alone_min * TICKS, records["limit_min"] - self.alone_min
        arrive_min = records["depart_min"] + self.alone_min
        for (query, _), in_order in zip(self.kinds, self._in_order, strict=True):
            rows = in_order[pays[in_order]]
            span = max(_BATCH_MIN, 2 * spare_min[rows].max(initial=0))
            while len(rows):
                chosen = arrive_min[rows] <= arrive_min[rows].min() + span
                yield query, self._batch(rows[chosen])
                rows = rows[~chosen]

    def _batch(self, rows: Longs) -> Batch:
        trips, starts = self.records.take(rows), self._starts[rows]
        is_first = np.ones(len(rows) + 1, np.bool_)
        is_first[1:-1] = starts[1:] != starts[:-1]
        to_min = int((trips["depart_min"] + trips["limit_min"]).max())
        return Batch(trips, is_first.nonzero()[0].astype(np.int32), self._first_legs, 0, to_min)


def _joined(rows: Sequence[Legs]) -> Legs:
    """Graphs of one row each as the rows of one graph."""
    none = legs_from_rows(0, [], [], [], [])
    start = np.cumsum([0, *(len(legs.km) for legs in rows)], dtype=np.int64)
    _, target, minutes, km = (np.concatenate(column) for column in zip(none, *rows, strict=True))
    return Legs(start, target, minutes, km)
