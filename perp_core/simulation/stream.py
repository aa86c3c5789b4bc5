"""Simulate a stream of trips under one strategy."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from perp_core.jit import is_compiled
from perp_core.model import RealDay, Request, Settings
from perp_core.model.checks import Checks
from perp_core.model.errors import unknown
from perp_core.network.base import Network
from perp_core.network.examples import two_cars
from perp_core.planning.encoder import guide_consumption
from perp_core.planning.prices.prices import Prices
from perp_core.planning.slotted.trace import fastest_path
from perp_core.results.run import Queue, Run, TripResult
from perp_core.simulation.demand import MAX_SEED
from perp_core.simulation.draws import Draws
from perp_core.simulation.drivers.choice import driver_for
from perp_core.simulation.engine import ended_trips
from perp_core.simulation.predictors import KnownTrips, Predictor, by_departure
from perp_core.simulation.world import World
from perp_core.strategies.base import StrategyInfo
from perp_core.strategies.ocp import Ocp
from perp_core.strategies.registry import strategy_info

Progress = Callable[[int, int], None]
"""Called with the work done and the work in all. An exception raised in it abandons the run."""

_PROGRESS_EVERY_S = 0.1


def simulate(
    network: Network,
    requests: Sequence[Request],
    strategy: str = "ocp",
    settings: Settings | None = None,
    *,
    predictor: Predictor | None = None,
    prices: Prices | None = None,
    queue: Queue = "booked",
    progress: Progress | None = None,
    day: RealDay | None = None,
    seed: int = 1,
) -> Run:
    """Plan trips by departure, and in the given order within a minute. The same input gives the same run.

    `predictor` steers `ocp-po`, and by default knows the trips to come. `prices` steer `ocp-price`. With
    `queue="fcfs"` bookings are only announcements: stations serve cars first come, first served. `day`
    says what goes wrong and how many take part, and `seed` decides for whom.
    """
    return Simulation(network, requests, strategy, settings, predictor, prices, queue, day, seed).finish(
        progress
    )


class Simulation:
    """`simulate` a piece at a time, so that a page can show the first trips early. Threads may take turns."""

    def __init__(
        self,
        network: Network,
        requests: Sequence[Request],
        strategy: str,
        settings: Settings | None,
        predictor: Predictor | None,
        prices: Prices | None,
        queue: Queue,
        day: RealDay | None,
        seed: int,
    ) -> None:
        info, settings, stream = strategy_info(strategy), settings or Settings(), by_departure(requests)
        if queue not in ("booked", "fcfs"):
            raise unknown("queue", queue, ("booked", "fcfs"))
        prices = prices if info.uses_prices else None
        if prices is not None:
            prices.check(network, settings)
        with Checks("A real day") as check:
            check.whole("seed", seed, 0, MAX_SEED)
        queue, day = _queue_for(info, queue), day or RealDay()
        warm_up(info.name, queue, day)
        draws, predictor = Draws(day, int(seed), stream), predictor or KnownTrips(stream)
        world = World(network, settings, info, queue, day, stream, draws, predictor, prices)
        _load_legs(world, stream)
        if isinstance(planner := world.strategies[info.name][0], Ocp):
            planner.search.expect(stream)

        notes = (day.describe(),) * (not day.is_ideal)
        self.trips = len(stream)
        self.empty_run = Run(
            strategy=strategy,
            network=network,
            settings=settings,
            trips=(),
            planning_s=0.0,
            queue=queue,
            prices=prices,
            notes=notes,
            day=day,
        )
        self._world, self._coming = world, ended_trips(world, stream, driver_for)
        self._ended: dict[int, TripResult] = {}
        self._planning_s = 0.0
        self._failure: BaseException | None = None
        self._turn = threading.Lock()

    @property
    def done(self) -> int:
        """How many of the trips have ended."""
        return len(self._ended)

    def advance(self, seconds: float) -> None:
        """Go on for about this long, or to the end."""
        with self._turn:
            if self._failure is not None:
                raise self._failure
            started = time.perf_counter()
            try:
                for number, trip in self._coming:
                    self._ended[number] = trip
                    if time.perf_counter() - started >= seconds:
                        break
            except BaseException as error:
                self._failure = error  # The engine cannot go on, and must not seem to have ended.
                raise
            self._planning_s += time.perf_counter() - started

    def so_far(self) -> Run:
        """The run of the trips that have ended."""
        with self._turn:
            borrowed_s = sum(encoder.guides.borrowed_s for encoder in self._world.encoders)
            trips = tuple(self._ended[number] for number in sorted(self._ended))
            return replace(self.empty_run, trips=trips, planning_s=self._planning_s + borrowed_s)

    def finish(self, progress: Progress | None = None) -> Run:
        """The whole run."""
        seconds = 0.0  # The first trip is reported at once.
        while self.done < self.trips:
            self.advance(seconds)
            seconds = _PROGRESS_EVERY_S
            if progress is not None:
                progress(self.done, self.trips)
        return self.so_far()


def is_warm() -> bool:
    """Whether the search is compiled already, so that a first plan comes at once."""
    return is_compiled(fastest_path)


def warm_up(strategy: str, queue: Queue = "booked", day: RealDay | None = None) -> None:
    """Compile the kernels that such a run needs, or load them from the disk cache, on a tiny example."""
    _warm_up(strategy, queue, bool(day and day.is_disturbed), bool(day and day.adoption_percent < 100))


@cache
def _warm_up(strategy: str, queue: Queue, is_disturbed: bool, is_mixed: bool) -> None:
    network, settings, request, future = two_cars()
    info = strategy_info(strategy)
    day = RealDay(
        drive_noise_percent=30 * is_disturbed,
        energy_noise_percent=5 * is_disturbed,
        adoption_percent=100 - 50 * is_mixed,
    )
    stream = [request, request, request, *future] * (
        1 if day.is_ideal else 4
    )  # A crowd, to reach every kernel.
    stream = by_departure(stream)
    world = World(
        network,
        settings,
        info,
        _queue_for(info, queue),
        day,
        stream,
        Draws(day, 1, stream),
        KnownTrips(stream),
    )
    list(ended_trips(world, stream, driver_for))


def _queue_for(info: StrategyInfo, wanted: Queue) -> Queue:
    """Only strategies that book have a choice."""
    return wanted if info.ports == "booked" else "fcfs" if info.ports == "queue" else "booked"


def _load_legs(world: World, stream: Sequence[Request]) -> None:
    """Road searches are loading, not planning. This also finds an unknown place before any work is done."""
    if not stream:
        return
    network = world.network
    places = {name: network.place(name) for trip in stream for name in (trip.origin, trip.destination)}
    longest = max((trip.vehicle for trip in stream), key=world.encoder.reach_km)
    least = guide_consumption(min(1, *(luck.consumption for luck in world.draws.luck)))
    for encoder in (world.encoder, *world.encoders):
        encoder.prepare(longest, least)
    for origin, destination in sorted({(trip.origin, trip.destination) for trip in stream}):
        network.legs_from(places[origin], world.encoder.range_km)
        network.legs_to(places[destination], world.encoder.range_km)
        network.direct_leg(places[origin], places[destination])
