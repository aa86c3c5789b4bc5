"""The exact search for one request against a reservation table."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from perp_core.charging.arrays import NEVER
from perp_core.charging.ledger import Ledger
from perp_core.model import ChargingPath, Request, Settings, Vehicle
from perp_core.network.base import Network
from perp_core.planning.arrays import ARRIVED, STEP, Costs, Guide, Query, Steps
from perp_core.planning.encoder import Encoder, Trip, guide_consumption, start_of
from perp_core.planning.guide_cache import Recipe
from perp_core.planning.heap import new_heap
from perp_core.planning.slotted.backward import backward_pass
from perp_core.planning.slotted.forward import new_windows
from perp_core.planning.slotted.guide import fill_guide
from perp_core.planning.slotted.listing import list_paths, new_listed
from perp_core.planning.slotted.paths import OUT_OF_ROOM, TRIED_LENGTHS, Tree, cheapest_path
from perp_core.planning.slotted.repeat import Reached, fastest_again, reached_by
from perp_core.planning.slotted.trace import fastest_path, trace

LATEST = NEVER - 1
"""A limit on the arrival that rules nothing out."""

_ONE_PATH = -1


class Listing(NamedTuple):
    """Paths as one array of steps, whether they are all there is, and the forward pass's own path."""

    steps: Steps
    complete: bool
    fastest: Steps

    def split(self) -> list[Steps]:
        """One array a path."""
        return np.split(self.steps, np.flatnonzero(self.steps["state"] == ARRIVED) + 1)[:-1]


