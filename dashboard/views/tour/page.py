"""Tour: a stakeholder's six questions, each answered by one picture and one computed sentence."""

import plotly.graph_objects as go
import streamlit as st

from dashboard.shared import state, text, work
from dashboard.shared.proposal import proposal_map
from dashboard.shared.replay import show_replay
from dashboard.shared.trip.itinerary import show_path
from dashboard.shared.trip.map import trip_map
from dashboard.shared.widgets import current_step, mode, show_figure, stepper
from dashboard.views.tour import answers, pictures, story
from perp_core.model import PerpError

STEP = "tour.step"
HEIGHT = 400
"""A picture of this height leaves room for its sentence and small print on a projector of 1280x720."""

scenario, planner = state.scenario(), state.planner()
network = work.network_of(scenario)


def show_chart(figure: go.Figure, small_print: str) -> None:
    """A step's chart, with what it rests on."""
    show_figure(figure, key=f"tour_chart_{step}", height=HEIGHT - 10)
    st.caption(text.plain(small_print))


def long_trip() -> str:
    """One car on the map, beside its stops."""
    if plan := answers.long_trip(scenario):
        left, right = st.columns((3, 2))
        with left:
            trip_map(network, plan, key="tour_map", height=HEIGHT + 50)
        with right:
            show_path(network, plan)
    return story.long_trip(network, plan, text.distance)


def todays_apps() -> str:
    """The rush, playing."""
    run = answers.todays_apps(scenario)
    show_replay([run], key="tour_replay", autoplay=True, heatmap=False)
    return story.todays_apps(run)


def gains() -> str:
    """Booking, looking ahead and sharing plans, against today's apps."""
    found = answers.gains(scenario, planner)
    if found.on_sharing.compared:
        show_chart(pictures.gains_chart(found, mode()), story.gains_note(found, scenario))
    return story.gains(found, scenario)


def ceiling() -> str:
    """The strategies against the proven bound."""
    found = answers.ceiling(scenario, planner)
    if found.trips:
        show_chart(pictures.ceiling_chart(found, mode()), story.ceiling_note(found))
    return story.ceiling(found)


def stress() -> str:
    """The gain on a day that goes wrong, and when few take part."""
    found = answers.stress(scenario, planner)
    if found.rough.compared:
        show_chart(pictures.stress_chart(found, mode()), story.stress_note(found))
    return story.stress(found)


def ports() -> str:
    """The advisor's plan on the map."""
    advice = answers.ports(scenario)
    proposal_map(advice, "tour_proposal_map", HEIGHT)
    st.caption(text.plain(story.ports_note(advice)))
    with buttons:
        st.page_link(
            "views/capacity/page.py",
            label="Try your own budget",
            icon=":material/arrow_forward:",
        )
    return story.ports(advice)


# Each draws its picture and gives its sentence.
STEPS = {
    "What does a long electric trip look like?": long_trip,
    "What happens on a holiday, with only today's apps?": todays_apps,
    "What if drivers book? And if bookings look ahead?": gains,
    "How close is that to the best possible?": ceiling,
    "Does it survive a bad day, and few people using it?": stress,
    "Where should more ports go, and are they worth it?": ports,
}

step = current_step(STEP, len(STEPS))
question, answer = list(STEPS.items())[step]
top = st.container(key="perp-story")
buttons = stepper(STEP, list(STEPS))
with st.container():
    try:
        sentence = answer()
    except PerpError as error:
        sentence = story.cannot(text.message(error))
with top:
    text.header(question, sentence, network)
work.ahead(*answers.jobs(scenario, planner)[step + 1 :])
