"""How it works: what is the idea?"""

import streamlit as st

from dashboard.shared import state, text
from dashboard.shared.widgets import current_step, stepper
from dashboard.views.how_it_works import diagrams
from dashboard.views.how_it_works.steps import lessons, steps

STEP = "lesson.step"


def start(name: str) -> None:
    """Open a lesson at its first step."""
    state.set_view("lesson.name", name)
    state.set_view(STEP, None)


by_name = lessons()
name = state.view("lesson.name", next(iter(by_name)), by_name)
lesson = by_name[name]
all_steps = steps(lesson)
step = all_steps[current_step(STEP, len(all_steps))]

with st.container(key="perp-story"):
    text.header(step.title, step.words)
with st.container(horizontal=True, vertical_alignment="center"):
    stepper(STEP, [each.title for each in all_steps])
    tie = state.tied("lesson.name", name, start)
    st.segmented_control("Example", list(by_name), required=True, label_visibility="collapsed", **tie)

left, right = st.columns((5, 4), gap="medium")
with left:
    diagrams.network_diagram(lesson, step)
    st.caption("The reservation table (TRT): when each station's port is held.")
    diagrams.timetable(lesson, step, all_steps)
with right:
    if step.rows:
        st.subheader("Routing table", anchor=False)
        diagrams.routing_table(lesson, step)
    elif step.paths:
        st.subheader("Influence on the next driver", anchor=False)
        diagrams.influence_table(step)
        st.caption("The least delay wins. On a tie, the path that closes the fewest near-best options does.")
    else:
        st.subheader("The idea", anchor=False)
        st.markdown(
            "Ports are booked ahead, in timeslots. Each car is planned in three moves:\n\n"
            "1. **Forward pass.** Find the earliest possible arrival, given the bookings so far.\n"
            "2. **Backward pass.** Collect every path that arrives at that minute. There are often many.\n"
            "3. **Choice.** Book the one that gets least in the way of the drivers expected next.\n\n"
            "Here no driver is asked to go slower. The recommended rules go further: they may send a driver "
            "on a slower path, where that saves the others more."
        )
        st.caption("From Nasehi, Choudhury and Tanin, *Proactive Route Planning for Electric Vehicles*.")
