"""One path in words and as a timetable, in local time."""

from collections.abc import Collection, Sequence
from html import escape
from itertools import count

import streamlit as st

from dashboard.shared import text
from dashboard.shared.trip.actions import button
from dashboard.shared.trip.charts import battery_chart
from dashboard.shared.trip.map import CHOSEN, INSPECTED, place_letters
from dashboard.shared.trip.routes import listed
from perp_core.io.text import plural
from perp_core.model import ChargingPath, Plan, Request, Station, Stay, Stop
from perp_core.model.clock import clock, duration
from perp_core.network.base import Network
from perp_core.report.charts.theme import PARTS
from perp_core.report.wording import shortened
from perp_core.results.legs import Node, trip_nodes
from perp_core.results.local_time import LocalTime

_PLACE = "#5B6B7A"


def journey(network: Network, request: Request, path: ChargingPath | None) -> str:
    """Where the car goes and how long it takes, as Markdown."""
    start, *via, end = (text.plain(network.place(name).label) for name in request.places)
    if via and start == end:
        way = f"{start} to {listed([*via, 'back'])}"
    else:
        way = f"{start} to {end}" + (f" via {listed(via)}" if via else "")
    if path is None:
        return f"This car cannot get from {way}."
    stops = plural(len(path.stops), "charging stop") if path.stops else "no need to charge"
    stays = f" and a stay of {duration(path.stay_min)}" if path.stay_min else ""
    if sum(stay.leave_min > stay.arrive_min for stay in path.via) > 1:
        stays = f" and {duration(path.stay_min)} of stays"
    at = clock(path.depart_min)
    trip = f"{way}, leaving at {at}," if via else f"{way} at {at}"
    return f"{trip} takes **{duration(path.total_min)}**, with {stops}{stays}."


def show_path(network: Network, plan: Plan, number: int = 0) -> None:
    """The timetable and battery chart of one of a plan's paths, or why it has none."""
    if plan.chosen is None:
        st.warning(text.plain(plan.reason), icon=":material/battery_alert:")
    else:
        timetable(network, plan, number)
        battery(network, plan, number)
        totals(network, plan, number)


def timetable(
    network: Network, plan: Plan, number: int, *, buttons: bool = False, marked: Collection[str] = ()
) -> None:
    """Each call of a path. With `buttons`, a station can be opened or avoided. `marked` ones stand out."""
    request, path, colour = plan.request, plan.paths[number], path_colour(number)
    local = LocalTime(network.place(request.origin))

    def percent(wh: int) -> str:
        return f"{100 * wh / request.vehicle.battery_wh:.0f}%"

    def row(minute: int, node: Node, badge: str, name: str, facts: Sequence[str], more: str = "") -> str:
        zone = local.zone_name(node)
        time, _, day = clock(minute + local.shift_min(node)).partition(" ")
        aside = escape(f"{day} {zone}".strip())
        when = time + (f"<small>{aside}</small>" if aside else "")
        lit = ' class="lit"' if isinstance(node, Station) and node.id in marked else ""
        about = f"<div><strong>{name}</strong><small>{escape(' · '.join(facts))}</small></div>"
        return f"<li{lit}><time>{when}</time>{badge}{about}{more}</li>"

    def stop_row(order: int, stop: Stop) -> str:
        station = network.station(stop.station)
        group = station.groups[stop.group]
        wait = stop.start_min - stop.arrive_min - path.overhead_min // len(path.stops)
        guessed = group.power_estimated and not station.generated
        charging = duration(stop.leave_min - stop.start_min)
        facts = [
            *([f"wait {duration(wait)}"] if wait else []),
            f"{percent(stop.arrive_wh)} to {percent(stop.leave_wh)} in {charging}"
            if stop.leave_wh > stop.arrive_wh
            else "drove on without charging",
            f"{group.power_kw:g}\N{NO-BREAK SPACE}kW{' (estimated)' if guessed else ''}",
        ]
        if not buttons:
            return row(stop.arrive_min, station, _badge(order, colour), escape(station.label), facts)
        name = button(station.label, "station", station.id, tip="Show its bookings")
        return row(stop.arrive_min, station, _badge(order, colour), name, facts, avoid_buttons(station))

    def place_row(minute: int, name: str, *facts: str) -> str:
        place = network.place(name)
        snap = [f"snapped {text.distance(place.snap_km)} to the network"] if place.snap_km >= 0.05 else []
        return row(minute, place, _badge(letters[place], _PLACE), escape(place.label), [*facts, *snap])

    def stay_row(stay: Stay) -> str:
        minutes = stay.leave_min - stay.arrive_min
        until = local.clock(stay.leave_min, network.place(stay.place))
        length = [f"stay {duration(minutes)}, until {until}"] if minutes else []
        return place_row(stay.arrive_min, stay.place, f"arrive with {percent(stay.arrive_wh)}", *length)

    letters, counts = place_letters(network, request), count(1)
    rows = [
        place_row(path.depart_min, request.origin, f"leave with {percent(request.start_wh)}"),
        *(stay_row(at) if isinstance(at, Stay) else stop_row(next(counts), at) for at in path.itinerary),
        place_row(path.arrive_min, request.destination, f"arrive with {percent(path.arrive_wh)}"),
    ]
    st.html(f'<ol class="perp-itinerary">{"".join(rows)}</ol>')


def avoid_buttons(station: Station) -> str:
    """One button for the station, and one for its charging network if it names one."""
    own = button("Avoid", "avoid", station.id, tip=f"Plan without {station.label}", kind="perp-chip")
    if name := station.operator:
        tip = f"Plan without any station of {name}"
        own += button(f"Avoid {shortened(name, 14)}", "avoid-network", name, tip=tip, kind="perp-chip")
    return f"<nav>{own}</nav>"


def battery(network: Network, plan: Plan, number: int) -> None:
    """The charge along a path, against the clock at its origin."""
    request, path = plan.request, plan.paths[number]
    origin = network.place(request.origin)
    changes_zone = any(map(LocalTime(origin).shift_min, trip_nodes(network, request, path)))
    title = f"Battery, by the clock in {origin.label}" if changes_zone else "Battery"
    by_place = place_letters(network, request)
    letters = [by_place[network.place(stay.place)] for stay in path.via]
    st.html(battery_chart(request, path, path_colour(number), title, letters))


def totals(network: Network, plan: Plan, number: int) -> None:
    """The distance, where the time goes, and how to read the times."""
    request, path = plan.request, plan.paths[number]
    minutes = {part.label.lower(): getattr(path, name) for name, part in PARTS.items()}
    minutes["staying"] = path.stay_min
    parts = ", ".join(f"{duration(spent)} {label}" for label, spent in minutes.items() if spent)
    zones = LocalTime(network.place(request.origin)).note(trip_nodes(network, request, path))
    st.caption(f"{text.distance(path.km)}: {parts or duration(0)}. {text.plain(zones)}")


def path_colour(number: int) -> str:
    """The colour of the path on show."""
    return INSPECTED if number else CHOSEN


def _badge(glyph: object, colour: str) -> str:
    return f'<span style="background:{colour}">{glyph}</span>'
