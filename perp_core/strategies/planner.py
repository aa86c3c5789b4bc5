"""Plan, book and cancel single trips."""

from collections.abc import Sequence
from dataclasses import replace

from perp_core.charging.ledger import Booking
from perp_core.model import ChargingPath, InputError, Plan, Request, Settings
from perp_core.model.request import refuse_waypoints
from perp_core.network.base import Network
from perp_core.planning.explain import explain
from perp_core.planning.influence.predicted import PredictedPlans
from perp_core.planning.influence.scores import Influence, as_candidates
from perp_core.planning.prices.prices import Prices
from perp_core.planning.slotted.search import Search
from perp_core.strategies.base import Context, Strategy, offer
from perp_core.strategies.registry import strategy_info


class Planner:
    """One reservation table on a network, and the trips planned against it. Use one for each thread.

    `prices` are for the `ocp-price` strategy, and come from `learn_prices`.
    """

    def __init__(
        self, network: Network, settings: Settings | None = None, *, prices: Prices | None = None
    ) -> None:
        self.network = network
        self.settings = settings or Settings()
        self._context = Context(Search(network, self.settings), prices)
        self._ledger = self._context.search.ledger
        self._strategies: dict[str, Strategy] = {}
        if prices is not None:
            prices.check(network, self.settings)

    def plan(
        self, request: Request, strategy: str = "ocp-po", future: Sequence[Request] | None = None
    ) -> Plan:
        """The chosen path and the equally fast ones. Nothing is booked.

        With `future`, the first `lookahead` of those trips by departure are the prediction, and every path
        carries its influence on them.
        """
        refuse_waypoints(future or (), "predicted")
        info = strategy_info(strategy)
        if strategy not in self._strategies:
            self._strategies[strategy] = info.create(self._context)
        chooser = self._strategies[strategy]
        predicted = sorted(future or (), key=lambda trip: trip.depart_min)[: self.settings.lookahead]
        if request.via:
            from perp_core.strategies.waypoints import plan_with_waypoints  # It loads SciPy, which is slow.

            plan = plan_with_waypoints(info, self._context, chooser.search, request)
        elif chosen := chooser.choose(request, predicted):
            plan = offer(chooser, request, chosen)
        else:
            plan = Plan(request, None, reason=explain(chooser.search.encoder, request))
        if future is None or not plan.feasible:
            return plan
        candidates = as_candidates([self._ledger.table.runs(path) for path in plan.paths])
        influence = Influence(PredictedPlans(chooser.search), candidates, len(plan.paths), request.vehicle)
        paths = [
            replace(path, direct_influence=direct, indirect_influence=indirect)
            for path, (direct, indirect) in zip(plan.paths, influence.scores(predicted), strict=True)
        ]
        if request.via and predicted and info.looks_ahead:  # The layers have no place for other trips.
            paths.insert(0, paths.pop(paths.index(min(paths, key=_harm))))
        return replace(plan, chosen=paths[0], paths=tuple(paths))

    def book(self, path: ChargingPath | None) -> Booking:
        """Book every stop of a path, or none of them and raise a BookingError."""
        if path is None:
            raise InputError("This trip has no path to book. Check `plan.feasible` first.")
        return self._ledger.book(path)

    def cancel(self, booking: Booking) -> None:
        """Free a booking's slots."""
        self._ledger.cancel(booking)

    def ports_in_use(self, station_id: str, minute: int) -> int:
        """How many of a station's ports are taken in the slot that holds this minute."""
        return self._ledger.table.ports_in_use(station_id, minute)

    def drop_before(self, minute: int) -> None:
        """Forget the table before this minute, so that a planner can run for ever in the same memory."""
        self._ledger.advance(minute)


def _harm(path: ChargingPath) -> tuple[int, int]:
    """What `ocp-po` keeps least: the driver's own minutes plus direct influence, then indirect influence."""
    return path.arrive_min + (path.direct_influence or 0), path.indirect_influence or 0
