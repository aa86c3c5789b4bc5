"""Planning one more car into a day that is already partly booked."""

from collections.abc import Sequence
from dataclasses import replace
from threading import Lock
from typing import NamedTuple

from dashboard.shared.trip.routes import Alternatives, distinct_paths, levels_of
from perp_core.model import ChargingPath, Plan, Request
from perp_core.model.vehicle import avoiding
from perp_core.planning.prices.prices import Prices
from perp_core.results.replay import replay
from perp_core.results.run import Run
from perp_core.strategies.planner import Planner


class Booked(NamedTuple):
    """A trip that the visitor booked by hand."""

    request: Request
    path: ChargingPath


class Answer(NamedTuple):
    """A strategy's plan, beside the `fastest` paths. They differ where there is a tolerance.

    `earlier` of the day's trips had left before it, and the paths are scored on the `predicted` ones.
    """

    strategy: str
    plan: Plan
    fastest: Plan
    earlier: int
    predicted: tuple[Request, ...]

    @property
    def rival(self) -> ChargingPath:
        """Of the paths that are no slower than the chosen one, the one that does others the most harm."""
        paths = (*self.plan.paths, *self.fastest.paths)
        return max((path for path in paths if path.arrive_min <= paths[0].arrive_min), key=influence)


class Desk(Planner):
    """A run's reservation table as it stood at one minute, with the visitor's own bookings in it.

    A page's abandoned run may still be planning when the next begins, so threads take turns.
    """

    def __init__(
        self, run: Run, minute: int, own: Sequence[Booked] = (), prices: Prices | None = None
    ) -> None:
        super().__init__(run.network, run.settings, prices=prices)
        self._turn = Lock()
        for booked in own:
            self.book(booked.path)
        self.earlier = 0
        # Where the visitor's booking was there first, a driver goes around it.
        for _, trip in replay(run, self._ledger, lambda request: self.plan(request, "ocp").chosen):
            if trip.request.depart_min > minute:
                break
            self.earlier += 1

    def answer(self, request: Request, strategy: str, predicted: Sequence[Request] = ()) -> Answer:
        """Plan one more car. Links number its paths in this order: the chosen, then the most harmful."""
        with self._turn:
            plan = self.plan(request, strategy, predicted)
            is_same = not (plan.feasible and self.settings.tolerance_min)
            fastest = plan if is_same else self.plan(request, "ocp", predicted)
        ranked = (*plan.paths[:1], *sorted(plan.paths[1:], key=influence, reverse=True))
        return Answer(strategy, replace(plan, paths=ranked), fastest, self.earlier, tuple(predicted))

    def first_look(self, request: Request, strategy: str) -> Answer:
        """A quicker answer for a table that is still filling: with no prediction, and no other to compare."""
        with self._turn:
            plan = self.plan(request, strategy)
        return Answer(strategy, plan, plan, self.earlier, ())

    def alternatives(self, answer: Answer) -> Alternatives:
        """The answer's paths and some detours, with the few that really differ picked out."""
        plan, request = answer.plan, answer.plan.request
        if plan.chosen is None or not plan.chosen.stops:
            return Alternatives.none(plan)

        def fastest_without(station_ids: set[str]) -> ChargingPath | None:
            choosy = replace(request, vehicle=avoiding(request.vehicle, station_ids))
            with self._turn:
                return self.plan(choosy, "ocp", answer.predicted).chosen

        # The page's sentence compares the chosen path with these two, so the table must hold them.
        quoted = [path for path in answer.fastest.paths[:1] if path.arrive_min < plan.chosen.arrive_min]
        quoted += [answer.rival]
        picked = distinct_paths(self.network, plan, quoted, fastest_without)
        listed = set(map(levels_of, plan.paths))
        paths = (*plan.paths, *(path for path in picked if levels_of(path) not in listed))
        numbers = {levels_of(path): number for number, path in reversed(list(enumerate(paths)))}
        return Alternatives(replace(plan, paths=paths), tuple(numbers[levels_of(path)] for path in picked))

    def table_row(self, station_id: str, slots: range) -> list[list[int]]:
        """For each group of a station's ports, how many are booked in each of these slots."""
        index, first_group = self.network.station_index[station_id], self._context.search.encoder.first_group
        with self._turn:
            table = self._ledger.table.slots
            columns = slice(slots.start - table.first_slot, slots.stop - table.first_slot)
            rows = table.used[first_group[index] : first_group[index + 1], columns].tolist()
        return [row + [0] * (len(slots) - len(row)) for row in rows]


def influence(path: ChargingPath) -> tuple[int, int]:
    """Direct, then indirect: the order in which the proactive choice weighs them."""
    return path.direct_influence or 0, path.indirect_influence or 0
