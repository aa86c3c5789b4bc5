"""The single stations whose loss costs most.

Each trip is planned again without each of its stops, which ranks the stations in use. For other drivers or
days than `ocp` on an ideal one, that ranking takes turns with the stations that those drivers use most.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import Any

from perp_core.io.text import plural
from perp_core.model import Station
from perp_core.model.checks import Checks
from perp_core.planning.slotted.forward import forward_pass
from perp_core.planning.slotted.search import Search
from perp_core.results.difference import Difference
from perp_core.results.replay import replay
from perp_core.results.run import Run
from perp_core.results.usage import cars_by_station
from perp_core.simulation.stream import Progress
from perp_core.studies.capacity.conditions import STRATEGY, Conditions
from perp_core.studies.capacity.effects import UNSERVED_MIN, effect_of, worth_h
from perp_core.studies.capacity.offers import without_groups
from perp_core.studies.capacity.work import Work
from perp_core.studies.scenario.scenario import Scenario

MAX_TRIED = 1_000

# The delay to others for each minute of charging that has to move to another station, roughly.
_CROWDING = 0.1


@dataclass(frozen=True)
class Outage:
    """One station closed for the whole run, known to every driver before leaving. It had served `cars`."""

    station: Station
    cars: int
    effect: Difference


@dataclass(frozen=True, eq=False)
class Outages:
    """The outages that were simulated, worst first, out of `in_use` stations that any trip stops at."""

    outages: tuple[Outage, ...]
    in_use: int
    under: Conditions

    def summary(self) -> str:
        """One sentence for people."""
        if not self.outages:
            return "No trip stops to charge, so no outage costs anything."
        worst = self.outages[0]
        return f"The worst single outage found is {worst.station.label}: losing it {worst.effect.phrase()}."

    def method(self) -> str:
        """Which outages were tried."""
        tried = (
            f"the {len(self.outages):,} most relied on of" if len(self.outages) < self.in_use else "all of"
        )
        return (
            f"Simulated one at a time: {tried} the {plural(self.in_use, 'station')} in use, "
            f"closed all day and known to drivers before they leave. {self.under.note()}"
        )

    def to_dict(self) -> dict[str, Any]:
        rows = [
            {"id": outage.station.id, "name": outage.station.label, "cars": outage.cars}
            | outage.effect.before_and_after()
            for outage in self.outages
        ]
        return {"under": self.under.to_dict(), "stations_in_use": self.in_use, "stations": rows}


def worst_outages(
    scenario: Scenario, tried: int = 12, *, strategy: str = STRATEGY, progress: Progress | None = None
) -> Outages:
    """Close each of the `tried` stations that trips rely on most, and run again."""
    with Checks("Outages") as check:
        check.whole("stations to try", tried, 1, MAX_TRIED)
    network, under = scenario.network(), Conditions.of(scenario, strategy)
    work = Work(scenario.settings, tried + 2, progress)
    (run,) = work.map(lambda each: work.drive(scenario, strategy, each), [network])
    cars = cars_by_station(run)

    def close(station_id: str) -> Outage:
        rest = network.with_stations([station for station in network.stations if station.id != station_id])
        effect = effect_of(run, work.drive(scenario, strategy, rest))
        return Outage(network.station(station_id), cars[station_id], effect)

    def rank(run: Run) -> list[str]:
        if under.as_searched:
            return _most_relied_on(run, work.check)
        # Only bookings that hold can be planned again, and other drivers may crowd other stations.
        relied_on = _most_relied_on(work.run(network, scenario.requests()), work.check)
        most_used = [station for station, _ in cars.most_common()]
        in_turn = chain.from_iterable(zip_longest(relied_on, most_used))
        return [station for station in dict.fromkeys(in_turn) if station in cars]

    (ranked,) = work.map(rank, [run])
    outages = work.map(close, ranked[:tried])
    return Outages(tuple(sorted(outages, key=lambda outage: worth_h(outage.effect))), len(cars), under)


def _most_relied_on(run: Run, check: Callable[[], None]) -> list[str]:
    """Stations in use, by what their users would lose if each alone had to plan without them."""
    search, network = Search(run.network, run.settings), run.network
    first_group = search.encoder.first_group
    loss: dict[str, float] = defaultdict(float)
    for _, trip in replay(run, search.ledger):
        if trip.path is None:
            continue
        check()
        query, limit = search.query(trip.request)[0], trip.path.arrive_min + UNSERVED_MIN
        for stop in trip.path.stops:
            at = network.station_index[stop.station]
            closed = without_groups(query, slice(first_group[at], first_group[at + 1]))
            arrive_min = min(forward_pass(closed, search.windows, search.heap, -1, limit), limit)
            loss[stop.station] += arrive_min - trip.path.arrive_min
            loss[stop.station] += _CROWDING * (stop.leave_min - stop.start_min)
    return sorted(loss, key=lambda station: -loss[station])
