"""Puts the replay on a page."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st
from cachetools import cached
from streamlit import runtime

from dashboard.shared import state, text, work
from dashboard.shared.maps import layers
from dashboard.shared.maps.backdrop import backdrop
from dashboard.shared.maps.chart import SIZES_KEY
from dashboard.shared.maps.frame import compact, publish, show_frame
from dashboard.shared.maps.geography import Geography, flows_of
from dashboard.shared.replay.payload import payload
from perp_core.results.run import Run
from perp_core.strategies.registry import strategy_info

_MAPS_FIRST_S = 1.2


@dataclass
class _Charts:
    """Whether this visitor's browser has been sent a chart from below a replay."""

    were_sent: bool = False


def let_the_maps_go_first() -> None:
    """Pause before a visitor's first chart below a replay. Plotly blocks the browser as it starts."""
    charts = state.kept(_Charts)
    if not charts.were_sent and runtime.exists():
        time.sleep(_MAPS_FIRST_S)
    charts.were_sent = True


def show_replay(runs: Sequence[Run], *, key: str, autoplay: bool = False, heatmap: bool = True) -> None:
    """Replay one run, or several side by side on one clock, view and colour scale.

    It fills what is left of the window. It plays in the browser, and causes no rerun.
    """
    if not any(trip.path or trip.driven for run in runs for trip in run.trips):
        st.info("No trip was served, so there is nothing to replay.")
        return
    panels = [_panel(run) for run in runs]
    show_frame("replay", key, panels=panels, autoplay=autoplay, heatmap=heatmap, miles=text.in_miles())


def _panel(run: Run) -> dict[str, Any]:
    info, (trips, stations) = strategy_info(run.strategy), replay_files(run)
    return backdrop(Geography(run.network)) | {
        "title": info.label,
        "sizesKey": SIZES_KEY,
        "strategy": run.strategy,
        "colour": info.colour,
        "run": publish(trips),
        "stations": publish(stations),
    }


@cached(WeakKeyDictionary(), key=lambda run: run)
def replay_files(run: Run) -> tuple[bytes, bytes]:
    """The run and its stations, as the browser fetches them."""
    with work.progress("Tracing the roads driven") as report:
        flows_of(run, report)
    spots = list(map(Geography(run.network).point, run.network.stations))
    return compact(payload(run)), layers.encode(layers.specks("stations", spots))
