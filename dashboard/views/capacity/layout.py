"""What the views of the Capacity page share: their top, the bottlenecks and the downloads."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.shared import state, text, work
from dashboard.shared.downloads import download
from dashboard.shared.proposal import booked
from dashboard.shared.widgets import labels, linked_choice, switch
from perp_core.report.exports.capacity import STUDY_FORMATS
from perp_core.results.figures import EMPTY, LOWER_BOUNDS, WORST_CASE
from perp_core.strategies.registry import STRATEGIES
from perp_core.studies.capacity.bottlenecks import Bottlenecks, bottlenecks_of
from perp_core.studies.capacity.changes import DEFAULT_POWER_KW
from perp_core.studies.capacity.conditions import STRATEGY
from perp_core.studies.capacity.study import Study
from perp_core.studies.scenario.scenario import Scenario

_VIEW = "capacity.view"
_VIEWS = {
    "bottlenecks": "Bottlenecks",
    "what-if": "What if",
    "advisor": "Advisor",
    "resilience": "Resilience",
    "load": "Load",
}
_POWER, _POWERS = "capacity.kw", {kw: f"{kw} kW" for kw in (50, 100, 150, 250, 350)}


def current_view() -> str:
    """Which of the page's questions is on show."""
    return state.view(_VIEW, "bottlenecks", _VIEWS)


def open_view(view: str) -> None:
    """Turn to another question."""
    state.set_view(_VIEW, view)


class Top:
    """The top of a view, drawn before any long work so that the visitor can turn away from it.

    `controls` is the row that holds the switch between views, and takes a view's own controls.
    """

    def __init__(self, title: str, scenario: Scenario) -> None:
        self.network = work.network_of(scenario)
        self._title, self._head = title, st.container()
        self.controls = st.container(horizontal=True, vertical_alignment="top")
        with self.controls:
            switch("Question", _VIEWS, state.linked(_VIEW, "bottlenecks", _VIEWS))

    def details(self) -> DeltaGenerator:
        """A button at the end of the row, which unfolds the controls that few visitors need."""
        holder = self.controls.container(width="content", height="stretch", vertical_alignment="bottom")
        return holder.popover("Details", help="Costs, sites and other assumptions.", key="capacity-details")

    def say(self, sentence: str) -> None:
        """Draw the title, with the finding under it."""
        with self._head:
            text.header(self._title, text.finding(sentence), self.network)


def power_kw() -> int:
    """The power that the visitor chose for new ports."""
    return state.view(_POWER, int(DEFAULT_POWER_KW), _POWERS)


def power_control() -> None:
    """The control for `power_kw`."""
    why = "A car charges at the lower of its own power and the port's."
    linked_choice("Port power", _POWERS, _POWER, int(DEFAULT_POWER_KW), why, width=120)


def drivers_control() -> str:
    """The control for the strategy that changes are simulated with, and its value."""
    names = labels(name for name in STRATEGIES if name not in (*LOWER_BOUNDS, WORST_CASE))
    why = "How the simulated drivers plan. The kind of day and the share who take part are the sidebar's."
    return linked_choice("Drivers", names, "capacity.drivers", STRATEGY, why, width=185)


def bottlenecks_in(scenario: Scenario) -> Bottlenecks:
    """A scenario's bottlenecks, found once."""
    scenario = booked(scenario)
    run, empty = work.run_of(scenario, STRATEGY), work.run_of(scenario, EMPTY)
    key = ("bottlenecks", scenario)
    return work.cached(key, "Finding bottlenecks", lambda _: bottlenecks_of(run, empty), trips=len(run.trips))


def downloads(study: Study, key: str) -> None:
    """A button for the report and, where there is a proposal, for its GeoJSON and CSV."""
    with st.container(horizontal=True):
        for suffix, chosen in STUDY_FORMATS.items():
            if study.proposal or not chosen.needs_proposal:
                name = "perp-proposal" if chosen.needs_proposal else "perp-capacity"
                download(
                    chosen.label, partial(chosen.render, study), name + suffix, chosen.mime, key + suffix
                )
