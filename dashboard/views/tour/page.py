"""Tour: the problem and the gain in two minutes, on the sidebar's scenario."""

import streamlit as st

from dashboard.shared import state, text, work
from dashboard.shared.proposal import quick_advice, show_proposal
from dashboard.shared.replay import show_replay
from dashboard.shared.trip.day import IDEAL_DAY, Day
from dashboard.shared.trip.itinerary import journey, show_path
from dashboard.shared.trip.map import trip_map
from dashboard.shared.widgets import current_step, show_figure, stepper
from dashboard.views.tour import real_day, story
from perp_core.model.clock import duration
from perp_core.report.charts.comparison import time_split_chart
from perp_core.results.figures import LIVE
from perp_core.results.intervals import ONE_DAY
from perp_core.results.run import Run
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.compare import compare_runs

STEP = "tour.step"

scenario = state.scenario()


def replayed(*strategies: str) -> list[Run]:
    """The day under one strategy with its heatmap, or under two side by side, playing at once."""
    runs = [work.run_of(scenario, strategy) for strategy in strategies]
    show_replay(runs, key=f"tour_replay_{step}", autoplay=True, heatmap=len(runs) == 1)
    return runs


def one_trip() -> str:
    """A single car, and the choice it has."""
    day = Day.of(scenario)
    network, answer = day.run.network, day.answer(day.example_trip())
    request, path = answer.plan.request, answer.plan.chosen
    left, right = st.columns((3, 2))
    with left:
        trip_map(network, answer.plan, key="tour_map", height=470)
    with right:
        show_path(network, answer.plan)
        if not scenario.real_day.is_ideal:
            st.caption(IDEAL_DAY)
    return (
        f"This electric car goes {text.distance(request.vehicle.range_km)} on a full battery. "
        f"{journey(network, request, path)} Every stop needs a free port, and others want them too."
    )


def sum_up() -> str:
    """The mean trip under each strategy."""
    shown = [work.run_of(scenario, name) for name in (LIVE, "csdb", "ocp", "ocp-po")]
    live, informed, _, ahead = shown
    comparison = compare_runs(shown)
    if comparison.common_trips:
        for column, (name, figures) in zip(st.columns(len(shown)), comparison.figures.items(), strict=True):
            info = strategy_info(name)
            with column.container(border=True, height="stretch"):
                st.metric(f"{info.label}: average trip", duration(figures.mean_min or 0))
                st.caption(info.description)
        show_figure(time_split_chart(comparison), key="tour-split")
        st.caption(
            "Drivers who book nothing charge any amount at any minute, while bookings round up to whole "
            f"slots and levels but hold a port. {ONE_DAY} Compare runs several, with intervals."
        )
    return story.sum_up(live, informed, ahead)


def proposal() -> str:
    """The advisor's next ports."""
    advice = quick_advice(scenario)
    show_proposal(advice, key="tour_proposal")
    st.page_link(
        "views/capacity/page.py",
        label="Try your own budget on the Capacity page",
        icon=":material/arrow_forward:",
    )
    return f"Last, where would more ports help most? {text.plain(advice.summary())}"


# Each draws its picture and gives its sentence.
STEPS = {
    "One trip": one_trip,
    "The rush, with today's apps": lambda: story.todays_apps(*replayed(LIVE)),
    "With reservations": lambda: story.reservations(*replayed(LIVE, "ocp")),
    "With proactive planning": lambda: story.proactive(*replayed("ocp", "ocp-po")),
    "What it adds up to": sum_up,
    "On a real day": lambda: real_day.show(scenario),
    "Where to build next": proposal,
}

step = current_step(STEP, len(STEPS))
title, draw = list(STEPS.items())[step]
top = st.container(key="perp-story")
stepper(STEP, list(STEPS))
with st.container():
    sentence = draw()
with top:
    text.header(title, sentence, work.network_of(scenario))
