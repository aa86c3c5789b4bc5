"""What the visitor compares. Every choice lives in the link."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from dashboard.shared import state, work
from dashboard.shared.widgets import choice, labels, linked_choice, switch
from perp_core.simulation.stream import Progress
from perp_core.strategies.registry import STRATEGIES, strategy_info
from perp_core.studies.compare.compare import compare_with, days_of
from perp_core.studies.compare.comparison import Comparison
from perp_core.studies.scenario.scenario import Scenario

SECTIONS = {
    "time": "Where the time goes",
    "drivers": "Who gains",
    "trip": "One trip",
    "day": "A real day",
    "studies": "Further studies",
    "figures": "All figures",
}

_SECTION = "compare.section"
_SEEDS = {count: str(count) for count in (1, 2, 3, 5, 10)}
_FOLLOWED = "The sections below follow these two."
_SIDES = {"compare.left": "Left map", "compare.right": "Right map"}


class Pair(NamedTuple):
    """The two strategies on the maps, and in the trip-by-trip sections."""

    baseline: str
    strategy: str


def label(strategy: str) -> str:
    """A strategy's plain name."""
    return strategy_info(strategy).label


def strategies() -> tuple[str, ...]:
    """The strategies to compare, baseline first."""
    about = "\n".join(f"- **{info.full_label}**: {info.description}" for info in STRATEGIES.values())
    chosen = st.multiselect(
        "Strategies (the first is the baseline)",
        list(STRATEGIES),
        format_func=lambda name: strategy_info(name).full_label,
        help=about,
        **state.linked("compare.strategies", ("live", "csdb", state.planner()), STRATEGIES),
    )
    return tuple(dict.fromkeys(chosen))


def seeds(scenario: Scenario) -> int:
    """How many days of trips to draw. A trips file is one day."""
    own_trips = bool(scenario.travel.trips)
    about = "Each day draws other trips (a seed). Two or more give intervals over days: the real test."
    why = "A trips file is one day, so there are no others to draw." if own_trips else about
    chosen = linked_choice("Days", _SEEDS, "compare.seeds", 1, why, disabled=own_trips, width=96)
    return 1 if own_trips else chosen


def comparison_of(
    scenario: Scenario, names: tuple[str, ...], count: int, *, lower_bounds: bool
) -> Comparison:
    """The comparison, put together from the runs that all pages share."""

    def put_together(_: Progress) -> Comparison:
        for day in days_of(scenario, count):
            work.runs_of(day, names)  # This plans them side by side.
        return compare_with(work.run_of, scenario, names, count, lower_bounds=lower_bounds)

    trips = scenario.travel.vehicles * scenario.travel.days * len(names)
    return work.cached(
        ("comparison", scenario, names, count, lower_bounds), "Comparing", put_together, trips=trips
    )


def section() -> str:
    """The switch between the sections under the maps, and its value. Only that one is worked out."""
    switch("Section", SECTIONS, state.linked(_SECTION, "time", SECTIONS))
    return state.view(_SECTION, "time", SECTIONS)


def chosen_pair(comparison: Comparison) -> Pair:
    """The visitor's pair where both are in this comparison, else the last that the sentence is about."""
    chosen = Pair(*(state.view(side, "") for side in _SIDES))
    if chosen.baseline != chosen.strategy and set(chosen) <= set(comparison.strategies):
        return chosen
    headline = comparison.headline()
    return Pair(*sorted((headline.baseline, headline.strategy), key=comparison.strategies.index))


def pair_pickers(comparison: Comparison, pair: Pair) -> None:
    """A choice of strategy under each map, where there are more than two."""
    if len(comparison.strategies) == 2:
        return
    for side, (column, (key, title)) in enumerate(zip(st.columns(2), _SIDES.items(), strict=True)):
        with column:
            tie = state.tied(key, pair[side], partial(_choose, pair, side))
            choice(title, labels(comparison.strategies), tie, _FOLLOWED)


def _choose(pair: Pair, side: int, strategy: str) -> None:
    """Choosing what the other map shows swaps the two."""
    names = list(reversed(pair) if strategy == pair[1 - side] else pair)
    names[side] = strategy
    for key, name in zip(_SIDES, names, strict=True):
        state.set_view(key, name)
