"""The driver with one of today's apps."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from perp_core.charging.arrays import NEVER, Ints
from perp_core.model import ChargingPath, Request, Stop
from perp_core.planning.encoder import ANY_PORT, NO_PORT, Onward, Position, start_of
from perp_core.simulation.drivers.walk_up import Reconsiderer
from perp_core.strategies.base import Replanner, Strategy


class AppUser(Reconsiderer):
    """Sees which ports are free and how long each line is now, and guesses the waits to come from that.

    If all who see the same screen went for the same free port, they would only move the queue. So once many
    groups of ports are full, each driver fears an unseen crowd at every station, and by a different amount.
    That spreads drivers over the stations about in proportion to their ports. The figures are those that
    did best for `live` in `benchmarks/real_day.py`.
    """

    calm_groups = 5
    """With no more groups than this full, a driver trusts the screen."""
    crowd_a_group = 3.0
    """The cars that are feared on average for each further full group, up to a limit."""
    pressures, most_crowd = (1 / 4, 1 / 3), (3.0, 50.0)
    """The limit rises between these pressures. A fear that suits a crush causes detours on a lighter day."""

    _wanted_wh = 0
    _arrive_min = NEVER

    def plan(self) -> ChargingPath | None:
        """What the app promises leaves out the driver's own fears."""
        if (path := super().plan()) is None:
            return None
        stops, earlier, feared = [], 0, self._guesses()[1]
        for stop in path.stops:
            arrive_min = stop.arrive_min - earlier
            earlier += feared.item(self.world.ledger.table.group_of(stop))
            start_min, leave_min = stop.start_min - earlier, stop.leave_min - earlier
            stops.append(replace(stop, arrive_min=arrive_min, start_min=start_min, leave_min=leave_min))
        return replace(path, stops=tuple(stops), arrive_min=path.arrive_min - earlier)

    def join(self, at: Position) -> int:
        self._wanted_wh = self.stops[0].leave_wh if self.stops else 0
        group = super().join(at)
        is_served_at_once = group != NO_PORT and self.stops and self.stops[0].start_min == at.now_min
        return group if is_served_at_once or (gap := self._fill_a_gap(at)) == NO_PORT else gap

    def adopt(self, path: ChargingPath | None) -> ChargingPath | None:
        self._arrive_min = path.arrive_min if path else NEVER
        return super().adopt(path)

    def _fill_a_gap(self, at: Position) -> int:
        """Take less charge, from a port that is free until the next booking, if that ends the trip sooner.

        Returns that group of ports, or NO_PORT.
        """
        stations, customer = self.world.stations, self.customer(at, max(self._wanted_wh, at.wh + 1))
        if not at.wh < (wh := stations.most_now(customer)) < customer.to_wh:
            return NO_PORT
        customer.to_wh = wh
        end_min, group = min(
            (stations.offer(customer, group)[1], group) for group in stations.groups_for(customer)
        )
        rest = self.find(
            self.strategies[0],
            Onward.of(self.request, Position(at.station, end_min, wh, NO_PORT, at.consumption)),
        )
        if rest is None or rest.arrive_min >= self._arrive_min:
            return NO_PORT
        encoder = self.world.encoder
        name, own_group = encoder.network.stations[at.station].id, group - encoder.first_group[at.station]
        here = Stop(name, at.now_min - encoder.timing.overhead, at.now_min, end_min, at.wh, wh, own_group)
        self.stops, self._has_charged = [here, *rest.stops], True
        return group

    def find(
        self, strategy: Strategy, request: Request, predicted: Sequence[Request] = ()
    ) -> ChargingPath | None:
        return cast(Replanner, strategy).plan_among(
            request, self.world.closures, self._waits(start_of(request))
        )

    def _guesses(self) -> tuple[Ints, Ints]:
        """The minutes of waiting that the screen shows at each group of ports, and those feared beside."""
        stations = self.world.stations
        working = stations.ports.working
        ahead = np.maximum(stations.in_line + 1 - stations.free_now(), 0) * (working > 0)
        minutes_a_car = stations.ports.mean_session_min / np.maximum(working, 1)
        if crowd := max(int(np.count_nonzero(ahead)) - self.calm_groups, 0) * self.crowd_a_group:
            crowd = min(crowd, float(np.interp(self.world.pressure, self.pressures, self.most_crowd)))
        fear = np.random.default_rng(self.number).exponential(crowd, len(working))
        return np.rint(ahead * minutes_a_car).astype(np.int32), np.rint(fear * minutes_a_car).astype(np.int32)

    def _waits(self, at: Position) -> Ints:
        stations, waits = self.world.stations, np.add(*self._guesses())
        if at.group == ANY_PORT:  # On the spot it is told when its turn will come.
            customer = self.customer(at, max(self._wanted_wh, at.wh + 1))
            for group in stations.groups_for(customer):
                waits[group] = stations.offer(customer, group)[0] - at.now_min
        return waits
