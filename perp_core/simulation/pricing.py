"""Learn slot prices from simulated forecast days."""

import time
from collections.abc import Sequence

import numpy as np

from perp_core.model import Request, Settings
from perp_core.network.base import Network
from perp_core.planning.encode import first_groups
from perp_core.planning.prices import Prices
from perp_core.simulation.stream import Progress, simulate

FORECAST_DAYS = 4


def learn_prices(
    network: Network,
    forecast: Sequence[Sequence[Request]],
    settings: Settings | None = None,
    *,
    progress: Progress | None = None,
) -> Prices:
    """Prices for `ocp-price` from forecast days, each a list of trips. Never pass the trips to be planned."""
    settings, started = settings or Settings(), time.perf_counter()
    first = first_groups(network.stations)
    values = np.zeros((first[-1], 2000), np.float32)
    for trip in simulate(network, forecast[0], "ocp", settings, progress=progress).trips:
        for stop in trip.path.stops if trip.path else ():
            group = first[network.station_index[stop.station]] + stop.group
            values[group, stop.start_min // settings.slot_min : stop.leave_min // settings.slot_min] += (
                stop.start_min - stop.arrive_min
            ) / 10
    return Prices(values, settings.slot_min, time.perf_counter() - started)
