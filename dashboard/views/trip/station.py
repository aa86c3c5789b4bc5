"""One station's row of the reservation table (TRT), with this car's slots in it."""

from html import escape

import streamlit as st

from dashboard.shared import state
from dashboard.shared.trip.actions import button
from dashboard.shared.trip.charts import table_row_chart
from dashboard.shared.trip.desk import Desk
from dashboard.shared.trip.itinerary import avoid_buttons, path_colour
from perp_core.io.text import plural
from perp_core.model import ChargingPath, InputError, Plan, Station, Stop
from perp_core.model.clock import clock
from perp_core.model.vehicle import avoided_by
from perp_core.network.base import Network
from perp_core.results.local_time import LocalTime

_KEY = "trip.station"
_AROUND_MIN = 60
_LEAST_MIN = 180


def open_station(station_id: str) -> None:
    """Show a station's row; an empty id closes it."""
    state.set_view(_KEY, station_id or None)


def opened_station(network: Network) -> Station | None:
    """The station whose row is on show."""
    try:
        return network.station(name) if (name := state.view(_KEY, "")) else None
    except InputError as error:
        state.notify(f"The link's {_KEY} was left out. {error}")
        open_station("")
        return None


def station_card(desk: Desk, station: Station, plan: Plan, number: int) -> None:
    """The bookings that this car found at a station: one chart for each kind of port."""
    request, path = plan.request, plan.paths[number] if plan.paths else None
    stops = [stop for stop in (path.stops if path else ()) if stop.station == station.id]
    slot_min, local = desk.settings.slot_min, LocalTime(desk.network.place(request.origin))
    slots, shift = _slots_shown(request.depart_min, path, stops, slot_min), local.shift_min(station)
    minutes = range(slots.start * slot_min + shift, slots.stop * slot_min + shift, slot_min)
    colour, charts = path_colour(number), []
    for index, booked in enumerate(desk.table_row(station.id, slots)):
        group, here = station.groups[index], [stop for stop in stops if stop.group == index]
        own = [any(stop.start_min <= slot * slot_min < stop.leave_min for stop in here) for slot in slots]
        title = f"{plural(group.ports, 'port')} of {group.power_kw:g} kW"
        charts.append(table_row_chart(group.ports, booked, own, minutes, colour, title))

    held = " and ".join(
        f"{clock(stop.start_min + shift)} to {local.clock(stop.leave_min, station)}" for stop in stops
    )
    ours = f'<b style="color:{colour}">■</b> This car, {held}' if stops else "This car does not stop here."
    zone = f" Times are {name}." if (name := local.zone_name(station)) else ""
    buttons = "" if station.id in avoided_by(request.vehicle) else avoid_buttons(station)
    close = button("Close", "station", tip="Show the battery again", kind="perp-chip")
    st.html(
        f'<section class="perp-station"><header><strong>{escape(station.label)}</strong>{buttons}{close}'
        f'</header>{"".join(charts)}<small><b style="color:var(--others)">■</b> Taken by others &emsp; {ours}'
        f"<br>Its row of the reservation table (TRT) when this car books. A slot is {slot_min} min.{zone}"
        "</small></section>"
    )


def _slots_shown(depart_min: int, path: ChargingPath | None, stops: list[Stop], slot_min: int) -> range:
    """An hour on each side of the car's stops there; where it makes none, its whole trip."""
    if stops:
        first, last = max(stops[0].arrive_min - _AROUND_MIN, depart_min), stops[-1].leave_min + _AROUND_MIN
    else:
        first, last = depart_min, depart_min + max(path.total_min if path else 0, _LEAST_MIN)
    return range(first // slot_min, -(-last // slot_min))
