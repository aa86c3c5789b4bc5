"""The advisor's search: simulate, estimate what a port is worth at every site, add a batch, and again."""

from collections.abc import Sequence
from itertools import cycle, islice, product
from typing import NamedTuple

import numpy as np

from perp_core.analysis.capacity.effect import Effect, trip_minutes
from perp_core.analysis.capacity.kernels import Offers, port_values
from perp_core.analysis.capacity.offers import offers_in
from perp_core.analysis.capacity.rivals import longest_queues
from perp_core.analysis.capacity.sites import Sites
from perp_core.analysis.capacity.work import Work
from perp_core.model import Request
from perp_core.network.base import Network
from perp_core.planning.kernels.arrays import Floats
from perp_core.simulation.run import Run

CONTESTANTS = 3
"""The batches of a contest."""

# Ports at one site share their queue and their building work, which the estimate does not see.
_ALREADY_CHOSEN = 1.15


class Effort(NamedTuple):
    """How hard the advisor looks.

    Each of `rounds` simulates `width` forecast days and probes `sample` trips of each, at the stations and
    up to `sites` new sites. With `contest`, other batches are simulated beside the estimate's. Afterwards
    `points` of the curve, and perhaps the `rivals`, are simulated on `seeds` days.
    """

    rounds: int
    width: int
    sample: int
    sites: int
    contest: bool
    points: int
    seeds: int
    rivals: bool


def search_plan(
    work: Work, sites: Sites, days: Sequence[Sequence[Request]], ports: int, effort: Effort
) -> list[int]:
    """Up to `ports` sites in the order they were chosen: fewer where no further port would help anyone."""
    plan: list[int] = []
    upcoming, rounds = cycle(days), min(effort.rounds, ports)
    for number in range(1, rounds + 1):
        these = list(islice(upcoming, min(effort.width, len(days))))
        plan += _next_batch(work, sites, these, plan, ports * number // rounds - len(plan), effort)
    return plan


def _next_batch(
    work: Work, sites: Sites, days: Sequence[Sequence[Request]], plan: list[int], size: int, effort: Effort
) -> list[int]:
    """The estimate's batch or, where simulation says so, another.

    The estimate cannot see that a new queue may use up what a port gains, nor what a shorter queue is worth
    to those behind. So it has to beat its own runner-up and the longest queues.
    """
    network = sites.built(plan)

    def probe(day: Sequence[Request]) -> tuple[Run, Offers]:
        run = work.run(network, day)
        return run, offers_in(run, sites, effort.sample, work.check)

    runs, offers = zip(*work.map(probe, days), strict=True)
    favour = np.ones(len(sites))
    batches = [_estimated_batch(offers, favour, plan, size)]
    if not effort.contest or not batches[0]:
        return batches[0]
    favour[batches[0]] = 0
    numbers = sites.everywhere.station_index
    batches.append(_estimated_batch(offers, favour, plan, size))
    batches.append([numbers[network.stations[at].id] for at in longest_queues(runs, size)])

    def worth(job: tuple[Network, int]) -> float:
        after = work.run(job[0], days[job[1]])
        return Effect.between(trip_minutes(runs[job[1]]), trip_minutes(after)).worth_h

    jobs = product((sites.built(plan + batch) for batch in batches), range(len(days)))
    totals = np.reshape(work.map(worth, jobs), (len(batches), -1)).sum(axis=1)
    return batches[int(totals.argmax())]


def _estimated_batch(days: Sequence[Offers], favour: Floats, plan: list[int], size: int) -> list[int]:
    """Port by port, the site whose estimate times its `favour` is highest."""
    batch: list[int] = []
    relieved = [np.zeros(offers.trip.max(initial=0) + 1) for offers in days]
    while len(batch) < size:
        values = np.array([port_values(*day, len(favour)) for day in zip(days, relieved, strict=True)])
        worth = values.sum(axis=0) * favour
        worth[list({*plan, *batch})] *= _ALREADY_CHOSEN
        site = int(worth.argmax())
        if worth[site] <= 0:
            break
        batch.append(site)
        for offers, relieved_min, value in zip(days, relieved, values[:, site], strict=True):
            _relieve(offers, relieved_min, site, value)
    return batch


def _relieve(offers: Offers, relieved_min: Floats, site: int, value: float) -> None:
    """A port shortens the queues of all who could use it, so they share what it saves."""
    rows = offers.site == site
    gain = np.maximum(offers.gain_min[rows] - relieved_min[offers.trip[rows]], 0)
    if value > 0:
        relieved_min[offers.trip[rows]] += value * gain / (gain @ offers.copies[rows])
