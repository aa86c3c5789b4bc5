"""A proven lower bound on the total time of any booking, at full size."""

import logging
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

from perp_core.model import InputError, RealDay, Request, Settings
from perp_core.model.checks import Checks
from perp_core.network.base import Network
from perp_core.planning.prices.relaxation import Relaxation
from perp_core.results.amounts import amount
from perp_core.results.figures import EMPTY
from perp_core.simulation.stream import Progress, simulate
from perp_core.studies.scenario.scenario import Scenario, require_ideal_day

_FEWEST_ROUNDS, _MOST_ROUNDS = 30, 60
# The work ends once this many rounds together have added less than this share of the proven delay.
_PATIENCE, _WORTH_HAVING = 7, 0.006
_LEAST_TEMPERATURE_MIN = 0.05
_FULL_POWER = (
    "The bound does not allow for power that changes by the hour or is shared at a site. It holds, but is "
    "lower than it could be."
)

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True, kw_only=True)
class Bound:
    """No booking of the `served` trips that keeps to the settings takes less than `bound_min` in all.

    `empty_min` is their total with empty stations. Unless it is `finished`, more time would raise the bound.
    """

    bound_min: int
    served: int
    unserved: int
    empty_min: int
    finished: bool = False
    rounds: int = 0
    solving_s: float = 0.0
    notes: tuple[str, ...] = ()

    def summary(self) -> str:
        """A few sentences for people."""
        if not self.served:
            return "No trip can be served, so there is nothing to bound."
        text = (
            f"No booking of these {self.served:,} trips takes less than "
            f"{self.bound_min / self.served:,.1f} min a trip, or {amount(self.bound_min)} in all. "
        )
        if delay := self.bound_min - self.empty_min:
            text += (
                f"That is {delay / self.served:,.1f} min a trip more than with empty stations, "
                "which only more ports can remove."
            )
        else:
            text += "That is their time with empty stations."
        return text + " It was stopped early: the bound holds, and more time may raise it." * (
            not self.finished
        )

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `perp bound`."""
        return asdict(self) | {"notes": list(self.notes)}


class _OutOfTimeError(Exception):
    pass


def lower_bound(
    network: Network,
    requests: Sequence[Request],
    settings: Settings | None = None,
    *,
    time_limit_s: float | None = None,
    progress: Progress | None = None,
) -> Bound:
    """A total time that no booking of these trips can beat, even with full knowledge of them all.

    It covers the trips that `ocp-empty` serves, and every way to book them that keeps to the timeslots and
    charge levels of `settings`. After `time_limit_s` it returns the best bound proven by then.
    """
    *_, last = rising_bounds(network, requests, settings or Settings(), time_limit_s, progress)
    return last


def rising_bounds(
    network: Network,
    requests: Sequence[Request],
    settings: Settings,
    time_limit_s: float | None = None,
    progress: Progress | None = None,
) -> Iterator[Bound]:
    """The bound after each round, for a caller that may stop at any moment. Every one of them holds."""
    if time_limit_s is not None:
        with Checks("Bound") as check:
            check.number("time limit (seconds)", time_limit_s, 0, 10**9)
    empty, started = simulate(network, requests, EMPTY, settings).totals(), time.perf_counter()
    by_hour = settings.power_by_hour or any(station.power_by_hour for station in network.stations)
    bound = Bound(
        bound_min=empty.total_min,
        served=empty.served,
        unserved=empty.unserved,
        empty_min=empty.total_min,
        notes=(_FULL_POWER,) if by_hour or any(site.site_power_kw for site in network.stations) else (),
    )
    yield bound

    def tick() -> None:
        if progress is not None:
            progress(bound.rounds, max(_FEWEST_ROUNDS + _PATIENCE, bound.rounds + 1))
        if time.perf_counter() - started >= (math.inf if time_limit_s is None else time_limit_s):
            raise _OutOfTimeError

    with suppress(_OutOfTimeError):
        relaxation, history = Relaxation(network, [requests], settings, tick), []
        while not bound.finished:
            tick()
            relaxation.improve(_LEAST_TEMPERATURE_MIN)
            history.append(relaxation.bound_min - empty.total_min)
            bound = replace(
                bound,
                bound_min=relaxation.bound_min,
                finished=relaxation.is_settled or _has_levelled_off(history),
                rounds=relaxation.rounds,
                solving_s=time.perf_counter() - started,
            )
            _log.info("Round %d: no booking takes less than %d min.", bound.rounds, bound.bound_min)
            yield bound
    yield replace(bound, solving_s=time.perf_counter() - started)


def check_boundable(scenario: Scenario) -> None:
    """Refuse, by name, the settings under which cars do not simply drive what they booked."""
    if scenario.queue != "booked":
        raise InputError(
            "The bound is for booked timeslots, and with --queue fcfs cars keep to none. Leave out --queue."
        )
    require_ideal_day(scenario, "The bound")


def on_ideal_day(scenario: Scenario) -> Scenario:
    """The same trips and rules, where every car books and drives exactly what it booked."""
    return replace(scenario, queue="booked", real_day=RealDay())


def _has_levelled_off(delays: Sequence[int]) -> bool:
    if len(delays) < _FEWEST_ROUNDS:
        return False
    return len(delays) >= _MOST_ROUNDS or delays[-1] - delays[-1 - _PATIENCE] < _WORTH_HAVING * delays[-1]
