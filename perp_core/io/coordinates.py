"""Latitude and longitude, and the usual mistakes in them."""

from perp_core.io.numbers import Quantity
from perp_core.io.text import shown
from perp_core.model import InputError

Point = tuple[float, float]
"""(lat, lon)."""

# No public road lies outside these latitudes, so a value beyond them is a longitude.
ROADS_SOUTH, ROADS_NORTH = -56, 79
_LATITUDE = Quantity(-180, 180, {"°": 1, "n": 1, "°n": 1, "s": -1, "°s": -1}, grouped=False)
_LONGITUDE = Quantity(-180, 180, {"°": 1, "e": 1, "°e": 1, "w": -1, "°w": -1}, grouped=False)
SWAPPED = "latitude and longitude look swapped"


def parse_point(lat_text: str, lon_text: str) -> Point:
    """A point from two cells of decimal degrees."""
    lat = _degrees("latitude", lat_text, _LATITUDE, 90)
    lon = _degrees("longitude", lon_text, _LONGITUDE, 180)
    if ROADS_SOUTH <= lat <= ROADS_NORTH:
        return lat, lon
    if ROADS_SOUTH <= lon <= ROADS_NORTH:
        raise InputError(f"{SWAPPED} ({lat:g}, {lon:g}). Exchange them.")
    raise InputError(f"no road lies at latitude {lat:g}. Correct it.")


def _degrees(name: str, text: str, quantity: Quantity, limit: int) -> float:
    if not text:
        raise InputError(f"the {name} is missing. Fill it in.")
    try:
        value = float(text)
    except ValueError:
        value = float("nan")
    if -180 <= value <= 180:
        return value
    try:
        return quantity.parse(text)
    except InputError:
        raise InputError(
            f"the {name} must be decimal degrees from -{limit} to {limit}, not {shown(text)}."
        ) from None
