"""Which stations and corridors cause a run's delay from crowding.

A trip's delay is its time beyond what it would take with the stations to itself. The part that it spends
waiting counts against the stations it waits at. The rest (detours, slower chargers, more stops) counts
against the full stations on the path it would have taken, in proportion to how long each would have kept it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from perp_core.charging.ledger import Ledger
from perp_core.charging.site_power import earliest_powered_run
from perp_core.charging.table import ReservationTable
from perp_core.io.text import plural
from perp_core.model import ChargingPath, Place, Station
from perp_core.network.geometry import nearest
from perp_core.network.road_network import points_of
from perp_core.results.figures import EMPTY
from perp_core.results.replay import replay
from perp_core.results.run import Run
from perp_core.simulation.stream import Progress
from perp_core.studies.capacity.conditions import STRATEGY, Conditions
from perp_core.studies.capacity.gaps import Gap, find_gaps
from perp_core.studies.capacity.work import Work
from perp_core.studies.scenario.scenario import Scenario

_CORRIDOR_ENDS = 30


@dataclass(frozen=True)
class Delay:
    """Minutes that trips lose in all: in queues, and going out of their way to avoid them."""

    label: str
    queue_min: float
    detour_min: float

    @property
    def delay_min(self) -> float:
        return self.queue_min + self.detour_min

    def minutes(self) -> dict[str, float]:
        return {part: round(getattr(self, part), 1) for part in ("delay_min", "queue_min", "detour_min")}


@dataclass(frozen=True)
class StationDelay(Delay):
    """What one station costs the `trips` that it delays."""

    station: Station
    trips: int


@dataclass(frozen=True)
class Corridor(Delay):
    """The way between two places, with the stations that delay its trips more than any other's."""

    start: Place
    end: Place
    stations: tuple[StationDelay, ...]

    @classmethod
    def of(cls, start: Place, end: Place, stations: list[StationDelay]) -> "Corridor":
        label = f"Around {start.label}" if start == end else f"{start.label} – {end.label}"
        queue, detour = sum(each.queue_min for each in stations), sum(each.detour_min for each in stations)
        return cls(label, queue, detour, start, end, tuple(stations))


