"""Reach into a map or a replay from a browser test."""

import io

import numpy as np
from PIL import Image


def map_frame(page, key):
    """The iframe of the map or replay with this key, once it is drawn."""
    return drawn(page.wait_for_selector(f".st-key-{key} iframe", state="attached"))


def drawn(element):
    """Have the map in an iframe element drawn, and give its frame."""
    frame = element.content_frame()
    frame.wait_for_selector(".notice", state="attached")
    frame.evaluate("window.drawMap?.()")
    element.scroll_into_view_if_needed()
    frame.wait_for_selector("body[data-ready=true]")
    return frame


def pixel_of(frame, lat, lon):
    x, y = frame.locator(".map").first.evaluate("(map, at) => map.mapView.camera.project(at)", [lon, lat])
    return {"x": x, "y": y}


def click_at(frame, lat, lon):
    frame.locator(".surface").first.click(position=pixel_of(frame, lat, lon))


def hover_at(frame, lat, lon):
    """Point at a spot, and return its tooltip."""
    frame.locator(".surface").first.hover(position=pixel_of(frame, lat, lon))
    return frame.locator(".tip")


def picture_of(frame):
    """The map's pixels, leaving out names, legend, buttons and its edge."""
    hidden = ".map > :not(.picture), .tip { visibility: hidden }"
    image = Image.open(io.BytesIO(frame.locator(".map").first.screenshot(style=hidden))).convert("RGB")
    return np.asarray(image, int)[12:-12, 12:-12]


def colours_drawn(frame):
    """The number of distinct colours in the map's picture."""
    return len(np.unique(picture_of(frame) @ (65536, 256, 1)))
