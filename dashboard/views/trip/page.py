"""Trip: how should this car go, and why?"""

from contextlib import nullcontext
from dataclasses import replace

import streamlit as st

from dashboard.shared import saved, state, text, work
from dashboard.shared.maps import take_click
from dashboard.shared.trip import itinerary
from dashboard.shared.trip.actions import take_action
from dashboard.shared.trip.day import IDEAL_DAY, Day
from dashboard.shared.trip.desk import Answer, Booked
from dashboard.shared.trip.itinerary import journey, show_path
from dashboard.shared.trip.map import PATH_LAYERS, STATION_LAYERS, trip_map
from dashboard.shared.trip.routes import Alternatives, stations_of
from dashboard.views.trip import avoid, bookings, form, places, words
from dashboard.views.trip.alternatives import alternatives_table, inspect, inspected_path
from dashboard.views.trip.station import open_station, opened_station, station_card
from perp_core.model import Plan, Request, Station
from perp_core.model.vehicle import avoiding
from perp_core.network.base import Network
from perp_core.results.energy import MAX_PRICE_PER_KWH, PRICE_PER_KWH, Energy
from perp_core.results.run import Run
from perp_core.studies.scenario.scenario import Scenario

_TITLE = "One trip"
_MAP = "trip_map"
_SPLIT = (3, 2)
_PRICE = "trip.price"
_PRICES = (0, MAX_PRICE_PER_KWH)
_MOST_CALLS_BESIDE = 4  # A longer timetable fills its column, so the figures go below the map.
_NO_TRAFFIC = "Waypoints cannot be planned in traffic that changes by the hour, so roads flow freely here."
_NONE_LEFT = "No path is left without the stations that you avoid. Click one of them above to allow it again."


def plan_a_trip(scenario: Scenario) -> None:
    """Plan the trip in the link, and let the visitor change, inspect, book and cancel it."""
    network = work.network_of(scenario)
    _follow_clicks(network)
    drops_traffic = len(set(scenario.settings.speed_by_hour)) > 1 and places.has_waypoints(network)
    day = Day.of(scenario.with_values(speed_by_hour=()) if drops_traffic else scenario)
    asked, own, avoided = (
        form.current_request(day),
        bookings.own_bookings(day),
        avoid.Avoided.in_link(network),
    )
    request = replace(asked, vehicle=avoiding(asked.vehicle, avoided.station_ids(network)))
    answer, is_final = day.answer(request, own), day.is_ready_for(request)
    work.wait_for_only(0 if is_final else day.left_by(request))
    why = words.choice(answer) if is_final else words.partial(answer.earlier, day.left_by(request))
    text.header(_TITLE, f"{journey(network, request, answer.plan.chosen)} {why}", network)
    form.controls(day, asked)

    options, station = day.alternatives(request, own), opened_station(network)
    inspected = inspected_path(options.plan) if is_final else 0
    options = options.including(inspected)
    left, right = st.columns(_SPLIT)
    with left:
        trip_map(
            network,
            options.plan,
            key=_MAP,
            shown=options.shown,
            inspected=inspected,
            own=own,
            opened=station,
            hint=places.click_hint(),
        )
        bookings.booking_list(network)
        below_map = st.container(key="trip-figures")
    with right.container(key="trip-details"):
        if drops_traffic:
            st.warning(_NO_TRAFFIC, icon=":material/traffic:")
        _avoided_or_impossible(day, asked, own, avoided, answer)
        _details(day, options, inspected, own, station)
        if options.plan.feasible:
            is_long = len(options.plan.paths[inspected].itinerary) > _MOST_CALLS_BESIDE
            with below_map if is_long else nullcontext():
                _figures(network, options.plan, inspected, with_battery=is_long or station is None)
    if len(options.shown) > 1:
        alternatives_table(
            network, answer, options, inspected, state.view(_PRICE, PRICE_PER_KWH, between=_PRICES)
        )
    notes = network.name_notes(request.places)
    if is_final and answer.plan.chosen and answer.plan.chosen.stops:
        notes.insert(0, words.paths_note(answer, len(options.shown), day.run.settings.tolerance_min))
    if not state.scenario().real_day.is_ideal:
        notes.append(f"{IDEAL_DAY} Rush hour and Compare show the day that you chose.")
    st.caption(text.plain(" ".join(notes)))


