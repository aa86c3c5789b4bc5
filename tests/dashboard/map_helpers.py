"""Reach into a map or a replay from a browser test."""

import io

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


def colours_drawn(frame):
    """The number of distinct colours in the picture, leaving out names, legend and buttons."""
    picture = frame.locator(".map").first.screenshot(style=".map > :not(.picture) { visibility: hidden }")
    image = Image.open(io.BytesIO(picture)).convert("RGB")
    inner = image.crop((12, 12, image.width - 12, image.height - 12))
    return len(inner.getcolors(inner.width * inner.height))
