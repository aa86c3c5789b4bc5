"""Learn slot prices from forecast days."""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from perp_core.model import InputError, Request, Settings
from perp_core.model.errors import unknown
from perp_core.model.request import refuse_waypoints
from perp_core.network.base import Network
from perp_core.planning.prices.marginal import marginal_prices
from perp_core.planning.prices.prices import PriceKind, Prices, fingerprint
from perp_core.results.replay import whole_table
from perp_core.results.run import Run
from perp_core.simulation.stream import Progress, simulate, warm_up

FORECAST_DAYS = 4
_TOO_SHORT_MIN = 20


def learn_prices(
    network: Network,
    forecast: Sequence[Sequence[Request]],
    settings: Settings | None = None,
    *,
    progress: Progress | None = None,
    kind: PriceKind | None = None,
) -> Prices:
    """Prices for `ocp-price` from forecast days, each a list of trips. Never pass the trips to be planned.

    `kind` is "marginal" or "queue". By default it is the one that does better at the settings' tolerance.
    Marginal prices serve any timeslot, charge levels and tolerance; queue prices only their own timeslot.
    """
    if not forecast:
        raise InputError("Prices are learnt from a forecast. Give at least one day of trips.")
    refuse_waypoints((trip for day in forecast for trip in day), "part of a forecast")
    settings = settings or Settings()
    if (kind := kind or best_kind(settings)) not in get_args(PriceKind):
        raise unknown("kind of prices", str(kind), get_args(PriceKind))
    warm_up("ocp-price")
    started = time.perf_counter()
    if kind == "marginal":
        prices = marginal_prices(network, forecast, settings, progress or (lambda done, total: None))
    else:
        prices = _queue_prices(network, forecast, settings, progress)
    return replace(prices, learning_s=time.perf_counter() - started, learnt_for=fingerprint(network))


def best_kind(settings: Settings) -> PriceKind:
    """Queue prices choose better among equally fast paths. Only marginal ones tell what a detour is worth."""
    return "marginal" if settings.tolerance_min else "queue"


def _queue_prices(
    network: Network, forecast: Sequence[Sequence[Request]], settings: Settings, progress: Progress | None
) -> Prices:
    """Each day is planned under the prices learnt so far, and the prices are the mean over the days.

    Fewer than four days are gone through again, so that the prices answer to their own effect.
    """
    rounds, prices = max(len(forecast), FORECAST_DAYS), None
    total = np.zeros((sum(len(station.groups) for station in network.stations), 0), np.float32)
    for number in range(rounds):
        report = progress and partial(_report, progress, number, rounds)
        day = forecast[number % len(forecast)]
        delay = _delay_caused(simulate(network, day, "ocp-price", settings, prices=prices, progress=report))
        total = np.pad(total, ((0, 0), (0, max(delay.shape[1] - total.shape[1], 0))))
        total[:, : delay.shape[1]] += delay
        prices = Prices(np.divide(total, number + 1, dtype=np.float32), settings.slot_min)
    assert prices is not None
    return prices


def _report(progress: Progress, number: int, rounds: int, done: int, total: int) -> None:
    progress(number * total + done, rounds * total)


def _delay_caused(run: Run) -> NDArray[np.float32]:
    """Groups by slots: the marginal delay of a queue, for one more port held in one slot.

    It pushes back every car until the group next has a free port. That is the rest of the busy period,
    times the share of a whole stop that one slot is. A lull too short for a stop does not end the period.
    """
    from scipy.ndimage import grey_closing

    slot, table = run.settings.slot_min, whole_table(run)
    paths = [trip.path for trip in run.trips if trip.path is not None and trip.path.stops]
    slots = max((path.stops[-1].leave_min // slot for path in paths), default=0)
    delay = np.zeros((len(table.slots.ports), slots), np.float32)
    full = table.slots.used[:, :slots] >= table.slots.ports[:, None]
    if len(groups := np.flatnonzero(full.any(axis=1))):
        busy = (
            grey_closing(full[groups], size=(1, -(-_TOO_SHORT_MIN // slot)), mode="constant") | full[groups]
        )
        now = np.arange(slots)
        next_free = np.minimum.accumulate(np.where(busy, slots, now)[:, ::-1], axis=1)[:, ::-1]
        stop_min = sum(path.charge_min for path in paths) / sum(len(path.stops) for path in paths)
        delay[groups] = (next_free - now) * slot * (slot / stop_min)
    return delay
