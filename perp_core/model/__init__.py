"""The nouns: frozen, validated, with units in their names."""

from perp_core.model.errors import BookingError, InputError, PerpError
from perp_core.model.path import ChargingPath, Plan, Stay, Stop
from perp_core.model.place import Place
from perp_core.model.real_day import RealDay
from perp_core.model.request import Request, Waypoint
from perp_core.model.settings import Settings
from perp_core.model.station import CONNECTORS, Period, PortGroup, Station
from perp_core.model.vehicle import Vehicle

__all__ = [
    "CONNECTORS",
    "BookingError",
    "ChargingPath",
    "InputError",
    "Period",
    "PerpError",
    "Place",
    "Plan",
    "PortGroup",
    "RealDay",
    "Request",
    "Settings",
    "Station",
    "Stay",
    "Stop",
    "Vehicle",
    "Waypoint",
]
