"""Download buttons. A file is built only when its button is clicked."""

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard.shared import text
from dashboard.shared.widgets import choice, labels
from perp_core.io.run_file import run_bytes
from perp_core.report.exports.registry import FORMATS, only_trips
from perp_core.results.run import Run
from perp_core.studies.compare.comparison import Comparison

_ICON = ":material/download:"


def download(
    label: str,
    build: Callable[[], str | bytes],
    file_name: str,
    mime: str,
    key: str,
    help: str = "",  # noqa: A002
    *,
    disabled: bool = False,
) -> None:
    """One button. `build` runs on another thread, so it must not call Streamlit."""
    tip = text.plain(help) or None
    st.download_button(label, build, file_name, mime, key, tip, "ignore", icon=_ICON, disabled=disabled)


def run_downloads(run: Run, key: str) -> None:
    """A menu with the saved run and every export."""
    with st.popover("Download", icon=_ICON, key=f"{key}-downloads"):
        _run_buttons(run, key)


def comparison_downloads(make: Callable[[], Comparison]) -> None:
    """A menu with the exports of all strategies together and of any one, worked out once it is opened."""
    menu = st.popover("Download", icon=_ICON, key="comparison-downloads", on_change="rerun")
    if not menu.open:
        return
    comparison = make()
    with menu:
        st.caption("All strategies")
        with st.container(horizontal=True):
            for name in (name for name, chosen in FORMATS.items() if chosen.of_comparison):
                _export_button(comparison, name, "comparison", "comparison")
        tie = {"key": "comparison-strategy"}
        strategy = choice("One strategy", labels(comparison.strategies), tie, "Its run on the first day.")
        _run_buttons(comparison.runs[strategy], "comparison-run")


def trip_download(run: Run, trip: str, key: str) -> None:
    """A button for one trip's GPX."""
    name = re.sub(r"\W+", "-", trip, flags=re.ASCII).strip("-")[:40]
    _export_button(only_trips(run, [trip]), "gpx", f"{run.strategy}-{name}", key)


def _run_buttons(run: Run, key: str) -> None:
    with st.container(horizontal=True):
        about = "Opens again here, or with perp export, without planning."
        build, file_name = partial(run_bytes, run), f"{run.strategy}.perp"
        download("Saved run", build, file_name, "application/octet-stream", f"{key}-saved", about)
        for name in FORMATS:
            _export_button(run, name, run.strategy, key)
    st.caption("The web map loads Leaflet from the internet. Everything else works offline.")


def _export_button(result: Run | Comparison, name: str, stem: str, key: str) -> None:
    chosen = FORMATS[name]
    problem = chosen.problem(result)
    ending = "" if chosen.suffix == f".{name}" else f"-{name.removeprefix('csv-')}"
    download(
        chosen.label,
        partial(chosen.render, result),
        f"perp-{stem}{ending}{chosen.suffix}",
        chosen.mime,
        f"{key}-{name}",
        problem or chosen.description,
        disabled=bool(problem),
    )
