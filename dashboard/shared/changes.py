"""Changes that may fail, such as an upload. Each is tried first, so that a bad one loses nothing."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import RerunException, StopException

from dashboard.shared import state, text, uploads, work
from perp_core.io.afdc_api import fetch_stations
from perp_core.io.stations import UnknownColumnsError
from perp_core.model import PerpError
from perp_core.network.region import MIDWEST, region_box
from perp_core.network.road_network import RoadNetwork
from perp_core.studies.scenario.scenario import FILE_VALUES, Scenario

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
    """The change to try next, at first the visitor's link; and a station file whose columns need naming."""

    waiting: Callable[[], None] | None = field(default_factory=lambda: mend_link)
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


def checked_length(name: str, km: float) -> dict[str, Any]:
    """As `checked`, for a length that the scenario holds in km and the widget in the visitor's unit."""
    per_km = text.in_unit(1)
    return state.tied(name, text.in_unit(km), lambda new: propose(**{name: round(new / per_km, 3)}))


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


def apply_waiting() -> bool:
    """Carry out the waiting change, and say whether it left columns to be named."""
    changes = state.kept(Changes)
    action, changes.waiting = changes.waiting, None
    try:
        if action is not None:
            action()
    except UnknownColumnsError:
        return True
    except PerpError as error:
        state.notify(f"{error}\nNothing was changed.")
    except (RerunException, StopException):
        # A rerun cut it short, and takes it up again.
        changes.waiting = changes.waiting or action
        raise
    return False


def mend_link() -> None:
    """Drop what a link asks for but cannot be loaded, such as an unknown region or car. Files go last."""
    for part, load in (("source", work.network_of), ("travel", Scenario.requests)):
        for spared in ({*FILE_VALUES, "columns", "one_port", "vehicles", "seed"}, set()):
            asked, opening = (vars(getattr(each, part)) for each in (state.scenario(), state.visit().opening))
            if asked == opening:
                break
            try:
                load(state.scenario())
                break
            except PerpError as error:
                if names := [name for name in asked if asked[name] != opening[name] and name not in spared]:
                    state.notify(f"The link's {', '.join(names)} was left out. {error}")
                    state.change(**{name: opening[name] for name in names})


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
