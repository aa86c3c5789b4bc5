"""The dashboard: styles, navigation, the sidebar, notices, and the page that was asked for."""

import gc
import sys
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

# `streamlit run dashboard/app.py` starts from a checkout in which PERP itself is not installed.
if (root := str(Path(__file__).resolve().parents[1])) not in sys.path:
    sys.path.insert(0, root)

from dashboard.shared import ahead, changes, saved, state, text, work
from dashboard.shared.sidebar import sidebar
from perp_core.files import WEB_ASSETS

TITLES = {
    "trip": "Trip",
    "rush_hour": "Rush hour",
    "compare": "Compare",
    "capacity": "Capacity",
    "experiments": "Experiments",
    "data": "Data",
    "how_it_works": "How it works",
    "tour": "Tour",
}


def dress() -> None:
    """Set the page's icon, logo and styles, and follow a change between light and dark."""
    icon = str(WEB_ASSETS / "icon.svg")
    st.set_page_config(page_icon=icon, layout="wide", initial_sidebar_state=290)
    st.logo(str(WEB_ASSETS / "logo.svg"), icon_image=icon)
    st.html(WEB_ASSETS / "app.css")
    watch = st.components.v2.component("theme_watch", js=(WEB_ASSETS / "theme_watch.js").read_text("utf-8"))
    with st.container(key="perp-hidden"):
        watch(data={"dark": text.is_dark()}, key="theme_watch", on_theme_change=lambda: None)


def show_notices(place: DeltaGenerator) -> list[str]:
    """Show the waiting notices, and take them off the list."""
    waiting = state.visit().notices
    shown, waiting[:] = list(waiting), []
    for notice in shown:
        place.warning(text.message(notice), icon=":material/info:")
    return shown


gc.set_threshold(20_000)  # Runs hold many small records, and looking through them often would be slow.
dress()
pages = {name: st.Page(f"views/{name}/page.py", title=title, url_path=name) for name, title in TITLES.items()}
page = st.navigation(list(pages.values()), position="top")
st.set_page_config(page_title=f"{page.title} · PERP")

state.write_link()
work.begin_page()
notices = st.container(key="perp-notices")
if changes.apply_waiting() and page.title != TITLES["data"]:
    st.switch_page(pages["data"])
with st.sidebar, text.guarded():
    sidebar()
with notices:
    saved.banner()
shown = show_notices(notices)
with text.guarded():
    if not state.view(state.SAVED_RUN, ""):
        work.ahead(*ahead.jobs(state.scenario(), state.planner()))
    page.run()
    shown += show_notices(notices)
    if work.end_page():
        state.visit().notices += shown  # The visitor has had no time to read them.
        st.rerun()
show_notices(notices)
