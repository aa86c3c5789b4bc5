"""Slow work for a page: cached, done ahead where it can be, and abandoned when a control moves."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeVar

import cachetools
import streamlit as st
from streamlit import runtime
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard.shared import background, shipped, state
from dashboard.shared.results import Results
from dashboard.shared.text import plain
from perp_core.model.settings import travel_rules
from perp_core.network.base import Network
from perp_core.planning.prices.marginal import learning_rules
from perp_core.results.run import Run
from perp_core.simulation.pricing import best_kind
from perp_core.simulation.stream import Progress, Simulation, is_warm, warm_up
from perp_core.strategies.registry import strategy_info
from perp_core.studies.scenario.scenario import Scenario, start_run, without_ignored

T = TypeVar("T")

FIRST_PICTURE_S = 0.1
"""How long a run is planned before its first trips are shown."""

_QUIET_S = 0.4
_WORTH_WAITING_S = 0.25
_DRAWING_S = 0.4
_NEXT_PICTURE_S = 6.0
_LOADING = "Loading the planner. A part that was never used before is compiled first."
_COMPILING = "First start: compiling the planner. This happens once, and takes about a minute."
_LEARNING = "Learning the price of each timeslot from forecast days"


class SoFar(NamedTuple):
    """A run that may hold only the first of the scenario's `trips`."""

    run: Run
    trips: int

    @property
    def is_whole(self) -> bool:
        return len(self.run.trips) == self.trips

    @property
    def warning(self) -> str:
        """What a page says in place of its findings while the run is not whole, as Markdown."""
        shown = f"{len(self.run.trips):,} of {self.trips:,} trips"
        return f":orange[**Partial:**] this shows the first {shown}. The rest are being planned."


@dataclass
class _Status:
    """Where a visitor's progress shows, the run that their page shows in part, and how much it waits for."""

    slot: DeltaGenerator | None = None
    unfinished: Simulation | None = None
    wanted: int = 0


_results = Results()
_under_way = cachetools.LRUCache[Hashable, Simulation](6)
_under_way_lock = threading.Lock()


def begin_page() -> None:
    """Make the one place where progress shows, so that a bar never moves the rest of the page."""
    status = state.kept(_Status)
    status.slot, status.unfinished = st.container(key="perp-status").empty(), None
    background.stand_back()


def end_page() -> bool:
    """Go on with a run that the page shows only in part, and say whether to draw the page again."""
    background.stand_back()
    status = state.kept(_Status)
    if (simulation := status.unfinished) is None or not status.wanted:
        return False
    until = time.monotonic() + _NEXT_PICTURE_S
    with progress("Planning the rest of the trips", at_once=True) as report:
        time.sleep(_DRAWING_S)  # Planning takes both cores, which the browser needs for a moment.
        while simulation.done < status.wanted and time.monotonic() < until:
            simulation.advance(0.1)
            report(simulation.done, status.wanted)
    return True


def wait_for_only(trips: int) -> None:
    """Say that a page needs no more of the run from `run_so_far` than its first trips: 0 if it has them."""
    state.kept(_Status).wanted = trips


@contextmanager
def progress(label: str, *, at_once: bool = False) -> Iterator[Progress]:
    """A progress callback. Streamlit raises inside it once a control has moved, which abandons the work."""
    if (unseen := background.progress()) is not None:
        yield unseen
        return
    slot, started = state.kept(_Status).slot, time.monotonic()

    is_shown = at_once

    def report(done: int, total: int) -> None:
        nonlocal is_shown
        if slot is not None and time.monotonic() - started > _QUIET_S:
            is_shown = True
            slot.progress(min(done / max(total, 1), 1.0), plain(label))

    if slot is not None and at_once:
        slot.progress(0, plain(label))
    try:
        yield report
    finally:
        if slot is not None and is_shown:  # Otherwise the bar there is that of a longer piece of work.
            slot.empty()


def cached(key: Hashable, label: str, make: Callable[[Progress], T], *, trips: int = 0) -> T:
    """`make(progress)`, kept under `key` for all visitors, who must never change it.

    `trips` is roughly how many planned trips the result holds, and counts against the cache's bound.
    """
    with progress(label) as report:
        return _get(key, make, report, trips)


def ahead(*jobs: Callable[[], object]) -> None:
    """Do these while the visitor reads. They may call this module's functions, but not Streamlit or `state`.

    They are dropped when the visitor leaves or changes the scenario.
    """
    if (context := get_script_run_ctx(suppress_warning=True)) is None:
        return
    visit, scenario = state.visit(), state.scenario()

    def is_wanted() -> bool:
        is_here = runtime.exists() and runtime.get_instance().is_active_session(context.session_id)
        return is_here and visit.scenario == scenario

    background.submit(list(jobs), is_wanted)


