"""Narrowing a station file by power, connector and network, and merging the entries of one site."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from perp_core.io.stations.ports import TESLA, dc_connectors, join_groups
from perp_core.io.stations.result import StationFile
from perp_core.io.text import key, plural, shown
from perp_core.model import CONNECTORS, InputError, Period, PortGroup, Station, Vehicle
from perp_core.model.checks import Checks
from perp_core.model.errors import unknown
from perp_core.model.station import MAX_POWER_KW, OTHER_PLUG

_EARTH_RADIUS_M = 6_371_000
_MAX_MERGE_M = 5_000


def select_stations(
    file: StationFile,
    *,
    min_kw: float = 0,
    connectors: Iterable[str] = (),
    operators: Iterable[str] = (),
    merge_within_m: float = 0,
    skip_restricted: bool = False,
    skip_unknown_hours: bool = False,
) -> StationFile:
    """The ports of at least `min_kw`, with one of `connectors`, on one of the networks `operators`.

    An operator matches any network whose name contains it. With `merge_within_m`, each station takes in the
    later ones that near to it that have its hours and access. The last two options leave out stations with
    restricted access, and with opening hours that could not be read. Whatever is dropped or merged is added
    to `skipped`.
    """
    with Checks("Station filter") as check:
        check.number("minimum kW", min_kw, 0, MAX_POWER_KW)
        check.number("merge distance (metres)", merge_within_m, 0, _MAX_MERGE_M)
    if networks := _networks(file.stations, operators):
        file = _without(file, "another network", [s for s in file.stations if s.operator in networks])
    if skip_restricted:
        file = _without(file, "restricted access", [s for s in file.stations if s.id not in file.restricted])
    if skip_unknown_hours:
        file = _without(file, "unknown hours", [s for s in file.stations if s.id not in file.unknown_hours])
    if min_kw:
        file = _with_ports(file, f"below {min_kw:g} kW", lambda group: group.power_kw >= min_kw)
    if wanted := _connectors(connectors):
        car = Vehicle(connectors=wanted)
        file = _with_ports(
            file,
            f"no {' or '.join(sorted(wanted))} connector",
            lambda group: replace(group, makes=frozenset()).power_for(car) >= max(min_kw, 1),
        )
    if merge_within_m and file.stations:
        file = _without(file, "merged into a neighbour", _merged(file, merge_within_m))
    return file


def _networks(stations: Sequence[Station], operators: Iterable[str]) -> set[str]:
    names = sorted({station.operator for station in stations} - {""})
    chosen: set[str] = set()
    for operator in operators:
        matching = [name for name in names if key(operator) in key(name)]
        if not matching:
            raise unknown("charging network", operator, names or ["none: the file names no networks"])
        chosen.update(matching)
    return chosen


def _connectors(names: Iterable[str]) -> frozenset[str]:
    wanted: set[str] = set()
    for name in names:
        if not dc_connectors(name) - {OTHER_PLUG}:
            raise unknown("connector", name, CONNECTORS)
        wanted.update("NACS" if connector == TESLA else connector for connector in dc_connectors(name))
    return frozenset(wanted)


def _without(file: StationFile, reason: str, kept: Sequence[Station]) -> StationFile:
    skipped = Counter(file.skipped) + Counter({reason: len(file.stations) - len(kept)})
    return replace(file, stations=tuple(kept), skipped=dict(skipped))


def _with_ports(file: StationFile, reason: str, keep: Callable[[PortGroup], bool]) -> StationFile:
    kept, dropped = [], 0
    for station in file.stations:
        if groups := tuple(filter(keep, station.groups)):
            dropped += station.ports - sum(group.ports for group in groups)
            kept.append(station if groups == station.groups else _reduced(station, keep))
    if dropped:
        file = replace(
            file, notes=(*file.notes, f"Left out {plural(dropped, 'port')} of kept stations: {reason}.")
        )
    return _without(file, reason, kept)


def _reduced(station: Station, keep: Callable[[PortGroup], bool]) -> Station:
    """A station with some of its groups. Bookings and outages follow their group to its new place."""
    kept = [index for index, group in enumerate(station.groups) if keep(group)]

    def moved(periods: Sequence[Period]) -> tuple[Period, ...]:
        return tuple(
            replace(period, group=kept.index(period.group) if period.ports else 0)
            for period in periods
            if period.ports is None or period.group in kept
        )

    groups = tuple(station.groups[index] for index in kept)
    return replace(station, groups=groups, busy=moved(station.busy), outages=moved(station.outages))


def _merged(file: StationFile, within_m: float) -> list[Station]:
    """Distances count from the first entry of a site, so a row of chargers never chains into one."""
    from scipy.spatial import KDTree

    stations = file.stations
    terms = [(s.open_hours, s.id in file.restricted, s.id in file.unknown_hours) for s in stations]
    for station in stations:
        if station.lat is None or station.busy or station.outages:
            raise InputError(
                f"Station {shown(station.id)} cannot be merged: it has no coordinates, or has bookings or "
                "outages. Leave out the merge distance."
            )
    lat, lon = np.radians(np.array([(station.lat, station.lon) for station in stations], float)).T
    points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    tree, chord = KDTree(points), 2 * math.sin(within_m / _EARTH_RADIUS_M / 2)
    taken: set[int] = set()
    sites = []
    for index, station in enumerate(stations):
        if index in taken:
            continue
        near = tree.query_ball_point(points[index], chord)
        members = {other for other in near if terms[other] == terms[index]} - taken
        taken |= members
        groups = join_groups(group for member in members for group in stations[member].groups)
        site_kw = _pooled_kw([stations[member] for member in sorted(members)])
        sites.append(replace(station, groups=groups, site_power_kw=site_kw) if len(members) > 1 else station)
    return sites


def _pooled_kw(members: Sequence[Station]) -> float | None:
    """A merged site may draw what its members could, each within its own cap. With no cap among them, any.

    All its ports share that sum, which is a little kinder than separate chargers are.
    """
    if not any(member.cap_kw for member in members):
        return None
    return sum(member.cap_kw or member.installed_kw for member in members)
