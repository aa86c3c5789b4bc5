"""The one scenario that all pages share."""

import streamlit as st

from dashboard.state import setting


def sidebar() -> None:
    """Draw the controls."""
    st.slider("Drivers to look ahead (n)", 0, 100, **setting("lookahead"))
    st.slider("Timeslot length", 1, 30, format="%d min", **setting("slot_min"))
    st.number_input("Cars", 1, 40_000, step=200, **setting("vehicles"))
