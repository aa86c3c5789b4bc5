"""The journal of a sweep's finished runs, from which it resumes.

It is JSON Lines: a header, then a line a run, each on disk before the run counts as finished. A line cut
short by a kill is skipped. A run's line has `run` (the strategy and the values that are not the default),
`inputs` (PERP's version and each file's SHA-256) and `figures`.
"""

import json
import logging
import os
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgspec

from perp_core import __version__
from perp_core.files import write_atomic
from perp_core.model import InputError
from perp_core.results.figures import Figures
from perp_core.strategies.registry import STRATEGIES
from perp_core.studies.sweep.task import Task, sweep_figures

FORMAT = "perp-sweep-runs"
VERSION = 1
RELEASE = __version__

_log = logging.getLogger(__name__)


class _Entry(msgspec.Struct):
    """A line. Its figures are typed only when they are used, as another version's may have other fields."""

    run: dict[str, Any]
    inputs: dict[str, str]
    figures: dict[str, Any]


class Store:
    """A run is found again only with the same values, the same file contents and the same version of PERP."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._runs: dict[str, list[_Entry]] = defaultdict(list)
        if not self.path.exists():
            write_atomic(self.path, json.dumps({"format": FORMAT, "version": VERSION}) + "\n")
        for line in filter(None, self._read()):
            try:
                entry = msgspec.json.decode(line, type=_Entry)
                self._runs[_key(entry.run)].append(entry)
            except (ValueError, RecursionError) as error:
                _log.info("Skipped a damaged line of %s: %s", self.path, error)

    def find(self, task: Task) -> Figures | None:
        """The task's figures, if it is finished."""
        inputs = _inputs(task.digests())
        for entry in self._runs[_key(task.describe())]:
            if entry.inputs == inputs:
                with suppress(msgspec.ValidationError):
                    return msgspec.convert(entry.figures, Figures, strict=False)
        return None

    def changed_files(self, task: Task) -> set[str]:
        """The settings whose files have changed since an unfinished task was last run."""
        last = self._runs[_key(task.describe())][-1:]
        return {
            name for entry in last for name, now in task.digests().items() if entry.inputs.get(name) != now
        }

    def other_versions(self) -> set[str]:
        """The versions of PERP, other than this one, that have runs here."""
        return {entry.inputs.get("perp", "") for same in self._runs.values() for entry in same} - {RELEASE}

    def add(self, task: Task, digests: dict[str, str], figures: Figures) -> None:
        """Keep a finished run, with the digests of the files that it read."""
        entry = _Entry(task.describe(), _inputs(digests), sweep_figures(figures))
        try:
            with self.path.open("ab+") as file:
                file.seek(max(file.tell() - 1, 0))
                start = b"" if file.read(1) == b"\n" else b"\n"
                file.write(start + json.dumps(msgspec.structs.asdict(entry)).encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(
                f"Cannot write {self.path}: {error.strerror}. Mend that, and run this again."
            ) from None
        self._runs[_key(entry.run)].append(entry)

    def _read(self) -> list[bytes]:
        remedy = "Move it away, or choose another --out."
        try:
            first, *lines = self.path.read_bytes().split(b"\n")
            header = json.loads(first)
        except OSError as error:
            raise InputError(f"Cannot read {self.path}: {error.strerror}. {remedy}") from None
        except (ValueError, RecursionError):
            header = None
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            raise InputError(f"{self.path} is not a journal of PERP's runs. {remedy}")
        if header.get("version") != VERSION:
            raise InputError(
                f"{self.path} has format version {header.get('version')!r}, and this PERP reads {VERSION}. "
                "Upgrade PERP, or choose another --out."
            )
        return lines


def journal_beside(output: str | Path) -> Store:
    """The store that goes with an output file."""
    if not Path(output).name or Path(output).is_dir():
        raise InputError(f"'{output}' is a folder. Give --out the name of a file.")
    return Store(Path(output).with_suffix(".runs.jsonl"))


def _key(run: dict[str, Any]) -> str:
    """An older line may hold a value that its strategy is now known to ignore."""
    info, values = STRATEGIES.get(str(run.get("strategy"))), run.get("values")
    if info and isinstance(values, dict) and not run.get("routing_table"):
        run = run | {"values": {name: value for name, value in values.items() if name not in info.ignores}}
    return json.dumps(run, sort_keys=True)


def _inputs(digests: dict[str, str]) -> dict[str, str]:
    return {"perp": RELEASE, **digests}
