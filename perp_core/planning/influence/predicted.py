"""What each predicted request could do against the table, kept up to date as bookings arrive."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import compress

import numpy as np

from perp_core.charging.arrays import NEVER, Ints
from perp_core.model import Request, Vehicle
from perp_core.planning.arrays import Steps
from perp_core.planning.influence.clashes import Needs, is_bookable, mark_bookable, needs_of, runs_of
from perp_core.planning.influence.llti import fill_drive_times
from perp_core.planning.slotted.repeat import Reached, reached_by
from perp_core.planning.slotted.search import LATEST, Search, arrival_of
from perp_core.planning.slotted.trace import keep_in_time, retimed

Key = tuple[str, str, int, int, float]
"""A request's origin, destination, departure, number of its kind of car, and charge."""


@dataclass(slots=True)
class PredictedPlan:
    """A predicted request's best arrival, one path that makes it, and its paths within epsilon of it.

    `complete` says whether `paths` is all of them; `listed` is their length when last searched for.
    `watts` is what its car holds at each group of a capped site, and `reached` speeds up its next search.
    """

    request: Request
    best_min: int
    best: Steps
    paths: Steps
    complete: bool
    listed: int
    watts: Ints
    reached: Reached | None
    runs: Ints = field(init=False)

    def __post_init__(self) -> None:
        self.runs = runs_of(self.best, self.paths, self.watts)


class PredictedPlans:
    """Bookings only ever make paths later, so a request is searched again only when its paths are hit.

    On a real day minutes are handed back all the time. Those are not followed, so influence is an estimate
    and every search starts afresh.
    """

    def __init__(self, search: Search) -> None:
        self.search = search
        self._known: dict[Key, PredictedPlan] = {}
        self._needs = needs_of([])  # Those of the known plans, in their order.
        self._cars: dict[Vehicle, int] = {}
        self._upsets = search.ledger.upsets
        self._drive_times = lru_cache(search.encoder.guides.room)(self._new_drive_times)

    def at_stake(
        self, predicted: Sequence[Request], runs: Ints
    ) -> tuple[list[PredictedPlan], list[int], Needs]:
        """The plan of each distinct request that could need one of these runs, its count, and their needs."""
        table, old = self.search.table, self._current()
        keys = list(map(self._key, predicted))
        requests, bookable = dict(zip(keys, predicted, strict=True)), np.empty(len(old), np.bool_)
        mark_bookable(table.slots, self._needs, bookable)
        intact = set(compress(old, bookable.tolist()))
        known, counts = {}, []
        for key, count in Counter(keys).items():
            plan = old.get(key)
            if plan is None or plan.request.depart_min < table.start_min:
                # A predictor may name a trip that should have left already; it leaves now.
                request = Request(*key[:2], max(key[2], table.start_min), requests[key].vehicle, key[4])
                if plan is None and request.depart_min > self.llti(request, runs):
                    continue
                plan = self._search(request)
            elif key not in intact:
                plan = self._updated(plan)
            known[key] = plan
            counts.append(count)
        self._known, self._needs = known, needs_of([plan.runs for plan in known.values()])
        return list(known.values()), counts, self._needs

    def reached(self, request: Request) -> Reached | None:
        """What the search for this request reached while it was only predicted."""
        plan = self._current().get(self._key(request))
        return plan.reached if plan and plan.request.depart_min == request.depart_min else None

    def llti(self, request: Request, runs: Ints) -> int:
        """The latest minute at which this car could leave its origin and still need a slot of these runs."""
        encoder, timing = self.search.encoder, self.search.encoder.timing
        encoder.prepare(request.vehicle)
        minutes = self._drive_times(request.origin, encoder.range_km)[runs[:, 0]]
        return int(((runs[:, 2] - 1) * timing.slot - timing.overhead - minutes).max(initial=-NEVER))

    def best_with(self, plan: PredictedPlan, runs: Ints) -> Steps:
        """A best path once these runs are booked; empty where it would be epsilon or more late."""
        limit = plan.best_min + self.search.settings.epsilon_min - 1
        with self.search.table.trial(runs):
            best = self._retimed(plan)[1]
            if len(best) and arrival_of(best) > limit:
                best = best[:0]
            if plan.complete or (len(best) and arrival_of(best) == plan.best_min):
                return best
            to_beat = arrival_of(best) - 1 if len(best) else limit
            sooner = self.search.fastest(plan.request, to_beat, plan.reached)
        return sooner if len(sooner) else best

    def _current(self) -> dict[Key, PredictedPlan]:
        """The plans known, unless a cancellation has outdated them."""
        if self._upsets != self.search.ledger.upsets:
            self._known, self._upsets = {}, self.search.ledger.upsets
        return self._known

    def _key(self, request: Request) -> Key:
        car = self._cars.setdefault(request.vehicle, len(self._cars))  # A number is quicker to hash.
        return request.origin, request.destination, request.depart_min, car, request.soc_percent

    def _retimed(self, plan: PredictedPlan) -> tuple[Steps, Steps]:
        """A plan's paths on today's table, and the first of them to arrive."""
        paths, first, end = retimed(self.search.query(plan.request)[0], plan.paths)
        return paths, paths[first:end].copy()

    def _new_drive_times(self, origin: str, range_km: float) -> Ints:
        """For each group of ports, a time that no car of this range can beat from the origin."""
        encoder, minutes = self.search.encoder, np.empty(len(self.search.network.stations), np.int32)
        first = encoder.first_legs(origin, range_km).legs
        fill_drive_times(encoder.timing, first, encoder.graph.outward.legs, minutes, self.search.heap)
        return np.repeat(minutes, np.diff(encoder.chargers.first_group))

    def _search(self, request: Request, limit: int = LATEST, known: Reached | None = None) -> PredictedPlan:
        search, epsilon = self.search, int(self.search.settings.epsilon_min)
        paths, complete, best = search.listing(request, epsilon, search.by_arrival, limit, known)
        (query, _), best_min, reached = search.query(request), arrival_of(best) if len(best) else NEVER, None
        if len(best) and not search.ledger.by_minute:
            reached = reached_by(query, search.windows, best_min + epsilon)
        return PredictedPlan(
            request, best_min, best, paths, complete, len(paths), query.car.held_watts, reached
        )

    def _updated(self, plan: PredictedPlan) -> PredictedPlan:
        """Listed paths move to their next free slots, and those that are then too late drop out.

        A complete list is made afresh when the best time changes, and a cut one when half of it is gone.
        """
        search, request, reached = self.search, plan.request, plan.reached
        epsilon = int(search.settings.epsilon_min)
        paths, best = self._retimed(plan)
        if arrival_of(best) > plan.best_min:
            if plan.complete:
                return self._search(request, arrival_of(best), reached)
            if is_bookable(search.table.slots, plan.runs[: len(plan.best)]):
                best = plan.best
            elif reached is None:
                best = search.fastest(request, arrival_of(best))
            else:
                paths = paths[: keep_in_time(paths, arrival_of(best) + epsilon)]
                if 2 * len(paths) >= plan.listed:  # Otherwise the new listing below finds the best time.
                    best, reached = search.reach(request, epsilon, arrival_of(best), reached)
        paths = paths[: keep_in_time(paths, arrival_of(best) + epsilon)]
        if not plan.complete and 2 * len(paths) < plan.listed:
            return self._search(request, arrival_of(best), reached)
        return PredictedPlan(
            request, arrival_of(best), best, paths, plan.complete, plan.listed, plan.watts, reached
        )
