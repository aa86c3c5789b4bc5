"""Guides kept for as long as their network lives, so that the next run need not build them again."""

import threading
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from cachetools import LRUCache

from perp_core.model import Settings
from perp_core.model.settings import travel_rules
from perp_core.network.base import Network

T = TypeVar("T")

_KEPT_BYTES = 256_000_000
_MOST_KEPT = 4096
_BUILT_AHEAD = 23

Recipe = tuple[Hashable, Callable[[], Any]]
"""A guide's key, and a function that builds it on any thread."""


@dataclass
class _Entry:
    """A guide and the time it took to build. Each has its own lock, so that several can be built at once."""

    guide: Any = None
    seconds: float = 0.0
    lock: threading.Lock = field(default_factory=threading.Lock)

    def fill(self, build: Callable[[], Any]) -> float:
        """Build the guide unless it is there. Returns the seconds that this call was spared."""
        with self.lock:
            if self.guide is not None:
                return self.seconds
            started = time.perf_counter()
            self.guide, self.seconds = build(), time.perf_counter() - started
            return 0.0


_kept: WeakKeyDictionary[Network, tuple[LRUCache[Hashable, _Entry], threading.Lock]]
_kept = WeakKeyDictionary()


class GuideCache:
    """One encoder's access to its network's guides, of which `room` fit in memory.

    `borrowed_s` is the time that others spent building those it used. A run adds that to its planning
    time, which therefore does not depend on what ran before.
    """

    def __init__(self, network: Network, settings: Settings) -> None:
        stations = len(network.stations)
        self.room = min(_KEPT_BYTES // (stations * (4 * len(settings.lcb) + 28) + 1) + 16, _MOST_KEPT)
        self.borrowed_s = 0.0
        self._rules = travel_rules(settings)
        self._used = LRUCache[Hashable, Any](self.room)
        self._expected: Iterator[Recipe] = iter(())
        self._shared, self._lock = _kept.setdefault(network, (LRUCache(self.room), threading.Lock()))

    def get(self, key: Hashable, build: Callable[[], T]) -> T:
        """The guide for a key: its kind, destination and car. Threads that want it wait while it is built."""
        if (guide := self._used.get(key)) is None:
            entry, is_new = self._entry(key)
            if is_new and (coming := list(islice(self._unbuilt(), _BUILT_AHEAD))):
                self._fill_together([(entry, build), *coming])
            self.borrowed_s += entry.fill(build)
            guide = self._used[key] = entry.guide
        return guide

    def expect(self, recipes: Iterable[Recipe]) -> None:
        """Name the guides to come, in order. `get` then builds several at a time, on two threads."""
        self._expected = iter(recipes)

    def _entry(self, key: Hashable) -> tuple[_Entry, bool]:
        """The network's entry for a key, and whether it is new."""
        with self._lock:
            is_new = (self._rules, key) not in self._shared
            return self._shared.setdefault((self._rules, key), _Entry()), is_new

    def _unbuilt(self) -> Iterator[tuple[_Entry, Callable[[], Any]]]:
        for key, build in self._expected:
            entry, is_new = self._entry(key)
            if is_new:
                yield entry, build

    def _fill_together(self, work: list[tuple[_Entry, Callable[[], Any]]]) -> None:
        """Each guide's own time is borrowed when it is used, so the wait for them must not count as well."""
        started = time.perf_counter()
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda each: each[0].fill(each[1]), work))
        self.borrowed_s -= time.perf_counter() - started
