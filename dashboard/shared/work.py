"""Slow work: a cache that all visitors share, and progress that a moved control abandons."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import cachetools
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.shared import state
from dashboard.shared.text import plain
from perp_core.network.base import Network
from perp_core.results.run import Run
from perp_core.simulation.stream import Progress, is_warm, warm_up
from perp_core.strategies.registry import strategy_info
from perp_core.studies.scenario.scenario import Scenario, without_ignored

T = TypeVar("T")

MAX_RESULTS = 128
MAX_TRIPS = 300_000

_QUIET_S = 0.4
_LOADING = "Loading the planner. A part that was never used before is compiled first."
_COMPILING = "First start: compiling the planner. This happens once, and takes about a minute."


@dataclass
class _Status:
    slot: DeltaGenerator | None = None


class Results:
    """The most recently used results, bounded by their number and by the trips that they hold."""

    def __init__(self) -> None:
        self._items = cachetools.LRUCache[Hashable, tuple[Any, int]](
            MAX_TRIPS, getsizeof=lambda item: item[1]
        )
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], T], trips: Callable[[T], int]) -> T:
        # The lock is not held while this runs: one visitor's long run must not hold up another's.
        @cachetools.cached(self._items, lambda: key, self._lock)
        def sized() -> tuple[T, int]:
            value = make()
            return value, min(max(trips(value), MAX_TRIPS // MAX_RESULTS), MAX_TRIPS)

        return sized()[0]


_results = Results()


def reserve_status() -> None:
    """Make the one place where progress shows, so that a bar never moves the rest of the page."""
    state.kept(_Status).slot = st.container(key="perp-status").empty()


@contextmanager
def progress(label: str, *, at_once: bool = False) -> Iterator[Progress]:
    """A progress callback. Streamlit raises inside it once a control has moved, which abandons the work."""
    slot, started = state.kept(_Status).slot or st.empty(), time.monotonic()

    is_shown = at_once

    def report(done: int, total: int) -> None:
        nonlocal is_shown
        if time.monotonic() - started > _QUIET_S:
            is_shown = True
            slot.progress(min(done / max(total, 1), 1.0), plain(label))

    if at_once:
        slot.progress(0, plain(label))
    try:
        yield report
    finally:
        if is_shown:  # Otherwise the bar there is that of a longer piece of work.
            slot.empty()


def cached(key: Hashable, label: str, make: Callable[[Progress], T], *, trips: int = 0) -> T:
    """`make(progress)`, kept under `key` for all visitors, who must never change it.

    `trips` is roughly how many planned trips the result holds, and counts against the cache's bound.
    """

    def work() -> T:
        with progress(label) as report:
            return make(report)

    return _results.get(key, work, lambda value: len(value.trips) if isinstance(value, Run) else trips)


def network_of(scenario: Scenario) -> Network:
    """The scenario's network, with a word on screen the first time that it is built."""
    _once(("built", replace(scenario.source, one_port=False)), "Building the road network", scenario.network)
    return scenario.network()


def run_of(scenario: Scenario, strategy: str, within: Progress | None = None) -> Run:
    """A strategy's run, planned once. The same arguments give the same object while it stays cached.

    A run that is `within` a longer piece of work reports to that one's bar.
    """
    label = f"Planning every trip: {strategy_info(strategy).label}"

    def plan(report: Progress) -> Run:
        if (shared := without_ignored(scenario, strategy)) != scenario:
            return replace(run_of(shared, strategy, within), settings=scenario.settings)
        network_of(scenario)
        compile_planner(strategy)
        return scenario.run(strategy, progress=within or report)

    return cached(("run", scenario, strategy), label, plan)


def runs_of(scenario: Scenario, strategies: Sequence[str]) -> list[Run]:
    """Several strategies' runs."""
    return [run_of(scenario, name) for name in strategies]


def compile_planner(strategy: str = "ocp-po") -> None:
    """Get a strategy ready, and say so where that may mean compiling."""
    _once(("ready", strategy), _LOADING, lambda: warm_up(strategy))


def _once(key: Hashable, label: str, load: Callable[[], object]) -> None:
    """Loading reports no progress, so its label shows from the start; the library keeps what it loads."""

    def announced() -> None:
        with progress(label if is_warm() else _COMPILING, at_once=True):
            load()

    _results.get(key, announced, lambda _: 0)
