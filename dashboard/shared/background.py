"""Threads that work ahead while a visitor reads. They stand back while any page is being drawn."""

import logging
import queue
import threading
import time
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from perp_core.model import PerpError

THREADS = 2
DRAWING_S = 2.0
"""How long a browser without a GPU may need both cores after a script has started or ended."""

_log = logging.getLogger(__name__)


class _Job(NamedTuple):
    work: Callable[[], object]
    is_wanted: Callable[[], bool]


class _UnwantedError(Exception):
    """The visitor has left, or has changed the scenario."""


_jobs = queue.LifoQueue[_Job]()
_thread = threading.local()
_rest_until = 0.0


def submit(jobs: list[Callable[[], object]], is_wanted: Callable[[], bool]) -> None:
    """Do these, in their order and before any older ones, for as long as they are wanted."""
    _start_threads()
    for work in reversed(jobs):
        _jobs.put(_Job(work, is_wanted))


def stand_back() -> None:
    """Leave the cores to a page that is being drawn."""
    global _rest_until
    _rest_until = time.monotonic() + DRAWING_S


def hurry() -> None:
    """Go on at once, as a visitor is waiting for work in any case."""
    global _rest_until
    _rest_until = 0.0


def progress() -> Callable[[int, int], None] | None:
    """In a job, the progress callback that pauses and abandons it. Elsewhere, None."""
    if (job := getattr(_thread, "job", None)) is None:
        return None
    return lambda done, total: _wait_for_turn(job)


def _wait_for_turn(job: _Job) -> None:
    while job.is_wanted():
        if time.monotonic() >= _rest_until:
            return
        time.sleep(0.05)
    raise _UnwantedError


@cache
def _start_threads() -> None:
    for _ in range(THREADS):
        threading.Thread(target=_serve, name="perp-ahead", daemon=True).start()


def _serve() -> None:
    while True:
        while time.monotonic() < _rest_until:  # Resting first lets newer jobs overtake.
            time.sleep(0.05)
        _thread.job = job = _jobs.get()
        try:
            _wait_for_turn(job)
            job.work()
        except (_UnwantedError, PerpError):
            pass  # A page that needs the result meets the same error, and shows it.
        except Exception:
            _log.exception("Work that was done ahead failed.")
