"""A trip's minutes as the clocks along its way show them.

A run has one clock and no date. A single trip is shown with that clock in the time zone of its origin, and
with every zone as it stands in January. The season matters only between a place that has daylight saving
time and one that has none.
"""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tzfpy import get_tz

from perp_core.model import Place, Station
from perp_core.model.clock import clock

_ASSUMED_DAY = datetime(2026, 1, 15, 12)


class Zone(NamedTuple):
    """A time zone's short name, such as 'EST' or 'UTC-03', and how far it is ahead of UTC."""

    name: str
    offset_min: int


def zone_at(node: Place | Station) -> Zone | None:
    """The time zone of a place or a station, or None where it has no coordinates."""
    if node.lat is None or node.lon is None:
        return None
    try:
        noon = _ASSUMED_DAY.replace(tzinfo=ZoneInfo(get_tz(node.lon, node.lat)))
    except (ZoneInfoNotFoundError, ValueError):  # The map of zones may be newer than the machine's rules.
        return None
    name, offset = noon.tzname() or "", noon.utcoffset()
    offset_min = int(offset.total_seconds()) // 60 if offset else 0
    return Zone(name if name.isalpha() else f"UTC{name}", offset_min)


class LocalTime:
    """The clocks of a trip that starts at `origin`."""

    def __init__(self, origin: Place) -> None:
        self._origin, self._home = origin, zone_at(origin)

    def shift_min(self, node: Place | Station) -> int:
        """How far the clocks at a node are ahead of those at the origin."""
        zone = zone_at(node) if self._home else None
        return zone.offset_min - self._home.offset_min if zone and self._home else 0

    def zone_name(self, node: Place | Station) -> str:
        """The name of a node's zone where its clocks differ from the origin's, and otherwise nothing."""
        zone = zone_at(node) if self.shift_min(node) else None
        return zone.name if zone else ""

    def clock(self, minute: int, node: Place | Station) -> str:
        """'14:05', or '15:05 EST' where the clocks differ from the origin's."""
        return f"{clock(minute + self.shift_min(node))} {self.zone_name(node)}".rstrip()

    def note(self, nodes: Iterable[Place | Station]) -> str:
        """What a reader must know about the times at these nodes. It is empty within one zone."""
        if self._home is None or not any(map(self.shift_min, nodes)):
            return ""
        return (
            f"Times are local, as in January. Unmarked ones are {self._origin.label}'s ({self._home.name})."
        )
