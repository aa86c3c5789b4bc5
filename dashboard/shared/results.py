"""The results that all visitors share. Each is made once, however many ask for it at the same time."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import cachetools

from perp_core.simulation.stream import Progress

T = TypeVar("T")

MAX_RESULTS = 128
MAX_TRIPS = 300_000

_LOOK_EVERY_S = 0.05


@dataclass
class _Making:
    """A result that some thread is making, and how far it has come."""

    ended: threading.Event = field(default_factory=threading.Event)
    reached: tuple[int, int] = (0, 1)


class Results:
    """The most recently used results, bounded by their number and by the trips that they hold."""

    def __init__(self) -> None:
        self._items = cachetools.LRUCache[Hashable, tuple[Any, int]](
            MAX_TRIPS, getsizeof=lambda item: item[1]
        )
        self._making: dict[Hashable, _Making] = {}
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._items

    def get(
        self, key: Hashable, make: Callable[[Progress], T], trips: Callable[[T], int], progress: Progress
    ) -> T:
        """The result under a key. If another thread gives up making it, this one takes over."""
        mine = _Making()
        while True:
            with self._lock:
                if key in self._items:
                    found: T = self._items[key][0]
                    return found
                if (making := self._making.setdefault(key, mine)) is mine:
                    break
            while not making.ended.wait(_LOOK_EVERY_S):
                progress(*making.reached)

        def report(done: int, total: int) -> None:
            mine.reached = done, total
            progress(done, total)

        try:
            value = make(report)  # No lock is held, so one visitor's long run holds up nobody else's.
            with self._lock:
                self._items[key] = value, min(max(trips(value), MAX_TRIPS // MAX_RESULTS), MAX_TRIPS)
            return value
        finally:
            with self._lock:
                del self._making[key]
            mine.ended.set()
