"""What each step of the tour works out. Nothing here draws, so a step can be computed ahead."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from dashboard.shared import work
from dashboard.shared.proposal import booked, draft_advice
from perp_core.model import Plan, Request
from perp_core.model.real_day import ORDINARY
from perp_core.results.difference import Difference
from perp_core.results.figures import EMPTY, LIVE, Outcome, Trial
from perp_core.results.groups import DriverGroup, groups_in
from perp_core.results.intervals import Interval
from perp_core.results.run import Run
from perp_core.simulation.stream import Progress
from perp_core.strategies.planner import Planner
from perp_core.studies.capacity.advice import Advice
from perp_core.studies.compare.bound import Bound, on_ideal_day, rising_bounds
from perp_core.studies.scenario.scenario import Scenario, without_ignored

PLAIN, SHARED = "ocp", "csdb"

_FEW_PERCENT = 25.0
_TRIPS_TRIED = 20
# The bound holds after every round, and the first few prove nearly all that the later ones do.
_ROUNDS = 10


class Gains(NamedTuple):
    """What each strategy saves on today's apps, and what the `planner` saves on sharing plans."""

    planner: str
    on_apps: dict[str, Difference]
    on_sharing: Difference


class Ceiling(NamedTuple):
    """Minutes a trip beyond those with empty stations: each strategy's, and the least that booking can have.

    All cover the bound's `trips`. A strategy that fails to serve one of them is left out. `least_min` is
    rounded down to a tenth, so that it is proven just as it is shown.
    """

    planner: str
    trips: int
    delay_min: dict[str, float]
    least_min: float
    notes: tuple[str, ...] = ()


class Stress(NamedTuple):
    """What the `planner` saves on today's apps on an `ideal` day, and on the `rough` day of a `scenario`.

    `groups` are the drivers who book and the others, when only `few_percent` book on the rough day.
    """

    planner: str
    scenario: Scenario
    ideal: Interval
    rough: Difference
    few_percent: float
    groups: list[DriverGroup]


def long_trip(scenario: Scenario) -> Plan | None:
    """One of the day's longer trips, with the stations to itself. None if the day has no trip."""

    def plan(_: Progress) -> Plan | None:
        network = work.network_of(scenario)
        work.compile_planner(PLAIN)

        def km(trip: Request) -> float:
            leg = network.direct_leg(network.place(trip.origin), network.place(trip.destination))
            return leg.km if leg else 0.0

        trips = sorted(scenario.requests(), key=km, reverse=True)
        planner, found = Planner(network, scenario.settings), []
        # The very longest trips are oddities, so the search starts a little below them.
        for trip in trips[len(trips) // 50 :][:_TRIPS_TRIED]:
            found.append(planner.plan(trip, PLAIN))
            if (path := found[-1].chosen) and len(path.stops) > 1:
                break
        best = max(found, key=lambda each: len(each.chosen.stops) if each.chosen else -1, default=None)
        return best and replace(best, paths=best.paths[:1])

    return work.cached(("tour trip", booked(scenario)), "Planning a long trip", plan)


def todays_apps(scenario: Scenario) -> Run:
    """The sidebar's day, with nobody booking."""
    return work.run_of(scenario, LIVE)


def gains(scenario: Scenario, planner: str) -> Gains:
    """Booking, looking ahead and sharing plans on the sidebar's day, over the trips that all serve."""

    def compare(_: Progress) -> Gains:
        names = (LIVE, PLAIN, planner, SHARED)
        trials = [Trial.of(None, dict(zip(names, work.runs_of(scenario, names), strict=True)), names)]
        on_apps = {name: Difference.of(trials, name, LIVE) for name in names[1:]}
        return Gains(planner, on_apps, Difference.of(trials, planner, SHARED))

    return work.cached(("tour gains", scenario, planner), "Comparing", compare)


def ceiling(scenario: Scenario, planner: str) -> Ceiling:
    """The strategies against the proven bound, which is for an ideal day on which everybody books."""
    ideal = on_ideal_day(scenario)

    def measure(_: Progress) -> Ceiling:
        bound, names = _bound(without_ignored(ideal, PLAIN)), (LIVE, SHARED, PLAIN, planner)
        alone, *others = (Outcome.of(run) for run in work.runs_of(ideal, (EMPTY, *names)))
        delays = {
            name: float((outcome.total_min - alone.total_min)[alone.served].mean())
            for name, outcome in zip(names, others, strict=True)
            if bound.served and outcome.served[alone.served].all()
        }
        least = 10 * (bound.bound_min - bound.empty_min) // max(bound.served, 1) / 10
        return Ceiling(planner, bound.served, delays, least, bound.notes)

    return work.cached(("tour ceiling", ideal, planner), "Measuring against the best possible", measure)


def stress(scenario: Scenario, planner: str) -> Stress:
    """The sidebar's disturbances are kept, and an ordinary day supplies those that it leaves at zero."""
    own, everybody = scenario.real_day, scenario.with_values(adoption_percent=100.0)
    rough = everybody.with_values(**{name: getattr(own, name) or usual for name, usual in ORDINARY.items()})
    few = own.adoption_percent if 0 < own.adoption_percent < 50 else _FEW_PERCENT

    def test(_: Progress) -> Stress:
        ideal = Difference.between(*work.runs_of(everybody.with_values(day="ideal"), (LIVE, planner)))
        live, all_book = work.runs_of(rough, (LIVE, planner))
        groups = groups_in(work.run_of(rough.with_values(adoption_percent=few), planner), live)
        return Stress(planner, rough, ideal.saved_a_trip_min, Difference.between(live, all_book), few, groups)

    return work.cached(("tour stress", rough, planner, few), "Letting things go wrong", test)


def ports(scenario: Scenario) -> Advice:
    """The Capacity page's opening plan, for an ideal day on which everybody books."""
    return draft_advice(booked(scenario))


def jobs(scenario: Scenario, planner: str) -> list[Callable[[], object]]:
    """Each step's work, in the order of the tour."""
    with_planner = (partial(step, scenario, planner) for step in (gains, ceiling, stress))
    return [
        partial(long_trip, scenario),
        partial(todays_apps, scenario),
        *with_planner,
        partial(ports, scenario),
    ]


def _bound(scenario: Scenario) -> Bound:
    def prove(report: Progress) -> Bound:
        def tell(rounds: int, _: int) -> None:
            report(rounds, _ROUNDS)

        bounds = rising_bounds(
            work.network_of(scenario), scenario.requests(), scenario.settings, progress=tell
        )
        *_, last = islice(bounds, 1 + _ROUNDS)
        return last

    return work.cached(("tour bound", scenario), "Proving the best possible", prove)
