"""How hard a day presses on the stations."""

from collections.abc import Sequence

import numpy as np

from perp_core.model import Request
from perp_core.planning.encoder import Encoder

_HOUR_MIN = 60


def pressure(encoder: Encoder, stream: Sequence[Request]) -> float:
    """The hours of charging, for each port, that the cars of the busiest hour of departures will need.

    It is a rough figure: each car takes the direct road and charges at its peak power. `stream` is in order
    of departure.
    """
    network = encoder.network
    if not (ports := sum(group.ports for station in network.stations for group in station.groups)):
        return 0.0
    minutes = np.cumsum([0, *(_charging_min(encoder, trip) for trip in stream)])
    departures = np.array([trip.depart_min for trip in stream], np.int64)
    in_next_hour = minutes[np.searchsorted(departures, departures + _HOUR_MIN)] - minutes[:-1]
    return float(in_next_hour.max(initial=0)) / _HOUR_MIN / ports


def _charging_min(encoder: Encoder, trip: Request) -> float:
    network, car = encoder.network, encoder.car(trip.vehicle)
    if (leg := network.direct_leg(network.place(trip.origin), network.place(trip.destination))) is None:
        return 0.0
    missing_wh = int(encoder.leg_wh(car, leg)) + car.arrival_reserve_wh - trip.start_wh
    return max(missing_wh, 0) * car.peak_minutes_per_wh
