"""The day that a trip is planned into, with its answers cached."""

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from dashboard.shared import state, work
from dashboard.shared.trip.desk import Answer, Booked, Desk
from dashboard.shared.trip.example import example_trip
from dashboard.shared.trip.routes import Alternatives
from perp_core.model import RealDay, Request
from perp_core.network.base import Network
from perp_core.results.run import Run
from perp_core.simulation.predictors import by_departure
from perp_core.studies.scenario.scenario import Scenario

IDEAL_DAY = "This trip is planned into an ideal day on which everybody books, whatever the sidebar says."


@dataclass
class _LastDesk:
    """A visitor's own table, kept so that a change to the trip need not enter the day's bookings again."""

    made: tuple[Hashable, Desk] | None = None


@dataclass(frozen=True)
class Day:
    """A scenario, its trips in order of departure, and a planner's run, which may hold only the first."""

    scenario: Scenario
    planner: str
    requests: Sequence[Request]
    run: Run

    @classmethod
    def of(cls, scenario: Scenario) -> "Day":
        """Only bookings that hold make a table to plan against, whatever day and queue the sidebar has."""
        booked, planner = replace(scenario, queue="booked", real_day=RealDay()), state.planner()
        run = (so_far := work.run_so_far(booked, planner)).run
        work.compile_planner(planner)
        requests = work.cached(
            ("requests", booked.source, booked.travel),
            "Drawing the day's trips",
            lambda _: (
                [trip.request for trip in run.trips] if so_far.is_whole else by_departure(booked.requests())
            ),
            trips=booked.travel.vehicles,
        )
        return cls(booked, planner, requests, run)

    @property
    def network(self) -> Network:
        return self.run.network

    def example_trip(self) -> Request:
        """A trip to open on."""
        return example_trip(self.network, self.requests)

    def left_by(self, request: Request) -> int:
        """How many of the day's trips have left when this one does."""
        return bisect_right(self.requests, request.depart_min, key=lambda trip: trip.depart_min)

    def is_ready_for(self, request: Request) -> bool:
        """Whether every earlier trip is planned, so that the answer is final."""
        return len(self.run.trips) >= self.left_by(request)

    def answer(self, request: Request, own: tuple[Booked, ...] = ()) -> Answer:
        """The plan for one more car."""

        def plan() -> Answer:
            if not self.is_ready_for(request):
                return self.desk(request, own).first_look(request, self.planner)
            predictor, lookahead = self.scenario.predictor_for(self.requests), self.run.settings.lookahead
            predicted = predictor.predict(self.left_by(request) - 1, request.depart_min, lookahead)
            return self.desk(request, own).answer(request, self.planner, predicted)

        return work.cached(
            ("answer", self._key(request, own), request), "Planning the trip", lambda _: plan()
        )

    def alternatives(self, request: Request, own: tuple[Booked, ...] = ()) -> Alternatives:
        """The paths that are worth showing beside the chosen one. They wait until the answer is final."""
        answer = self.answer(request, own)
        if not self.is_ready_for(request):
            return Alternatives.none(answer.plan)
        return work.cached(
            ("alternatives", self._key(request, own), request),
            "Looking for other paths",
            lambda _: self.desk(request, own).alternatives(answer),
        )

    def desk(self, request: Request, own: tuple[Booked, ...] = ()) -> Desk:
        """The reservation table as this car finds it."""
        last, key = state.kept(_LastDesk), self._key(request, own)
        if (made := last.made) is None or made[0] != key:
            made = last.made = key, Desk(self.run, request.depart_min, own, self.run.prices)
        return made[1]

    def _key(self, request: Request, own: tuple[Booked, ...]) -> Hashable:
        return self.scenario, self.planner, min(self.left_by(request), len(self.run.trips)), own
