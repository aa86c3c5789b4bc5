"""The table of alternatives, and which of them is on show."""

from dataclasses import dataclass
from html import escape

import streamlit as st

from dashboard.shared import state, text
from dashboard.shared.trip.actions import action, button
from dashboard.shared.trip.desk import Answer, influence
from dashboard.shared.trip.itinerary import path_colour
from dashboard.shared.trip.map import OTHER
from dashboard.shared.trip.routes import Alternatives, difference, listed, stations_of
from dashboard.views.trip.words import next_drivers
from perp_core.model import Plan
from perp_core.model.clock import duration
from perp_core.network.base import Network
from perp_core.results.energy import Energy

_DIRECT = "Direct influence: the minutes that this path would add to the trips of {}."
_INDIRECT = "Indirect influence: how many of their near-best paths it would block."


@dataclass
class _OnShow:
    plan: Plan | None = None


def inspect(number: int) -> None:
    """Put a path on show; 0 is the chosen one."""
    state.set_view("trip.path", number + 1 if number else None)


def inspected_path(plan: Plan) -> int:
    """The path on show, counted from 0. A new plan starts again from its chosen path."""
    on_show = state.kept(_OnShow)
    if on_show.plan not in (None, plan):
        inspect(0)
    on_show.plan = plan
    return state.view("trip.path", 1, between=(1, max(len(plan.paths), 1))) - 1


def alternatives_table(
    network: Network, answer: Answer, options: Alternatives, inspected: int, price_per_kwh: float
) -> None:
    """Each shown path, with how it differs from the chosen one. A click on a row inspects it.

    The influence on later drivers is left out where no path has any.
    """
    request, paths = options.plan.request, options.plan.paths
    columns = {"Time": "", "Distance": "", "Cost": "The energy bought on the way, at the assumed price."}
    if any(any(influence(paths[number])) for number in options.shown):
        columns |= {"Delay to others": _DIRECT.format(next_drivers(answer)), "Options closed": _INDIRECT}

    def row(number: int) -> str:
        path, (direct, indirect) = paths[number], influence(paths[number])
        if number:
            what, time = difference(network, request, paths[0], path), options.later(number)
        else:
            stations = [network.station(name).label for name in stations_of(path)]
            what, time = f"Stops at {listed(stations)}", duration(path.total_min)
        cost = Energy.of(request, path).cost(price_per_kwh)
        figures = (time, text.distance(path.km), cost, duration(direct), f"{indirect:,}")[: len(columns)]
        colour = path_colour(number) if number in (0, inspected) else OTHER
        name = f'<i style="background:{colour}"></i>{button(options.name(number), "path", number)}'
        cells = "".join(f"<td>{figure}</td>" for figure in figures)
        lit = ' class="lit"' if number == inspected else ""
        return f"<tr{lit} {action('path', number)}><td>{name}</td><td>{escape(what)}</td>{cells}</tr>"

    head = "".join(f'<th title="{tip}">{name}</th>' for name, tip in columns.items())
    st.html(
        f'<div class="perp-paths"><table class="perp-table"><tr><th></th><th>How it differs</th>{head}</tr>'
        f"{''.join(map(row, options.shown))}</table></div>"
    )
