"""One trip's route and timeline under each strategy."""

import numpy as np
import streamlit as st

from dashboard.shared import state, text
from dashboard.shared.downloads import trip_download
from dashboard.shared.maps import Map, Marker, Route
from dashboard.shared.maps.chart import MUTED
from dashboard.shared.widgets import show_figure
from dashboard.views.compare.controls import Pair, label
from perp_core.model.clock import clock, duration
from perp_core.report.charts.timeline import timeline_chart
from perp_core.results.legs import Node, nodes_driven, way_of
from perp_core.results.run import TripResult
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.comparison import Comparison

_MOST_LISTED = 4_000
_TRIP = "compare.trip"


def show(comparison: Comparison, pair: Pair) -> None:
    """Let the visitor pick a trip of the first seed, and draw it."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        index = _pick(comparison, pair)
        trip_download(comparison.runs[pair.strategy], comparison.trials[0].requests[index].id, "compare_trip")
    left, right = st.columns(2, gap="medium")
    with left:
        _routes(comparison, index)
    with right:
        runs = list(comparison.runs.values())
        if any(run.trips[index].path for run in runs):
            show_figure(timeline_chart(runs, index), key="compare_timeline")
        with st.container(key="compare_trip_outcomes"):
            st.markdown("  \n".join(_outcome(comparison, name, index) for name in comparison.strategies))


def _pick(comparison: Comparison, pair: Pair) -> int:
    trial, network = comparison.trials[0], comparison.network
    saved = trial.outcomes[pair.baseline].total_min - trial.outcomes[pair.strategy].total_min
    # Trips that were not completed sort last.
    order, served = np.argsort(-saved, kind="stable").tolist(), int((~np.isnan(saved)).sum())
    notable = {"Best off": 0, "Typical": served // 2, "Worst off": max(served - 1, 0)}
    ids = {trial.requests[index].id: index for index in order}
    index = ids.get(state.view(_TRIP, ""), order[notable["Typical"]])

    def choose(index: int) -> None:
        state.set_view(_TRIP, trial.requests[index].id)

    def describe(index: int) -> str:
        request, minutes = trial.requests[index], saved[index]
        change = f"{duration(abs(np.nan_to_num(minutes)))} {'earlier' if minutes > 0 else 'later'}"
        fates = (_fate(comparison.runs[name].trips[index]) for name in pair)
        verdict = next(filter(None, fates), change if minutes else "no change")
        origin, destination = (network.place(end).label for end in (request.origin, request.destination))
        return f"{request.id}: {origin} to {destination} at {clock(request.depart_min)}, {verdict}"

    # The browser holds a choice by its text, which changes with the gain. This sends the new text.
    st.session_state[_TRIP] = index
    half = _MOST_LISTED // 2
    st.selectbox(
        f"Trip, by what it gains from {label(pair.strategy)} over {label(pair.baseline)}",
        list(dict.fromkeys([*order[:half], *order[-half:], index])),
        format_func=describe,
        help=f"Type to search. In a large run, the list holds the {half:,} trips at each end.",
        # The browser sends back a choice's words, so new words for the same trip need a new box.
        **state.tied(f"{_TRIP} {hash(describe(index))}", index, choose),
    )
    for title, rank in notable.items():
        st.button(title, on_click=choose, args=(order[rank],))
    return index


def _routes(comparison: Comparison, index: int) -> None:
    network, request = comparison.network, comparison.trials[0].requests[index]
    ends = network.place(request.origin), network.place(request.destination)
    chart, routes, markers = Map(network), [], []
    fit: list[Node] = [*ends]
    for rank, (name, run) in enumerate(comparison.runs.items()):
        if (path := way_of(run.trips[index])) is None:
            continue
        # Each is drawn thinner than the one before, so that a shared road shows them all.
        info, above = strategy_info(name), 1 - rank / (len(comparison.runs) - 1)
        nodes = nodes_driven(network, run.trips[index])
        if len(nodes) > 1:
            routes.append(Route(name, nodes, info.colour, width=2.5 + 7 * above, tip=info.label))
        chart.key(info.label, info.colour, "line")
        for number, (stop, station) in enumerate(zip(path.stops, nodes[1:], strict=False)):
            tip = f"{station.label}\n{info.label}: {clock(stop.arrive_min)} to {clock(stop.leave_min)}"
            markers.append(
                Marker(f"{name}-{number}", station, colour=info.colour, radius=5 + 4 * above, tip=tip)
            )
        fit += nodes
    markers += [Marker(glyph, end, end.label, glyph=glyph) for glyph, end in zip("AB", ends, strict=True)]
    chart.routes(routes)
    chart.markers(markers)
    chart.key("Stop, ringed where strategies share it", MUTED)
    chart.show(key="compare_trip_map", height=380, fit=fit)


def _fate(trip: TripResult) -> str:
    return "" if trip.path else "a no-show" if trip.no_show else "stranded" if trip.stranded else "unserved"


def _outcome(comparison: Comparison, strategy: str, index: int) -> str:
    trip = comparison.runs[strategy].trips[index]
    if (path := trip.path) is None:
        return f"**{label(strategy)}**: {_fate(trip)}. {text.plain(trip.reason)}"
    planned = f" (planned {duration(trip.planned.total_min)})" if trip.planned else ""
    return (
        f"**{label(strategy)}**: {duration(path.total_min)}{planned}, {text.distance(path.km)}, "
        f"{duration(path.wait_min)} waiting{'' if trip.adopted else ', not taking part'}"
    )
