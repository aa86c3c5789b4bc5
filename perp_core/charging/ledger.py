"""The ledger: who holds which port and when. It keeps the reservation table in step with its bookings."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from perp_core.charging.site_power import copy_least_spare
from perp_core.charging.slots import copy_peaks
from perp_core.charging.table import ReservationTable
from perp_core.model import BookingError, ChargingPath
from perp_core.network.base import Network


class Hold(NamedTuple):
    """One port of a group, and `watts` of a capped site's power, held during `[start_min, end_min)`."""

    owner: Hashable
    group: int
    start_min: int
    end_min: int
    watts: int = 0


@dataclass(eq=False, slots=True)
class Booking:
    """The receipt for one booked path, needed to cancel it."""

    path: ChargingPath
    owner: Hashable
    _holds: list[Hold] = field(repr=False)
    _ledger: "Ledger | None" = field(repr=False)


class Ledger:
    """Bookings with owners. Every change is all or nothing, and happens at `now_min`.

    Searches read `table`. Cars that come when they come need a ledger `by_minute`: it counts in `minutes`,
    and a slot of `table` then shows its fullest minute.
    """

    def __init__(
        self, network: Network, slot_min: int, *, with_busy: bool = True, by_minute: bool = False
    ) -> None:
        self.table = self.minutes = ReservationTable(network, slot_min, with_busy=with_busy)
        if by_minute and slot_min > 1:
            self.minutes = ReservationTable(network, 1, with_busy=with_busy)
        self.by_minute = by_minute
        self.upsets = 0
        """How often a booking was cancelled, or a whole group lost, which outdates older plans."""
        self._holds: dict[int, dict[Hold, int]] = defaultdict(dict)  # With how many there are of each.

    @property
    def now_min(self) -> int:
        return self.table.start_min

    def advance(self, minute: int) -> None:
        """Move the clock on. Nothing before this minute can be planned or booked afterwards."""
        if minute <= self.now_min:
            return
        first_slot = self.table.slots.first_slot
        self.table.drop_before(minute)
        if self.minutes is not self.table:
            self.minutes.drop_before(minute)
        if self.table.slots.first_slot > first_slot:  # Tidy up only as often as the table does.
            for group, held in self._holds.items():
                self._holds[group] = {hold: count for hold, count in held.items() if hold.end_min > minute}

    def book(self, path: ChargingPath, owner: Hashable = None) -> Booking:
        """Book every stop of a path, or none of them and raise a BookingError."""
        holds = self.holds_for(path, owner)
        if not self.exchange([], holds):
            stations = " or ".join(self.table.network.station(stop.station).label for stop in path.stops)
            port = "port with enough power" if any(hold.watts for hold in holds) else "port"
            raise BookingError(
                f"No {port} is free any more at {stations}. Nothing was booked; plan the trip again."
            )
        return Booking(path, owner, holds, self)

    def cancel(self, booking: Booking) -> None:
        """Free a booking's ports."""
        if booking._ledger is not self:
            raise BookingError("This booking is cancelled already, or was made with another planner.")
        self.exchange(booking._holds, [])
        booking._ledger = None
        self.upsets += 1

    def exchange(self, old: list[Hold], new: list[Hold]) -> bool:
        """Give some holds back and take others, if they all fit. Returns whether they did."""
        table = self.minutes
        if new:  # A table that cannot grow this far refuses now, before anything has changed.
            table.grow_to(self.table.grow_to(max([hold.end_min for hold in new])) * self.table.slot_min)
        for _, group, start_min, end_min, watts in old:
            table.add(group, start_min, end_min, -1, watts)
        fits = [table.add(group, start, end, 1, watts) for _, group, start, end, watts in new]
        if not all(fits):
            for holds, change in ((new, -1), (old, 1)):
                for _, group, start_min, end_min, watts in holds:
                    table.add(group, start_min, end_min, change, watts)
            return False
        for hold in old:
            if (count := self._holds[hold.group].pop(hold, 0)) > 1:  # It is gone already if it is past.
                self._holds[hold.group][hold] = count - 1
        for hold in new:
            self._holds[hold.group][hold] = self._holds[hold.group].get(hold, 0) + 1
        if table is not self.table:
            for _, group, start, end, watts in old + new:
                copy_peaks(table.slots, self.table.slots, self.table.slot_min, group, start, end)
                if watts:
                    copy_least_spare(table.slots, self.table.slots, self.table.slot_min, group, start, end)
        return True

    def remove_port(self, group: int) -> None:
        """Note that a port is dead. Holds that no longer fit stay, for the caller to move."""
        for table in {self.table, self.minutes}:
            table.remove_port(group)
        self.upsets += not self.table.slots.ports[group]

    def holds_for(self, path: ChargingPath, owner: Hashable) -> list[Hold]:
        """What a path needs held."""
        return [
            Hold(owner, group, stop.start_min, stop.leave_min, self.table.watts_of(stop, group))
            for stop in path.stops
            if stop.leave_min != stop.start_min
            for group in [self.table.group_of(stop)]
        ]

    def holds(self, group: int) -> list[Hold]:
        """The holds on a group of ports that are not over yet, in the order they were made."""
        now = self.now_min
        return [
            hold for hold, count in self._holds[group].items() if hold.end_min > now for _ in range(count)
        ]
