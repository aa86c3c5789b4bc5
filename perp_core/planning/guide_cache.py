"""Guides kept for as long as their network lives, so that the next run need not build them again."""

import threading
import time
from collections.abc import Callable, Hashable, Mapping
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


@dataclass
class _Entry:
    """A guide and the time it took to build. Each has its own lock, so that several can be built at once."""

    guide: Any = None
    seconds: float = 0.0
    lock: threading.Lock = field(default_factory=threading.Lock)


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
        self._shared, self._lock = _kept.setdefault(network, (LRUCache(self.room), threading.Lock()))

    def get(self, key: Hashable, build: Callable[[], T]) -> T:
        """The guide for a key: its kind, destination and car. Threads that want it wait while it is built."""
        if (guide := self._used.get(key)) is None:
            guide, seconds = self._shared_guide(key, build)
            self.borrowed_s += seconds
            self._used[key] = guide
        return guide

    def build_ahead(self, builders: Mapping[Hashable, Callable[[], Any]]) -> None:
        """Build the first of these guides that there is room for, on two threads. Users then borrow them."""
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(self._shared_guide, islice(builders, self.room), builders.values()))

    def _shared_guide(self, key: Hashable, build: Callable[[], T]) -> tuple[T, float]:
        """The network's guide, and the seconds that it took to build if this call was spared them."""
        with self._lock:
            entry = self._shared.setdefault((self._rules, key), _Entry())
        with entry.lock:
            if entry.guide is not None:
                return entry.guide, entry.seconds
            started, guide = time.perf_counter(), build()
            entry.guide, entry.seconds = guide, time.perf_counter() - started
            return guide, 0.0
