"""What a strategy is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from perp_core.charging.arrays import Ints
from perp_core.charging.queues import Queues
from perp_core.model import ChargingPath, Plan, Request
from perp_core.model.settings import STEERING
from perp_core.planning.prices.prices import Prices
from perp_core.planning.slotted.search import Search

CHOOSING = STEERING | {"predictor", "accuracy"}
"""What a strategy ignores if it takes the first fastest path that it finds."""
PREDICTING = CHOOSING - {"tolerance_min"}
"""What a strategy ignores if it chooses among paths without a look at the next drivers."""
WITHOUT_SLOTS = CHOOSING | {"lcb", "slot_min", "trim_last_stop", "queue"}
"""What a strategy ignores if its cars book nothing, and charge any amount at any minute."""


class Strategy(Protocol):
    """Chooses paths against the table of its `search`. It books nothing itself."""

    search: Search

    def choose(self, request: Request, predicted: Sequence[Request]) -> ChargingPath | None:
        """The path for one request, or None where there is none."""

    def alternatives(self, request: Request) -> tuple[list[ChargingPath], bool]:
        """The paths that it chooses among, up to `max_paths`, and whether those are all."""


def offer(strategy: Strategy, request: Request, chosen: ChargingPath) -> Plan:
    """A strategy's chosen path, followed by the others that it chose among."""

    def sequence(path: ChargingPath) -> list[tuple[str, int, int]]:
        return [(stop.station, stop.group, stop.leave_wh) for stop in path.stops]

    listed, complete = strategy.alternatives(request)
    paths = (chosen, *(path for path in listed if sequence(path) != sequence(chosen)))
    return Plan(request, chosen, paths[: strategy.search.settings.max_paths], complete)


class Replanner(Strategy, Protocol):
    """A strategy whose drivers plan again on the way, from what they know of the queues."""

    def plan_among(self, request: Request, queues: Queues, wait: Ints | None = None) -> ChargingPath | None:
        """The path for a request, given the entries of `queues` and a further `wait` at each group."""


@dataclass(frozen=True)
class Context:
    """What a strategy is made from."""

    search: Search
    prices: Prices | None = None


@dataclass(frozen=True)
class StrategyInfo:
    """A registry entry.

    `label` is in words that an audience knows, and `paper_name` is the paper's term for it, if there is one.
    `ports` says how its cars get a port: they hold a `booked` one, `queue` first come, first served, or
    find them `unlimited`, which makes the strategy a floor rather than something a driver could do.
    `sees` is what its drivers know of others: those who see `announcements` or today's `lines` plan again at
    every stop. `ignores` names the scenario's settings that cannot change its runs, which can then be shared.
    """

    name: str
    label: str
    paper_name: str
    description: str
    colour: str
    create: Callable[[Context], Strategy]
    ports: Literal["booked", "queue", "unlimited"] = "booked"
    ignores: frozenset[str] = CHOOSING
    sees: Literal["bookings", "announcements", "lines"] = "bookings"
    uses_prices: bool = False

    def keeps_bookings(self, queue: str) -> bool:
        """Whether ports are held for its drivers, at stations that serve in this way."""
        return self.ports == "booked" and queue == "booked"

    @property
    def full_label(self) -> str:
        """The plain label with the paper's term beside it: 'Shared plans (CSDB-style)'."""
        return f"{self.label} ({self.paper_name})" if self.paper_name else self.label

    @property
    def looks_ahead(self) -> bool:
        return "lookahead" not in self.ignores

    @property
    def uses_tolerance(self) -> bool:
        return "tolerance_min" not in self.ignores
