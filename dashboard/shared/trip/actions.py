"""Buttons inside the page's own HTML, such as a stop of the itinerary. Each click reaches the page once."""

from html import escape

import streamlit as st

from perp_core.files import WEB_ASSETS


def action(verb: str, subject: object = "") -> str:
    """The attribute that makes an element report a click."""
    return f'data-perp-action="{escape(f"{verb} {subject}")}"'


def button(label: str, verb: str, subject: object = "", *, tip: str = "", kind: str = "perp-link") -> str:
    """A button as HTML. Its label and tip are plain text."""
    return f'<button class="{kind}" title="{escape(tip)}" {action(verb, subject)}>{escape(label)}</button>'


def take_action() -> tuple[str, str]:
    """The verb and the subject of the click that caused this run of the page; both are empty without one."""
    listen = st.components.v2.component("actions", js=(WEB_ASSETS / "actions.js").read_text("utf-8"))
    with st.container(key="perp-actions"):
        clicked = listen(key="actions", on_action_change=lambda: None).get("action")
    verb, _, subject = str(clicked or "").partition(" ")
    return verb, subject
