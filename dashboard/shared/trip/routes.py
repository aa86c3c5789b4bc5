"""Alternatives to a chosen path that really differ from it, and how they differ."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from perp_core.model import ChargingPath, Plan, Request, Stay
from perp_core.network.base import Line, Network
from perp_core.network.geometry import distance_km
from perp_core.results.legs import legs_of

MOST_SHOWN = 5

_MOST_NAMED = 2
_SAME_TOWN_KM = 12
_MOST_LATE_MIN, _MOST_LATE_SHARE = 30, 0.15
_SHARED_END = 0.15
_ROAD_POINTS = 200


class Alternatives(NamedTuple):
    """A plan, and the numbers of those of its paths that are shown. The chosen path, number 0, is first."""

    plan: Plan
    shown: tuple[int, ...]

    @classmethod
    def none(cls, plan: Plan) -> "Alternatives":
        """Only the chosen path, if there is one."""
        return cls(plan, (0,) if plan.paths else ())

    def including(self, number: int) -> "Alternatives":
        """With one more path shown. A link may name any that was listed."""
        is_new = number not in self.shown and number < len(self.plan.paths)
        return self._replace(shown=(*self.shown, number)) if is_new else self

    def name(self, number: int) -> str:
        """What the page calls a path, by its place among those shown."""
        return f"Path {self.shown.index(number) + 1}" if number else "Chosen path"

    def later(self, number: int) -> str:
        """'+4 min' against the chosen path."""
        minutes = self.plan.paths[number].arrive_min - self.plan.paths[0].arrive_min
        return f"{minutes:+} min".replace("-", "\N{MINUS SIGN}") if minutes else "same time"


def stations_of(path: ChargingPath) -> tuple[str, ...]:
    """The ids of the stations that a path stops at."""
    return tuple(stop.station for stop in path.stops)


def levels_of(path: ChargingPath) -> tuple[tuple[str, int], ...]:
    """What tells one path from another: where it calls, and the charge that it leaves each call with."""
    return tuple(
        (call.place, call.arrive_wh) if isinstance(call, Stay) else (call.station, call.leave_wh)
        for call in path.itinerary
    )


def distinct_paths(
    network: Network,
    plan: Plan,
    wanted: Sequence[ChargingPath],
    fastest_without: Callable[[set[str]], ChargingPath | None],
) -> list[ChargingPath]:
    """The chosen path and, by their time, the `wanted` ones and those that stop in other towns.

    Each of the latter is the fastest path that stays away from a part of the chosen one. Any room that is
    left goes to listed paths: one with other charge levels, and then some with a neighbouring station.
    """
    chosen, towns = plan.paths[0], _Towns(network)
    picked = list({levels_of(path): path for path in (chosen, *wanted)}.values())
    latest = chosen.arrive_min + max(_MOST_LATE_MIN, _MOST_LATE_SHARE * chosen.total_min)

    def detours() -> Iterator[set[str]]:
        yield towns.along(_middle_of_road(network, plan.request, chosen))
        for name in sorted(set(stations_of(chosen)), key=stations_of(chosen).index)[:MOST_SHOWN]:
            yield towns.around([name])
        yield towns.around([name for path in picked for name in stations_of(path)])

    for avoided in detours():
        if len(picked) < MOST_SHOWN and not avoided.isdisjoint(stations_of(chosen)):
            path = fastest_without(avoided)
            if path and path.arrive_min <= latest and not any(towns.alike(path, old) for old in picked):
                picked.append(path)

    by_time = sorted((path for path in plan.paths if len(path.stops) <= len(chosen.stops)), key=_order)
    known = set(map(levels_of, picked))
    same_stations = (path for path in by_time if stations_of(path) == stations_of(chosen))
    picked += [path for path in same_stations if levels_of(path) not in known][:1]
    for path in by_time:
        if len(picked) < MOST_SHOWN and not any(towns.alike(path, old) for old in picked):
            picked.append(path)
    if len(picked) == 1:
        picked += [path for path in by_time if levels_of(path) not in known][:1]
    return [chosen, *sorted(picked[1:MOST_SHOWN], key=_order)]


def difference(network: Network, request: Request, chosen: ChargingPath, other: ChargingPath) -> str:
    """What a path does that the chosen one does not, as plain text: 'Stops at X instead of Y'."""

    def names(stops: Counter[str]) -> str:
        return listed([network.station(name).label for name in stops])

    ours, theirs = Counter(stations_of(chosen)), Counter(stations_of(other))
    new, gone = theirs - ours, ours - theirs
    if new and gone:
        replaced = names(gone) if len(gone) <= _MOST_NAMED else f"{gone.total()} of the chosen stops"
        parts = [f"stops at {names(new)} instead of {replaced}"]
    else:
        parts = [f"also stops at {names(new)}"] if new else [f"skips {names(gone)}"] if gone else []
    levels = [
        f"{stop.leave_wh / request.vehicle.battery_wh:.0%} at {network.station(stop.station).label}"
        for stop in other.stops
        if stop.station in stations_of(chosen) and (stop.station, stop.leave_wh) not in levels_of(chosen)
    ]
    text = "; ".join([*parts, *([f"charges to {listed(levels)}"] if levels else [])])
    text = text or "calls at the same stations at other times"
    return text[0].upper() + text[1:]


def listed(names: Sequence[str]) -> str:
    """'A, B and C'."""
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def _order(path: ChargingPath) -> tuple[int, int]:
    return path.arrive_min, len(path.stops)


class _Towns:
    """Stations a few minutes apart are one stop to a driver. Those with no coordinates stand alone."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._points = np.array([(station.lon, station.lat) for station in network.stations], float)

    def along(self, points: Line) -> set[str]:
        near = (distance_km(self._points[:, None], points[None]) <= _SAME_TOWN_KM).any(axis=1)
        return {self._network.stations[index].id for index in np.flatnonzero(near)}

    def around(self, station_ids: Sequence[str]) -> set[str]:
        return {*station_ids, *self.along(self._at(station_ids))}

    def alike(self, one: ChargingPath, other: ChargingPath) -> bool:
        """Whether two paths stop in the same towns."""
        ours, theirs = stations_of(one), stations_of(other)
        near = distance_km(self._at(ours)[:, None], self._at(theirs)[None]) <= _SAME_TOWN_KM
        near |= np.array(ours, object)[:, None] == np.array(theirs, object)
        return bool(near.any(axis=0).all() and near.any(axis=1).all())

    def _at(self, station_ids: Sequence[str]) -> Line:
        return self._points[[self._network.station_index[name] for name in station_ids]]


def _middle_of_road(network: Network, request: Request, path: ChargingPath) -> Line:
    """Evenly spaced points of a path's road, without its two ends, which every path must share."""
    road = np.concatenate([network.route(*leg) for leg in legs_of(network, request, path)])
    if len(road) < 2:
        return road
    km = np.concatenate([[0], np.cumsum(distance_km(road[:-1], road[1:]))])
    marks = np.linspace(_SHARED_END, 1 - _SHARED_END, _ROAD_POINTS) * km[-1]
    return np.column_stack([np.interp(marks, km, axis) for axis in road.T])
