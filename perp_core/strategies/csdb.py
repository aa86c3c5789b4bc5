"""`csdb`: first come, first served, with waits estimated from the stops announced to a central database."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from perp_core.charging.arrays import Car, Ints
from perp_core.charging.queues import Queues
from perp_core.model import ChargingPath, Request
from perp_core.planning.continuous.bounds import FULL, NO_PATH
from perp_core.planning.continuous.csdb import LABEL, Habits, Labels, best_plan
from perp_core.planning.continuous.queries import ContinuousQueries
from perp_core.planning.encoder import NO_PORT, FoundStop, start_of
from perp_core.planning.heap import new_heap
from perp_core.strategies.base import Context
from perp_core.strategies.one_path import OnePath


class Csdb(OnePath):
    """Charges to full when the next stop is slower, else just enough to reach it.

    Where the paper's description is open, the choice favours this strategy. Each line is played out port by
    port, with all cars that are announced to be ready earlier. The amount is fixed only on getting the port,
    and the last stop charges just enough to arrive. "Slower" is by the power that this car can draw, so a
    75 kW car does not fill up at 350 kW to avoid 120 kW. Traffic, power by hour and outages are known.
    """

    thrifty = False

    def __init__(self, context: Context) -> None:
        self.search = context.search
        self._queries = ContinuousQueries(self.search.encoder)
        self._labels = self._new_labels(1 << 14)
        self._no_wait = np.zeros(len(self.search.encoder.chargers.watts), np.int32)
        self._fill_to = lru_cache(256)(lambda vehicle: self.fill_to(self.search.encoder.car(vehicle)))

    def fill_to(self, car: Car) -> Ints:
        """The charging rule, as `Habits` holds it."""
        rates = len(car.minutes_to)
        return np.tri(rates, k=-1, dtype=np.int32)[:, :, None] * np.int32(car.battery_wh)

    def choose(self, request: Request, predicted: Sequence[Request]) -> ChargingPath | None:
        """A single trip has no announcements to read, and plans around the table's full slots instead."""
        search = self.search
        search.table.check_not_past(request.depart_min)
        full = search.table.full_periods(search.encoder.car(request.vehicle).held_watts)
        queues = Queues(search.network.stations, search.encoder.chargers, full)
        return self.plan_among(request, queues)

    def plan_among(self, request: Request, queues: Queues, wait: Ints | None = None) -> ChargingPath | None:
        """The path with the earliest expected arrival. Its first stop may be where the car is."""
        (query, trip), start = self._queries.query(request), start_of(request)
        habits = Habits(self._fill_to(request.vehicle), self.thrifty, self._no_wait if wait is None else wait)
        while (at := best_plan(query, queues.lines, habits, self._labels, start)) == FULL:
            self._labels = self._new_labels(4 * len(self._labels.rows))
        if at == NO_PATH:
            return None
        rows, stops = self._labels.rows, list[FoundStop]()
        _, _, end_min, _, end_wh, _, *charge, at, _, _ = rows.item(at)
        while at >= 0:  # Backwards, since a label holds the times and the charge of the stop before it.
            station, group, ready, _, wh, leg, *earlier, at, _, _ = rows.item(at)
            if group != NO_PORT:
                plugged, left, left_wh = charge
                arrive_min = ready - query.timing.overhead
                stops.append((station, leg if at >= 0 else -1, group, arrive_min, plugged, left, wh, left_wh))
            charge = earlier
        return self.search.encoder.path(trip, start, stops[::-1], end_min, end_wh)

    def _new_labels(self, size: int) -> Labels:
        groups = len(self.search.encoder.chargers.watts)
        size += 2 * groups
        return Labels(np.empty(size, LABEL), new_heap(size), np.empty(groups, np.int32))
