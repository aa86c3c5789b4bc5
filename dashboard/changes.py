"""Changes that may fail, such as an upload. Each is tried first, so that a bad one loses nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import streamlit as st

from dashboard import state, uploads, work
from perp_core.analysis.scenario import Scenario
from perp_core.io.afdc_api import fetch_stations
from perp_core.io.stations import UnknownColumnsError
from perp_core.model import PerpError
from perp_core.network.region import MIDWEST, region_box
from perp_core.network.road_network import RoadNetwork

# What describes one station file, and so does not carry over to the next.
NO_STATIONS: dict[str, Any] = {
    "stations": "",
    "network": "",
    "region": "",
    "outages": "",
    "operators": (),
    "columns": (),
}


@dataclass
class Changes:
    """The change that a control asked for, and a station file whose columns still need naming."""

    waiting: Callable[[], None] | None = None
    unmapped: tuple[Scenario, UnknownColumnsError] | None = None
    uploads_taken: int = 0


def later(action: Callable[[], None]) -> None:
    """From a callback: do this at the top of the rerun, where it can show progress."""
    state.kept(Changes).waiting = action


def propose(**values: Any) -> None:
    """From a callback: change these values of the scenario if its files can still be read."""
    later(lambda: adopt(**values))


def checked(name: str, value: Any = None) -> dict[str, Any]:
    """As `state.setting`, for a value that has to be tried. `value` is how the widget holds it."""
    shown = state.scenario().values()[name] if value is None else value
    return state.tied(name, shown, lambda new: propose(**{name: new}))


def adopt(**values: Any) -> None:
    """Load what these values change, then make them the scenario."""
    current, changes = state.scenario(), state.kept(Changes)
    candidate = current.with_values(**values)
    try:
        work.network_of(candidate)
    except UnknownColumnsError as error:
        changes.unmapped = candidate, error
        raise
    # New stations may need new trips, so the old trips do not get to refuse them.
    if candidate.source == current.source:
        candidate.requests()
    changes.unmapped = None
    state.set_scenario(candidate)


def apply_waiting() -> Literal["done", "refused", "unmapped"]:
    """Carry out the waiting change. It stays waiting if a rerun cuts it short."""
    changes = state.kept(Changes)
    outcome: Literal["done", "refused", "unmapped"] = "done"
    try:
        if changes.waiting is not None:
            changes.waiting()
    except UnknownColumnsError:
        outcome = "unmapped"
    except PerpError as error:
        state.notify(f"{error}\nNothing was changed.")
        outcome = "refused"
    changes.waiting = None
    return outcome


def uploader(label: str, key: str, use: Callable[[str], None], *, help: str) -> None:  # noqa: A002
    """A drop zone that stores its file, hands the path to `use`, and is then empty again."""
    changes = state.kept(Changes)
    widget = f"{key}-{changes.uploads_taken}"

    def take() -> None:
        if (file := st.session_state[widget]) is not None:
            changes.uploads_taken += 1
            later(lambda: use(uploads.store(file.name, file.getvalue())))

    st.container(key=f"upload-{key}").file_uploader(label, key=widget, on_change=take, help=help)


def use_stations(path: str) -> None:
    """Plan on a station file, in the region that it covers."""
    adopt(**NO_STATIONS | {"stations": path})


def fetch_real_stations(api_key: str = "") -> None:
    """Download today's stations for the region on show, and plan on them."""
    scenario = state.scenario()
    source, network = scenario.source, work.network_of(scenario)
    if source.region:
        box = region_box(source.region)
    else:
        box = network.box if source.stations and isinstance(network, RoadNetwork) else MIDWEST
    with work.progress("Downloading today's stations", at_once=True):
        download = fetch_stations(box, api_key=api_key or None)
    path = uploads.store("AFDC download.json", download.read_bytes())
    adopt(**NO_STATIONS | {"stations": path, "region": source.region, "encoding": ""})
