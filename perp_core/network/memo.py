"""A bounded memory of results that threads can share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class Memo(Generic[K, V]):
    """Keeps the `size` results used last. A pickled one comes back empty, so its owner travels light."""

    def __init__(self, size: int) -> None:
        self._size = max(size, 1)
        self._values: OrderedDict[K, V] = OrderedDict()
        self._lock = threading.RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Memo, (self._size,)

    def get(self, key: K, compute: Callable[[], V]) -> V:
        """The result for `key`. Other threads wait while it is computed, so all get the same object."""
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
                return self._values[key]
            value = self._values[key] = compute()
            if len(self._values) > self._size:
                self._values.popitem(last=False)
            return value

    def known(self) -> list[K]:
        """The keys that are remembered now."""
        with self._lock:
            return list(self._values)
