"""The controls that describe a trip. Its values live in the link."""

from dataclasses import dataclass
from datetime import time

import streamlit as st

from dashboard.shared import state, text
from dashboard.shared.trip.day import Day
from dashboard.views.trip import places
from perp_core.model import InputError, Request, Vehicle
from perp_core.model.clock import DAY_MIN
from perp_core.model.presets import PRESETS
from perp_core.network.base import Network
from perp_core.simulation.demand import PAPER_FLEET

_NAMES = ("trip.from", "trip.to", "trip.at", "trip.car", "trip.charge")


@dataclass
class Suggestion:
    """The link values of the trip that the page chose itself, and the stations and demand it was for."""

    made_for: object = None
    values: tuple[str | None, ...] = ()


def current_request(day: Day) -> Request:
    """The trip in the link. Where there is none, an example is put there, so sliders do not swap it."""
    suggestion, basis = state.kept(Suggestion), (day.scenario.source, day.scenario.travel)
    is_stale = suggestion.values == _in_link() and suggestion.made_for != basis
    if is_stale or not _ends_are_known(day.network):
        _suggest(day.example_trip(), replacing=is_stale)
        suggestion.made_for, suggestion.values = basis, _in_link()
    cars, first = _cars(day), day.requests[0]
    direct = Request(
        state.view("trip.from", ""),
        state.view("trip.to", ""),
        state.view("trip.at", first.depart_min, between=(0, _days(day) * DAY_MIN - 1)),
        cars[state.view("trip.car", first.vehicle.label, cars)],
        state.view("trip.charge", 100.0, between=(0, 100)),
    )
    return places.with_waypoints(direct, day.network)


def controls(day: Day, request: Request) -> None:
    """One row: the places, the time, the car and its charge."""
    cars, (today, minute) = _cars(day), divmod(request.depart_min, DAY_MIN)
    with st.container(horizontal=True, vertical_alignment="bottom", key="trip-form"):
        places.controls(day.network)
        st.time_input(
            "Leaves at",
            step=60,
            width=105,
            help="By the clock where the trip starts. The car is planned against the bookings made by then.",
            **state.tied(
                "trip.at",
                time(*divmod(minute, 60)),
                lambda new: (
                    state.set_view("trip.at", today * DAY_MIN + new.hour * 60 + new.minute) if new else None
                ),
            ),
        )
        if _days(day) > 1:
            tie = state.tied(
                "trip.day", today + 1, lambda new: state.set_view("trip.at", (new - 1) * DAY_MIN + minute)
            )
            st.number_input("Day", 1, _days(day), width=80, **tie)
        st.selectbox(
            "Car",
            list(cars),
            help=f"This one goes {text.distance(request.vehicle.range_km)} on a full battery on a mild day.",
            **state.linked("trip.car", request.vehicle.label, cars),
        )
        tie = state.linked("trip.charge", 100.0, between=(0, 100))
        st.number_input("Charge (%)", 0.0, 100.0, step=5.0, format="%.0f", width=90, **tie)


def _in_link() -> tuple[str | None, ...]:
    return tuple(map(state.visit().view.get, _NAMES))


def _ends_are_known(network: Network) -> bool:
    for name in _NAMES[:2]:
        try:
            if value := state.view(name, ""):
                network.place(value)
        except InputError as error:
            state.notify(f"{error} Another place is shown.")
            state.set_view(name, None)
    return all(_in_link()[:2])


def _suggest(request: Request, *, replacing: bool) -> None:
    charge = None if request.soc_percent == 100 else request.soc_percent
    values = (request.origin, request.destination, request.depart_min, request.vehicle.label, charge)
    for name, value in zip(_NAMES, values, strict=True):
        if replacing or not state.view(name, ""):
            state.set_view(name, value)


def _cars(day: Day) -> dict[str, Vehicle]:
    driven = sorted({trip.vehicle for trip in day.requests}, key=lambda car: (car.label, car.wh_per_km))
    return {car.label: car for car in (*dict(PAPER_FLEET), *PRESETS.values(), *driven)}


def _days(day: Day) -> int:
    return day.requests[-1].depart_min // DAY_MIN + 1
