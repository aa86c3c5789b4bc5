"""The places of a trip: its two ends, its waypoints, and the way back. They live in the link."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.shared import state, text
from dashboard.shared.maps import Click
from dashboard.shared.widgets import switch
from dashboard.views.trip.names import read_names, write_names
from perp_core.model import InputError, Request, Waypoint
from perp_core.model.request import MAX_STAY_MIN, MAX_WAYPOINTS
from perp_core.network.base import Network

_VIA, _BACK, _CLICK = "trip.via", "trip.back", "trip.click"
_TARGETS = {"from": "Start", "to": "Destination", "via": "Waypoint"}
_ONE_WAY = -1
_MOST = MAX_WAYPOINTS - 1  # The far end of a round trip is a waypoint too.


def with_waypoints(request: Request, network: Network) -> Request:
    """A trip between two ends, by way of the link's waypoints and, if it says so, back to its start."""
    via, stay_min = _waypoints(network), _stay_before_return()
    if stay_min == _ONE_WAY:
        return replace(request, via=tuple(via))
    return replace(request, destination=request.origin, via=(*via, Waypoint(request.destination, stay_min)))


def has_waypoints(network: Network) -> bool:
    """Whether the link's trip calls anywhere on the way, as a round trip does."""
    return bool(_waypoints(network)) or _stay_before_return() != _ONE_WAY


def controls(network: Network) -> None:
    """Both ends, and the waypoints folded away."""
    for label, end in (("From", "from"), ("To", "to")):
        value = network.place(state.view(f"trip.{end}", "")).id
        _place_box(label, f"trip.{end}", value, network, partial(_set_place, end, network))
    via, is_round = _waypoints(network), _stay_before_return() != _ONE_WAY
    with st.popover("Via" + f" ({len(via)})" * bool(via) + ", and back" * is_round, key="trip-via"):
        for number in range(len(via)):
            _waypoint_row(via, number, network)
        add = partial(_set_place, "via", network)
        _place_box(
            "Add a waypoint", "trip.add", None, network, add, placeholder="A town", disabled=len(via) >= _MOST
        )
        _round_trip(is_round=is_round)
        tie = state.linked(_CLICK, "from", _TARGETS)
        switch("A click on the map sets", _TARGETS, tie, label_visibility="visible")


def click_hint() -> str:
    """What a click on the map does."""
    target = state.view(_CLICK, "from", _TARGETS)
    does = "add a waypoint" if target == "via" else f"set the {_TARGETS[target].lower()}"
    return f"Click a station for its bookings, or the ground to {does}"


def take_point(click: Click, network: Network) -> None:
    """Add a waypoint at a clicked point, or move one end there; the next click then moves the other."""
    target = state.view(_CLICK, "from", _TARGETS)
    try:
        _set_place(target, network, f"{click.lat:.4f}, {click.lon:.4f}")
    except InputError as error:
        state.notify(str(error))
    else:
        state.set_view(_CLICK, {"from": "to", "via": "via"}.get(target))


def _place_box(
    label: str, key: str, value: str | None, network: Network, take: Callable[[str], None], **more: Any
) -> None:
    current = [network.place(value)] if value else []
    names = {place.id: place.label for place in (*current, *network.hubs, *network.places)}
    st.selectbox(
        label,
        list(names),
        index=0 if value else None,
        format_func=lambda name: names.get(name, name),
        accept_new_options=True,
        help="Pick a town, or type a smaller one or `latitude, longitude`.",
        **state.tied(key, value, lambda new: take(new) if new else None),
        **more,
    )


def _set_place(target: str, network: Network, name: str) -> None:
    if target == "via":
        _set_waypoints([*_waypoints(network), Waypoint(network.place(name).id)])
    else:
        state.set_view(f"trip.{target}", network.place(name).id)


def _waypoint_row(via: list[Waypoint], number: int, network: Network) -> None:
    before, own, after = via[:number], via[number], via[number + 1 :]

    def change(label: str, new: list[Waypoint]) -> None:
        key = f"trip-via-{label}-{number}"
        st.button(label, key, on_click=_set_waypoints, args=(new,), type="tertiary", disabled=new == via)

    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        _stay_box(
            network.place(own.place).label,
            f"trip.stay.{number}",
            own.stay_min,
            lambda new: _set_waypoints([*before, replace(own, stay_min=new), *after]),
        )
        change("Earlier", [*before[:-1], own, *before[-1:], *after])
        change("Remove", [*before, *after])


def _round_trip(*, is_round: bool) -> None:
    tie = state.tied("trip.round", is_round, lambda new: state.set_view(_BACK, 0 if new else None))
    st.toggle("Round trip", help="Drive back to the start. Both ways are planned as one trip.", **tie)
    if is_round:
        _stay_box("the destination", _BACK, _stay_before_return(), partial(state.set_view, _BACK))


def _stay_box(where: str, key: str, minutes: int, take: Callable[[int], None]) -> None:
    tie = state.tied(key, minutes, take)
    st.number_input(f"Stay at {text.plain(where)} (min)", 0, MAX_STAY_MIN, step=15, width=220, **tie)


def _stay_before_return() -> int:
    return state.view(_BACK, _ONE_WAY, between=(0, MAX_STAY_MIN))


def _waypoints(network: Network) -> list[Waypoint]:
    def parse(written: str) -> Waypoint:
        place, _, stay = written.rpartition("=")
        has_stay = bool(place) and stay.isdecimal()
        return Waypoint(network.place(place if has_stay else written).id, int(stay) if has_stay else 0)

    via = [parse(written) for written in read_names(_VIA, parse)]
    if len(via) > _MOST:
        _set_waypoints(via)
    return via[:_MOST]


def _set_waypoints(via: list[Waypoint]) -> None:
    if len(via) > _MOST:
        state.notify(f"A trip takes up to {_MOST} waypoints here, so the later ones were left out.")
    write_names(_VIA, [f"{waypoint.place}={waypoint.stay_min}" for waypoint in via[:_MOST]])
