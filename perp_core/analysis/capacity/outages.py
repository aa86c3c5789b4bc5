"""The single stations whose loss costs most."""

from collections import Counter
from dataclasses import dataclass
from itertools import chain
from typing import Any

from perp_core.analysis.capacity.effect import Effect, trip_minutes
from perp_core.analysis.capacity.work import Work
from perp_core.analysis.scenario import Scenario
from perp_core.io.text import plural
from perp_core.model import Station
from perp_core.model.checks import Checks
from perp_core.simulation.run import Run
from perp_core.simulation.stream import Progress

MAX_TRIED = 1_000


@dataclass(frozen=True)
class Outage:
    """One station closed for the whole run, known to every driver before leaving. It had served `cars`."""

    station: Station
    cars: int
    effect: Effect


@dataclass(frozen=True, eq=False)
class Outages:
    """The outages that were simulated, worst first, out of `in_use` stations that any trip stops at."""

    outages: tuple[Outage, ...]
    in_use: int

    def summary(self) -> str:
        """One sentence for people."""
        if not self.outages:
            return "No trip stops to charge, so no outage costs anything."
        worst = self.outages[0]
        return f"The worst single outage found is {worst.station.label}: losing it {worst.effect.summary()}."

    def method(self) -> str:
        """Which outages were tried."""
        tried = (
            f"the {len(self.outages):,} most relied on of" if len(self.outages) < self.in_use else "all of"
        )
        return (
            f"Simulated one at a time: {tried} the {plural(self.in_use, 'station')} in use, "
            "closed all day and known to drivers before they leave."
        )

    def to_dict(self) -> dict[str, Any]:
        rows = [
            {"id": outage.station.id, "name": outage.station.label, "cars": outage.cars}
            | outage.effect.to_dict()
            for outage in self.outages
        ]
        return {"stations_in_use": self.in_use, "stations": rows}


def worst_outages(scenario: Scenario, tried: int = 12, *, progress: Progress | None = None) -> Outages:
    """Close each of the `tried` stations that trips rely on most, and run again."""
    with Checks("Outages") as check:
        check.whole("stations to try", tried, 1, MAX_TRIED)
    work, network, requests = (
        Work(scenario.settings, tried + 1, progress),
        scenario.network(),
        scenario.requests(),
    )
    (run,) = work.map(lambda each: work.run(each, requests), [network])
    before = trip_minutes(run)
    cars = Counter(stop.station for trip in run.trips if trip.path for stop in trip.path.stops)

    def close(station_id: str) -> Outage:
        rest = network.with_stations([station for station in network.stations if station.id != station_id])
        effect = Effect.between(before, trip_minutes(work.run(rest, requests)))
        return Outage(network.station(station_id), cars[station_id], effect)

    outages = work.map(close, _most_relied_on(run, cars)[:tried])
    return Outages(tuple(sorted(outages, key=lambda outage: outage.effect.worth_h)), len(cars))


def _most_relied_on(run: Run, cars: Counter[str]) -> list[str]:
    """By turns a busy station, and one that may be the only way: all trips of a journey stop at it."""
    always: dict[tuple[str, str], set[str]] = {}
    trips = Counter[tuple[str, str]]()
    for trip in run.trips:
        if trip.path and trip.path.stops:
            pair, stops = (
                (trip.request.origin, trip.request.destination),
                {s.station for s in trip.path.stops},
            )
            always[pair] = always.get(pair, stops) & stops
            trips[pair] += 1
    sole = Counter[str]()
    for pair, stations in always.items():
        sole.update(dict.fromkeys(sorted(stations), trips[pair]))
    busiest = [station for station, _ in cars.most_common()]
    only_way = [station for station, count in sole.most_common() if count > 1]
    return list(dict.fromkeys(chain(*zip(busiest, only_way, strict=False), busiest)))