class Search:
    """Finds, lists and chooses among paths. Its scratch arrays make it one thread's own.

    Methods return steps, which are empty where there is no path; `path` puts them in the model's terms.
    """

    def __init__(self, network: Network, settings: Settings, ledger: Ledger | None = None) -> None:
        self.network = network
        self.settings = settings
        self.ledger = ledger or Ledger(network, settings.slot_min)
        self.table = self.ledger.table
        self.encoder = Encoder(network, settings)
        self.states = len(network.stations) * (len(settings.lcb) + settings.trim_last_stop)
        self.heap = new_heap(self.states + 1)
        self.windows = new_windows(self.states, len(network.stations))
        self._asked: tuple[Request, Query, Trip] | None = None  # A request is often asked for again at once.
        self._guide = lru_cache(self.encoder.guides.room)(self._shared_guide)
        self._tree, self._listed = self._new_tree(1 << 14), new_listed(1 << 14, self.states)
        groups = len(self.encoder.chargers.watts)
        self.by_arrival = Costs(np.zeros(groups), 0.0, np.zeros((groups, 0), np.float32), 1.0, False)
        """The cost that prefers an early arrival and then few stops; other costs are made from it."""

    def query(self, request: Request) -> tuple[Query, Trip]:
        """The kernels' view of a request against the table as it is now."""
        self.table.check_not_past(request.depart_min)
        if self._asked and self._asked[0] is request and self._asked[1].slots is self.table.slots:
            return self._asked[1:]
        encoder, at = self.encoder, start_of(request)
        between = request.origin, request.destination, request.vehicle
        guide = self._guide(*between, guide_consumption(at.consumption))
        trip = encoder.trip_between(*between, at.consumption)
        fixed = (
            encoder.timing,
            encoder.chargers,
            trip.graph.outward.legs,
            trip.car,
            trip.ends_from(at.station),
        )
        self._asked = request, Query(*fixed, guide, self.table.slots, at.now_min, at.wh), trip
        return self._asked[1:]

    def path(self, request: Request, steps: Steps) -> ChargingPath:
        """The path that steps describe."""
        trip, slot = self.encoder.trip(request), self.encoder.timing.slot
        *rows, (_, _, end_min, _, _, end_wh, *_) = steps.tolist()
        stops = [
            (state // trip.car.width, leg, group, arrive_min, start * slot, end * slot, arrive_wh, leave_wh)
            for state, group, arrive_min, start, end, arrive_wh, leave_wh, leg, _ in rows
        ]
        return self.encoder.path(trip, start_of(request), stops, end_min, end_wh)

    def fastest(self, request: Request, limit: int = LATEST, known: Reached | None = None) -> Steps:
        """One optimal path, if it arrives by `limit`.

        Here and below, `known` is from a search for the same request, with nothing but bookings since.
        """
        return self._forward(self.query(request)[0], _ONE_PATH, limit, known)

    def reach(self, request: Request, slack: int, limit: int, known: Reached | None) -> tuple[Steps, Reached]:
        """As `fastest`, and what a later search can start from that looks up to `slack` minutes beyond it."""
        query = self.query(request)[0]
        fastest = self._forward(query, slack, min(limit + slack, LATEST), known)
        return fastest, reached_by(query, self.windows, arrival_of(fastest) + slack if len(fastest) else -1)

    def listing(
        self, request: Request, slack: int, costs: Costs, limit: int = LATEST, known: Reached | None = None
    ) -> Listing:
        """Up to `max_paths` of the paths that arrive within `slack` minutes of the best, cheap ones first.

        Knowing that the best arrives by `limit` saves time.
        """
        query, fastest, deadline = self._open_windows(request, slack, costs, limit, known)
        if len(fastest) == 0:
            return Listing(fastest, True, fastest)
        most = int(self.settings.max_paths)
        while True:
            found, complete = list_paths(query, self.windows, costs, self._tree, self._listed, deadline, most)
            if found != OUT_OF_ROOM:
                break
            self._grow()
        return Listing(
            trace(self._listed.steps, self._listed.ends[:found], 0) if found else fastest, complete, fastest
        )

    def cheapest(self, request: Request, slack: int, costs: Costs) -> Steps:
        """The cheapest of all paths that arrive within `slack` minutes of the best, however many they are."""
        query, fastest, deadline = self._open_windows(request, slack, costs, LATEST, None)
        if len(fastest) == 0:
            return fastest
        while cheapest_path(query, self.windows, costs, self._tree, deadline) == OUT_OF_ROOM:
            self._grow()
        return trace(self._tree.steps, self._tree.ends[:1], 0)

    def expect(self, requests: Iterable[Request]) -> None:
        """Let a second core help with the guides of the requests to come. Their legs must be loaded."""
        self.encoder.guides.expect(
            self._guide_recipe(r.origin, r.destination, r.vehicle, 1.0) for r in requests
        )

    def _forward(self, query: Query, slack: int, limit: int, known: Reached | None) -> Steps:
        if known is None or known.ends is not query.ends:
            return fastest_path(query, self.windows, self.heap, slack, limit)
        return fastest_again(query, known.steps, known.deadline, self.windows, self.heap, slack, limit)

    def _open_windows(
        self, request: Request, slack: int, costs: Costs, limit: int, known: Reached | None
    ) -> tuple[Query, Steps, int]:
        query, trip = self.query(request)
        fastest = self._forward(query, int(slack), min(limit + int(slack), LATEST), known)
        if len(fastest) == 0:
            return query, fastest, NEVER
        deadline = arrival_of(fastest) + int(slack)
        backward_pass(query, trip.graph.inward, self.windows, self.heap, costs, deadline)
        return query, fastest, deadline

    def _shared_guide(self, origin: str, destination: str, vehicle: Vehicle, consumption: float) -> Guide:
        return self.encoder.guides.get(*self._guide_recipe(origin, destination, vehicle, consumption))

    def _guide_recipe(self, origin: str, destination: str, vehicle: Vehicle, consumption: float) -> Recipe:
        encoder = self.encoder

        def build() -> Guide:
            graph, car, ends, *_ = encoder.trip_between(origin, destination, vehicle, consumption)
            stations = len(self.network.stations)
            guide, heap = Guide(np.empty(self.states, np.int32), np.empty(stations)), new_heap(stations)
            fill_guide(
                encoder.timing, encoder.chargers, graph.inward, car, ends, guide, heap, consumption != 1
            )
            return guide

        return (Guide, destination, vehicle, consumption), build

    def _grow(self) -> None:
        nodes = 4 * len(self._tree.steps)
        self._tree, self._listed = self._new_tree(nodes), new_listed(nodes, self.states)

    def _new_tree(self, nodes: int) -> Tree:
        return Tree(
            steps=np.empty(nodes, STEP),
            cost=np.empty(nodes),
            heap=new_heap(nodes),
            ends=np.empty(nodes, np.int32),
            least=np.empty(nodes),
            offset=np.empty(self.states, np.int32),
            tried=np.empty(
                (len(self.encoder.chargers.watts), len(self.settings.lcb) + 1, TRIED_LENGTHS), np.int32
            ),
        )


def arrival_of(steps: Steps) -> int:
    """The minute at which a path arrives."""
    return steps["arrive_min"].item(-1)
