"""The dashboard's frame: navigation, the sidebar, notices, and the page that was asked for."""

from pathlib import Path

import streamlit as st

from dashboard import state, text, work
from dashboard.sidebar import sidebar
from perp_core.files import WEB_ASSETS

PAGES = {
    "trip": "Trip",
    "rush_hour": "Rush hour",
    "compare": "Compare",
    "capacity": "Capacity",
    "experiments": "Experiments",
    "data": "Data",
    "how_it_works": "How it works",
    "tour": "Tour",
}

st.set_page_config(page_icon=str(WEB_ASSETS / "icon.svg"), layout="wide", initial_sidebar_state=290)
st.logo(str(WEB_ASSETS / "logo.svg"), icon_image=str(WEB_ASSETS / "icon.svg"))
st.html(WEB_ASSETS / "app.css")
page = st.navigation(
    [
        st.Page(f"views/{name}.py", title=title)
        for name, title in PAGES.items()
        if (Path(__file__).parent / "views" / f"{name}.py").exists()
    ],
    position="top",
)
st.set_page_config(page_title=f"{page.title} · PERP")

state.write_link()
work.reserve_status()
notices = st.container(key="perp-notices")
with st.sidebar, text.guarded():
    sidebar()
with text.guarded():
    page.run()
while state.visit().notices:
    notices.warning(text.message(state.visit().notices.pop(0)), icon=":material/info:")