@dataclass(frozen=True, eq=False)
class Bottlenecks:
    """Stations and corridors, worst first. The delays of either add up to the run's delay from crowding."""

    run: Run
    stations: tuple[StationDelay, ...]
    corridors: tuple[Corridor, ...]
    gaps: tuple[Gap, ...]

    @property
    def delay_min(self) -> float:
        return sum(entry.delay_min for entry in self.stations)

    @property
    def delay_a_trip_min(self) -> float:
        return self.delay_min / max(len(self.run.trips) - self.unserved, 1)

    @property
    def detour_min(self) -> float:
        return sum(entry.detour_min for entry in self.stations)

    @property
    def unserved(self) -> int:
        return sum(gap.trips for gap in self.gaps)

    def summary(self) -> str:
        """One or two sentences for people."""
        trips, worst = plural(len(self.run.trips), "trip"), self.stations[:1]
        text = f"Full stations delay none of these {trips}."
        if worst:
            text = (
                f"When all book, full stations cost these {trips} {self.delay_a_trip_min:,.1f} min "
                f"on average, {self.detour_min / self.delay_min:.0%} of that in detours rather than queues; "
                f"the worst, {worst[0].station.label}, causes {worst[0].delay_min / self.delay_min:.0%}."
            )
        if self.gaps:
            text += f" Gaps between chargers leave {plural(self.unserved, 'trip')} unserved."
        return text

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `perp capacity`."""
        return {
            "under": Conditions().to_dict(),
            "delay_min": round(self.delay_min),
            "delay_a_trip_min": self.delay_a_trip_min,
            "unserved": self.unserved,
            "stations": [
                {"id": at.id, "name": at.label, "lat": at.lat, "lon": at.lon, "ports": at.ports}
                | entry.minutes()
                | {"trips": entry.trips}
                for entry in self.stations
                for at in [entry.station]
            ],
            "corridors": [
                {"from": corridor.start.id, "to": corridor.end.id}
                | corridor.minutes()
                | {"stations": [entry.station.id for entry in corridor.stations]}
                for corridor in self.corridors
            ],
            "gaps": [gap.to_dict() for gap in self.gaps],
        }


def find_bottlenecks(scenario: Scenario, progress: Progress | None = None) -> Bottlenecks:
    """Simulate the scenario with and without other cars, and explain the difference.

    Delay can be laid to stations only where every booking holds, so this is always `ocp` on an ideal day.
    """
    work, booked = Work(scenario.settings, 2, progress), Conditions().scenario(scenario)

    def run(strategy: str) -> Run:
        return booked.run(strategy, progress=lambda done, total: work.check())

    booked.network()  # Loaded once, before two threads ask for it.
    return bottlenecks_of(*work.map(run, (STRATEGY, EMPTY)))


def bottlenecks_of(run: Run, empty: Run) -> Bottlenecks:
    """From a run with guaranteed bookings, and the `ocp-empty` run of the same trips."""
    network, ends = run.network, _corridor_ends(run)
    minutes: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(2))
    trips: dict[str, set[int]] = defaultdict(set)
    by_pair: dict[str, dict[tuple[Place, ...], float]] = defaultdict(lambda: defaultdict(float))
    table = (ledger := Ledger(network, run.settings.slot_min)).table
    for (number, trip), ideal in zip(replay(run, ledger), empty.trips, strict=True):
        if trip.path is None or ideal.path is None:
            continue
        pair = sorted(
            (ends[trip.request.origin], ends[trip.request.destination]), key=lambda place: place.label
        )
        for station, queue_min, detour_min in _blame(table, trip.path, ideal.path, run.settings.overhead_min):
            minutes[station] += queue_min, detour_min
            trips[station].add(number)
            by_pair[station][tuple(pair)] += queue_min + detour_min

    delays = (
        StationDelay(at.label, float(queue), float(detour), at, len(trips[at.id]))
        for at, (queue, detour) in zip(map(network.station, minutes), minutes.values(), strict=True)
    )
    stations = sorted(delays, key=lambda entry: -entry.delay_min)
    members: dict[tuple[Place, ...], list[StationDelay]] = defaultdict(list)
    for entry in stations:
        shares = by_pair[entry.station.id]
        members[max(shares, key=shares.__getitem__)].append(entry)
    corridors = [Corridor.of(start, end, entries) for (start, end), entries in members.items()]
    corridors.sort(key=lambda corridor: -corridor.delay_min)
    return Bottlenecks(run, tuple(stations), tuple(corridors), find_gaps(run))


def _blame(
    table: ReservationTable, path: ChargingPath, ideal: ChargingPath, overhead_min: int
) -> Iterator[tuple[str, float, float]]:
    """One trip's delay as (station, queue minutes, detour minutes)."""
    delay = path.total_min - ideal.total_min
    if delay <= 0:
        return
    # Waiting for the next slot to begin is no queue.
    waits = [
        (stop.start_min - stop.arrive_min - overhead_min) // table.slot_min * table.slot_min
        for stop in path.stops
    ]
    queued = min(sum(waits), delay)
    for stop, wait in zip(path.stops, waits, strict=True):
        if wait:
            yield stop.station, queued * wait / sum(waits), 0.0
    if delay > queued:
        blocked = [
            earliest_powered_run(table.slots, group, start, end - start, stop.held_watts) - start
            for stop, (group, start, end) in zip(ideal.stops, table.runs(ideal).tolist(), strict=True)
        ]
        for stop, slots in zip(ideal.stops, blocked, strict=True):
            if slots:
                yield stop.station, 0.0, (delay - queued) * slots / sum(blocked)


def _corridor_ends(run: Run) -> dict[str, Place]:
    """Each origin and destination itself or, where they are many, the nearest of the most used ones."""
    network = run.network
    uses = Counter(name for trip in run.trips for name in (trip.request.origin, trip.request.destination))
    ends = {name: network.place(name) for name, _ in uses.most_common()}
    places = list(ends.values())
    if len(places) <= _CORRIDOR_ENDS or any(place.lat is None for place in places):
        return ends
    main = places[:_CORRIDOR_ENDS]
    return {
        name: main[at] for name, at in zip(ends, nearest(points_of(places), points_of(main)), strict=True)
    }
