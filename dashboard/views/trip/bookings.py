"""Booking and cancelling by hand. The bookings are one visitor's, and last until the scenario changes."""

from dataclasses import dataclass

import streamlit as st

from dashboard.shared import state, text
from dashboard.shared.trip.day import Day
from dashboard.shared.trip.desk import Booked
from perp_core.model.clock import clock
from perp_core.network.base import Network
from perp_core.results.local_time import LocalTime
from perp_core.studies.scenario.scenario import Scenario


@dataclass
class _Own:
    scenario: Scenario | None = None
    booked: tuple[Booked, ...] = ()


def own_bookings(day: Day) -> tuple[Booked, ...]:
    """What this visitor has booked on this day."""
    own = state.kept(_Own)
    if own.scenario != day.scenario:
        if own.booked:
            state.notify("The scenario changed, so your own bookings were cancelled.")
        own.scenario, own.booked = day.scenario, ()
    return own.booked


def book_button(booked: Booked, *, is_final: bool) -> None:
    """Book a path, once it is final. The same form then describes a second car."""
    own = state.kept(_Own)
    st.button(
        "Book this path",
        type="primary",
        disabled=not (is_final and booked.path.stops),
        help="Hold its ports, then see how the next car gets around them.",
        on_click=_keep,
        args=((*own.booked, booked),),
    )


def booking_list(network: Network) -> None:
    """Each booking, with its cancel button."""
    booked = state.kept(_Own).booked
    for number, (request, path) in enumerate(booked):
        local = LocalTime(network.place(request.origin))
        held = ", ".join(
            f"{at.label} {clock(stop.start_min + local.shift_min(at))}–{local.clock(stop.leave_min, at)}"
            for stop in path.stops
            for at in [network.station(stop.station)]
        )
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            rest = booked[:number] + booked[number + 1 :]
            st.button(f"Cancel booking {number + 1}", on_click=_keep, args=(rest,))
            st.caption(text.plain(f"Left at {clock(request.depart_min)}. Holds {held}."))


def _keep(booked: tuple[Booked, ...]) -> None:
    state.kept(_Own).booked = booked