def look_up_a_trip(run: Run) -> None:
    """Show one trip of a saved run, which holds no alternatives and cannot be planned on."""
    if not run.trips:
        text.header(_TITLE, "This saved run has no trips.", run.network)
        return
    span, middle = (1, len(run.trips)), len(run.trips) // 2 + 1
    trip = run.trips[state.view("trip.number", middle, between=span) - 1]
    told = (
        journey(run.network, trip.request, trip.path)
        if trip.path or trip.unserved
        else text.plain(trip.reason)
    )
    text.header(_TITLE, told, run.network)
    tie = state.linked("trip.number", middle, between=span)
    st.number_input(f"Trip, of {len(run.trips):,} by departure", *span, width=220, **tie)
    left, right = st.columns(_SPLIT)
    with left:
        plan = Plan(trip.request, trip.path, (trip.path,) if trip.path else (), reason=trip.reason)
        trip_map(run.network, plan, key=_MAP)
    with right:
        show_path(run.network, plan)


def _avoided_or_impossible(
    day: Day, asked: Request, own: tuple[Booked, ...], avoided: avoid.Avoided, answer: Answer
) -> None:
    """What the car stays away from and what that costs, and why it has no path if it has none."""
    free, now = day.answer(asked, own).fastest, answer.fastest.chosen
    effect = words.avoidance(free.chosen, now) if free.chosen and now and day.is_ready_for(asked) else ""
    avoid.undo_buttons(avoided, day.network, effect)
    if now is None:
        st.warning(_NONE_LEFT if free.feasible else text.plain(free.reason), icon=":material/battery_alert:")


def _details(
    day: Day, options: Alternatives, inspected: int, own: tuple[Booked, ...], station: Station | None
) -> None:
    """The path on show: its timetable, and a station's bookings."""
    network, plan, request = day.network, options.plan, options.plan.request
    if plan.chosen is not None:
        path = plan.paths[inspected]
        with st.container(horizontal=True, vertical_alignment="center"):
            later = f", {options.later(inspected)}" if inspected else ""
            st.subheader(options.name(inspected) + later, anchor=False)
            bookings.book_button(Booked(request, path), is_final=day.is_ready_for(request))
        if own and not inspected and (alone := day.answer(request).plan.chosen):
            st.info(words.detour(network, alone, plan.chosen))
        if doubts := network.road_notes(network.calls(request, path)):
            st.warning("\n\n".join(map(text.plain, doubts)), icon=":material/add_road:")
        new = set(stations_of(path)) - set(stations_of(plan.chosen))
        itinerary.timetable(network, plan, inspected, buttons=True, marked=new)
    if station is not None:
        station_card(day.desk(request, own), station, plan, inspected)


def _figures(network: Network, plan: Plan, inspected: int, *, with_battery: bool) -> None:
    if with_battery:
        itinerary.battery(network, plan, inspected)
    _energy(Energy.of(plan.request, plan.paths[inspected]))
    itinerary.totals(network, plan, inspected)


def _energy(energy: Energy) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(text.plain(energy.sentence(state.view(_PRICE, PRICE_PER_KWH, between=_PRICES))))
        with st.popover("Price", type="tertiary"):
            st.number_input(
                "Assumed price ($ a kWh)",
                0.0,
                MAX_PRICE_PER_KWH,
                step=0.05,
                help="One price for every station. It does not change the path.",
                **state.linked(_PRICE, PRICE_PER_KWH, between=_PRICES),
            )


def _follow_clicks(network: Network) -> None:
    """Act on a click on the itinerary, the table or the map."""
    verb, subject = take_action()
    avoid.follow(verb, subject, network)
    if verb == "path":
        inspect(int(subject))
    elif verb == "station":
        open_station(subject)
    if (click := take_click(_MAP)) is None:
        return
    if click.layer in PATH_LAYERS:
        number, _, station_id = click.id.partition(" ")
        inspect(int(number))
        open_station(station_id)
    elif click.layer in STATION_LAYERS:
        open_station(click.id)
    elif not click.layer:
        places.take_point(click, network)


if (run := saved.opened_run()) is not None:
    look_up_a_trip(run)
else:
    plan_a_trip(state.scenario())
