"""The trip that the Trip page opens on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import median_low

from perp_core.model import Request
from perp_core.network.base import Network

_LONG = 1.1
"""A trip of this many full batteries is long enough."""
_PAIRS_TRIED = 30


def example_trip(network: Network, requests: Sequence[Request]) -> Request:
    """A long trip of a usual car on a popular route, from the middle of a day's trips by departure.

    It depends on no run, so it is quick to find and stays the same when a rule changes.
    """
    middle = requests[len(requests) * 2 // 5 : len(requests) * 3 // 5] or requests
    usual_km = median_low(trip.vehicle.range_km for trip in middle)
    middle = [trip for trip in middle if trip.vehicle.range_km >= usual_km]
    pairs = Counter((trip.origin, trip.destination) for trip in requests)
    present = {(trip.origin, trip.destination) for trip in middle}
    tried = []
    for ends in [ends for ends, _ in pairs.most_common() if ends in present][:_PAIRS_TRIED]:
        leg = network.direct_leg(*map(network.place, ends))
        for trip in (trip for trip in middle if (trip.origin, trip.destination) == ends):
            batteries = leg.km / trip.vehicle.range_km if leg else 0.0
            tried.append((min(batteries, _LONG), trip))
        if any(batteries == _LONG for batteries, _ in tried):
            break
    return replace(max(tried, key=lambda pair: pair[0])[1], id="trip")
