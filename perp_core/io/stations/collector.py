"""What every station format shares: keeping, skipping and counting entries."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from perp_core.io import limits
from perp_core.io.coordinates import Point
from perp_core.io.stations.ports import Ports, to_groups
from perp_core.io.stations.result import StationFile
from perp_core.io.text import shown
from perp_core.model import InputError, Station
from perp_core.model.checks import Checks

NOT_PUBLIC = "not public"
NOT_WORKING = "not in service"
NO_DC = "no DC ports"
_NO_POINT = "no coordinates"
_DUPLICATE = "duplicate id"
_UNREADABLE = "unreadable values"
_MAX_NOTED = 5


@dataclass(frozen=True, slots=True)
class Entry:
    """A public, working site as a file gives it. `where` is its place in the file, such as 'row 7'."""

    where: str
    id: str
    name: str
    operator: str
    point: Point | None
    ports: Sequence[Ports]


class Collector:
    """Gathers one file's stations. An entry counts as unreadable if `problems` grew while it was read."""

    def __init__(self, name: str, problems: list[str]) -> None:
        self.name = name
        self.problems = problems
        self.notes: list[str] = []
        self._stations: dict[str, Station] = {}
        self._skipped: Counter[str] = Counter()
        self._tallies: Counter[str] = Counter()
        self._duplicates: list[str] = []
        self._problems_seen = 0

    def skip(self, reason: str) -> None:
        self._skipped[reason] += 1
        self._problems_seen = len(self.problems)

    def tally(self, what: str, count: int = 1) -> None:
        """Count something that was assumed, for one note about all its cases."""
        if count:
            self._tallies[what] += count

    def add(self, entry: Entry) -> None:
        ports = [port for port in entry.ports if port.number]
        if len(self.problems) > self._problems_seen:
            self.skip(_UNREADABLE)
        elif not ports:
            self.skip(NO_DC)
        elif entry.point is None or entry.point == (0, 0):
            self.skip(_NO_POINT)
        elif entry.id in self._stations:
            self._duplicates.append(
                f"{entry.where}: duplicate id {shown(entry.id)}. Give each station its own."
            )
            self.skip(_DUPLICATE)
        else:
            self._keep(entry, entry.point, ports)

    def _keep(self, entry: Entry, point: Point, ports: Sequence[Ports]) -> None:
        try:
            groups = to_groups(ports, entry.operator, point)
            self._stations[entry.id] = Station(entry.id, groups, entry.name, *point, entry.operator)
        except InputError as error:
            self.problems.append(f"{entry.where}: {error}")
            self.skip(_UNREADABLE)
        limits.check_limit(self.name, len(self._stations), limits.MAX_STATIONS, "stations")

    def finish(self, format_name: str, credit: str = "", strict: bool = False) -> StationFile:
        """The result. A user's own table is `strict`: any problem in it is an error.

        A publisher's download cannot be corrected at its source, so there a few bad entries are skipped.
        """
        problems = self.problems + self._duplicates
        if strict or self._skipped[_UNREADABLE] > len(self._stations):
            with Checks(self.name) as check:
                check.problems += problems
        notes = self.notes + [f"{what}: {count:,}." for what, count in self._tallies.items()]
        notes += [f"Skipped {problem}" for problem in problems[:_MAX_NOTED]]
        if len(problems) > _MAX_NOTED:
            notes.append(f"There are {len(problems) - _MAX_NOTED:,} more such problems.")
        skipped = dict(sorted(self._skipped.items(), key=lambda item: (-item[1], item[0])))
        return StationFile(tuple(self._stations.values()), format_name, skipped, tuple(notes), credit)
