"""Guesses at the requests to come. A wrong guess never costs a driver the fastest path."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from perp_core.model import Request
from perp_core.model.checks import Checks
from perp_core.model.request import refuse_waypoints


class Predictor(Protocol):
    """Anything with this method can steer `ocp-po`."""

    def predict(self, position: int, now_min: int, count: int) -> Sequence[Request]:
        """Up to `count` requests expected after trip number `position`, which leaves at `now_min`."""


def by_departure(requests: Sequence[Request]) -> list[Request]:
    """The order of planning: by departure, and as given within a minute. A stream has no waypoints."""
    refuse_waypoints(requests, "simulated or predicted")
    return sorted(requests, key=lambda request: request.depart_min)


class KnownTrips:
    """The paper's predictor: it knows the stream, except for the share of trips that it gets wrong.

    At an accuracy of m%, 100 - m of every 100 trips are swapped for another trip of the stream, with other
    ends where there is one, that leaves at the same minute.
    """

    def __init__(self, requests: Sequence[Request], accuracy_percent: int = 100, seed: int = 0) -> None:
        with Checks("Predictor") as check:
            check.whole("accuracy (percent)", accuracy_percent, 0, 100)
        stream = by_departure(requests)
        self._trips = list(stream)
        random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(2,)))
        for block in range(0, len(stream), 100):
            size = min(100, len(stream) - block)
            for index in block + random.permutation(size)[: round(size * (100 - accuracy_percent) / 100)]:
                true = stream[index]
                draws = (stream[other] for other in random.integers(len(stream), size=64))
                ends = (true.origin, true.destination)
                backwards = replace(true, origin=true.destination, destination=true.origin)
                wrong = next((trip for trip in draws if (trip.origin, trip.destination) != ends), backwards)
                self._trips[index] = replace(wrong, depart_min=true.depart_min, id=true.id)

    def predict(self, position: int, now_min: int, count: int) -> Sequence[Request]:
        return self._trips[position + 1 : position + 1 + count]


class ForecastTrips:
    """A predictor that could be deployed: it reads a day drawn from the rates, never the real one."""

    def __init__(self, forecast: Sequence[Request]) -> None:
        self._trips = by_departure(forecast)

    def predict(self, position: int, now_min: int, count: int) -> Sequence[Request]:
        first = bisect_left(self._trips, now_min, key=lambda request: request.depart_min)
        return self._trips[first : first + count]
