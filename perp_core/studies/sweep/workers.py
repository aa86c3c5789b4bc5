"""Where a sweep's runs are done: in this process, in local ones, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from perp_core.model import InputError, PerpError
from perp_core.model.checks import Checks
from perp_core.results.figures import Figures
from perp_core.simulation.stream import warm_up
from perp_core.studies.sweep.task import Task

CONNECT_TIMEOUT_S = 10
_RESUME = "Finished runs are kept: run the same command again"
_WATCH_EVERY_S = 5
_MOST_ON_WINDOWS = 61  # Python refuses a larger pool of processes there.

_log = logging.getLogger(__name__)


class Job(NamedTuple):
    """A task, and the digests that its files must have."""

    task: Task
    digests: dict[str, str]


Outcomes = Generator[tuple[Job, Figures | PerpError], None, None]


@dataclass(frozen=True)
class Workers:
    """`count` local processes, by default one a core, unless `scheduler` is a Dask scheduler's address."""

    count: int | None = None
    scheduler: str = ""

    def __post_init__(self) -> None:
        with Checks("Workers") as check:
            if self.count is not None:
                check.whole("workers", self.count, 1, 1024)
                check.require(not self.scheduler, "a cluster has its own. Give --workers or --scheduler.")

    def outcomes(self, jobs: Sequence[Job]) -> Outcomes:
        """Each job with its result, as they finish. Closing the generator stops the work."""
        if self.scheduler and jobs:
            return _on_cluster(jobs, self.scheduler)
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        count = min(self.count or cores, len(jobs))
        if sys.platform == "win32":
            count = min(count, _MOST_ON_WINDOWS)
        return _in_processes(jobs, count) if count > 1 else (_do(job) for job in jobs)


def _do(job: Job) -> tuple[Job, Figures | PerpError]:
    try:
        warm_up(job.task.strategy)
        figures = job.task.measure()
        if job.task.digests() != job.digests:
            raise InputError("An input file changed during the sweep, or a worker has another copy of it.")
    except PerpError as error:
        return job, error
    return job, figures


def _in_processes(jobs: Sequence[Job], count: int) -> Outcomes:
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, context, initializer=_follow_parent, initargs=(lifeline,))
    try:
        for future in as_completed([pool.submit(_do, job) for job in jobs]):
            yield future.result()
        pool.shutdown()
    except BrokenProcessPool:
        raise PerpError(
            f"A worker was killed, perhaps for memory. {_RESUME}, with fewer --workers."
        ) from None
    finally:
        held.close()
        pool.shutdown(cancel_futures=True)
        lifeline.close()


def _follow_parent(lifeline: Any) -> None:
    """End this worker as soon as the sweep lets go of the pipe, even if that is because it was killed."""

    def watch() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _on_cluster(jobs: Sequence[Job], address: str) -> Outcomes:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it: pip install 'dask[distributed]'.") from None

    try:
        client = distributed.Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at '{address}'. Start one with `dask scheduler` and give its address."
        ) from None
    over = threading.Event()
    with client:
        threading.Thread(target=_watch_workers, args=(client, address, over), daemon=True).start()
        try:
            futures = [client.submit(_do, job, pure=False, priority=-rank) for rank, job in enumerate(jobs)]
            for future in distributed.as_completed(futures, loop=client.loop):
                yield future.result()
        except (distributed.KilledWorker, CancelledError, OSError) as error:
            raise PerpError(f"The cluster failed: {error}. {_RESUME}.") from None
        finally:
            over.set()


def _watch_workers(client: Any, address: str, over: threading.Event) -> None:
    """Say so whenever the cluster is left with no workers. Some may yet join, so the sweep waits on."""
    had_workers = True
    # A cluster that fails is reported by the sweep itself.
    with suppress(Exception):
        while not over.is_set():
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                _log.warning(
                    "The scheduler has no workers, so the sweep is waiting. Start one with `dask worker %s`, "
                    "or stop with Ctrl-C.",
                    address,
                )
            had_workers = has_workers
            over.wait(_WATCH_EVERY_S)
