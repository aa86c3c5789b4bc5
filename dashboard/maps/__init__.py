"""Maps that are complete with no internet: pydeck layers over PERP's own basemap."""

from dashboard.maps.chart import Map, Marker, Route
from dashboard.maps.clicks import Click, take_click
from dashboard.maps.colours import HEAT, INK, MUTED, shade
from dashboard.maps.geography import trip_nodes

__all__ = ["HEAT", "INK", "MUTED", "Click", "Map", "Marker", "Route", "shade", "take_click", "trip_nodes"]