def network_of(scenario: Scenario) -> Network:
    """The scenario's network, with a word on screen the first time that it is built."""
    _once(("built", replace(scenario.source, one_port=False)), "Building the road network", scenario.network)
    return scenario.network()


def run_of(scenario: Scenario, strategy: str, within: Progress | None = None) -> Run:
    """A strategy's run, planned once. The same arguments give the same object while it stays cached.

    A run that is `within` a longer piece of work reports to that one's bar.
    """

    def plan(report: Progress) -> Run:
        if (shared := without_ignored(scenario, strategy)) != scenario:
            return replace(run_of(shared, strategy, report), settings=scenario.settings)
        network_of(scenario)
        return shipped.run_of(scenario, strategy) or _simulation(scenario, strategy).finish(report)

    with progress(f"Planning every trip: {strategy_info(strategy).label}") as report:
        run = _get(("run", scenario, strategy), plan, within or report)
    with _under_way_lock:
        _under_way.pop((scenario, strategy), None)
    return run


def runs_of(scenario: Scenario, strategies: Sequence[str]) -> list[Run]:
    """Several strategies' runs, planned side by side."""
    ahead(*(partial(run_of, scenario, name) for name in reversed(strategies[1:])))
    return [run_of(scenario, name) for name in strategies]


def run_so_far(scenario: Scenario, strategy: str) -> SoFar:
    """The run, or after a moment its first trips. The page must then say so, and `end_page` goes on."""
    shared = without_ignored(scenario, strategy)
    if ("run", shared, strategy) not in _results and not shipped.has_run(shared, strategy):
        simulation, started = _simulation(shared, strategy), time.monotonic()
        before = simulation.done
        simulation.advance(FIRST_PICTURE_S)
        a_trip_s = (time.monotonic() - started) / max(simulation.done - before, 1)
        if (simulation.trips - simulation.done) * a_trip_s > _WORTH_WAITING_S:
            run = replace(simulation.so_far(), settings=scenario.settings)
            status = state.kept(_Status)
            status.unfinished, status.wanted = simulation, simulation.trips
            return SoFar(run, simulation.trips)
    run = run_of(scenario, strategy)
    return SoFar(run, len(run.trips))


def get_ready(scenario: Scenario, strategy: str) -> None:
    """Load what a run needs before its first trip. A run under slightly other rules needs the same."""
    _once(("set up", scenario, strategy), _LOADING, lambda: _started(scenario, strategy))


def compile_planner(strategy: str = "ocp-po") -> None:
    """Get a strategy ready, and say so where that may mean compiling."""
    _once(("ready", strategy), _LOADING, lambda: warm_up(strategy))


def _get(key: Hashable, make: Callable[[Progress], T], report: Progress, trips: int = 0) -> T:
    def waiting(done: int, total: int) -> None:
        if is_a_visitor:
            background.hurry()  # It may be a resting job that is making this very result.
        report(done, total)

    is_a_visitor = background.progress() is None
    return _results.get(key, make, lambda made: len(made.trips) if isinstance(made, Run) else trips, waiting)


def _simulation(scenario: Scenario, strategy: str) -> Simulation:
    """The run as far as anybody has planned it, so that a page and a job never plan a trip twice."""
    with _under_way_lock:
        if (found := _under_way.get((scenario, strategy))) is not None:
            return found
    started = _started(scenario, strategy)
    with _under_way_lock:
        return _under_way.setdefault((scenario, strategy), started)


def _started(scenario: Scenario, strategy: str) -> Simulation:
    network_of(scenario)
    compile_planner(strategy)
    if strategy_info(strategy).uses_prices:
        _learn_prices(scenario)
    return start_run(scenario, strategy)


def _learn_prices(scenario: Scenario) -> None:
    """The library keeps prices. This shows their learning, and lets only one thread do it at a time."""
    settings = scenario.settings
    rules = learning_rules(settings) if best_kind(settings) == "marginal" else travel_rules(settings)
    key = "prices", scenario.source, scenario.travel, best_kind(settings), rules
    cached(key, _LEARNING, lambda report: scenario.prices(progress=report) is not None)


def _once(key: Hashable, label: str, load: Callable[[], object]) -> None:
    """Loading reports no progress, so its label shows from the start; the library keeps what it loads."""
    if key not in _results:
        with progress(label if is_warm() else _COMPILING, at_once=True) as report:
            _get(key, lambda _: bool(load()), report)
