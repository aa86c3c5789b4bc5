"""The advisor's search: simulate, estimate what a port is worth at every site, add a batch, and again."""

from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from perp_core.analysis.capacity.kernels import Offers, port_values
from perp_core.analysis.capacity.offers import offers_in
from perp_core.analysis.capacity.sites import Sites
from perp_core.analysis.capacity.work import Work
from perp_core.model import Request
from perp_core.network.base import Network
from perp_core.planning.kernels.arrays import Floats

# Ports at one site share their queue and their building work, which the estimate does not see.
_ALREADY_CHOSEN = 1.15


def search_plan(
    work: Work,
    sites: Sites,
    days: Sequence[Sequence[Request]],
    *,
    ports: int,
    rounds: int,
    width: int,
    sample: int,
) -> list[int]:
    """Up to `ports` sites in the order they were chosen: fewer where no further port would help anyone.

    Each round simulates the next `width` days with the ports so far, and probes `sample` trips of each.
    """
    plan: list[int] = []
    upcoming = cycle(days)
    for number in range(1, rounds + 1):
        network = sites.built(plan)

        def probe(day: Sequence[Request], network: Network = network) -> Offers:
            return offers_in(work.run(network, day), sites, sample, work.check)

        offers = work.map(probe, islice(upcoming, min(width, len(days))))
        _extend(plan, offers, len(sites), ports * number // rounds)
    return plan


def _extend(plan: list[int], days: Sequence[Offers], sites: int, length: int) -> None:
    relieved = [np.zeros(offers.trip.max(initial=0) + 1) for offers in days]
    while len(plan) < length:
        values = np.array([port_values(*day, sites) for day in zip(days, relieved, strict=True)])
        worth = values.sum(axis=0)
        worth[list(set(plan))] *= _ALREADY_CHOSEN
        site = int(worth.argmax())
        if worth[site] <= 0:
            return
        plan.append(site)
        for offers, relieved_min, value in zip(days, relieved, values[:, site], strict=True):
            _relieve(offers, relieved_min, site, value)


def _relieve(offers: Offers, relieved_min: Floats, site: int, value: float) -> None:
    """A port shortens the queues of all who could use it, so they share what it saves."""
    rows = offers.site == site
    gain = np.maximum(offers.gain_min[rows] - relieved_min[offers.trip[rows]], 0)
    if value > 0:
        relieved_min[offers.trip[rows]] += value * gain / (gain @ offers.copies[rows])
