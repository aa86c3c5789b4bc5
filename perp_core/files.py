"""Where PERP's own files live, and how it writes files without ever leaving half of one."""

import atexit
import logging
import os
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from perp_core.model.errors import InputError

_PACKAGE = Path(__file__).resolve().parent
_REPLACE_PAUSES_S = (0.01, 0.05, 0.2, 0.5)


def _shipped(parent: str, name: str) -> Path:
    """A folder that sits at the top of a checkout, and inside the package once installed."""
    bundled = _PACKAGE / "bundled" / name
    return bundled if bundled.is_dir() else _PACKAGE.parent / parent / name


BUILTIN_DATA = _shipped("data", "builtin")
WEB_ASSETS = _shipped("assets", "web")


def cache_dir(topic: str) -> Path:
    """The folder for one kind of rebuildable file, which is safe to delete.

    If it cannot be written, a temporary folder stands in for it until the program ends.
    """
    if cache_lasts(topic) or (spare := _spare_folder(_cache_root())) is None:
        return _cache_root() / topic
    return Path(spare.name) / topic


def cache_lasts(topic: str) -> bool:
    """Whether files of this kind will still be there at the next start."""
    return _is_writable(_cache_root() / topic)


def _cache_root() -> Path:
    return Path(os.environ.get("PERP_CACHE_DIR") or user_cache_path("perp"))


@cache
def _is_writable(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        # Not `tempfile`: on Windows it takes a refusal for a name in use, and tries others without end.
        probe = folder / f".{uuid.uuid4().hex}"
        probe.touch()
        probe.unlink()
        return True
    return False


@cache
def _spare_folder(root: Path) -> tempfile.TemporaryDirectory[str] | None:
    logging.getLogger(__name__).warning(
        "Cannot write to the cache in %s, so PERP runs uncached and every start is slow. "
        "Set PERP_CACHE_DIR to a folder that you can write to.",
        root,
    )
    with suppress(OSError):
        spare = tempfile.TemporaryDirectory(prefix="perp-cache-", ignore_cleanup_errors=True)
        atexit.register(spare.cleanup)
        return spare
    return None


def stamps(*paths: str) -> tuple[tuple[int, int], ...]:
    """The size and time of each file that exists, to tell when a cached result is out of date."""
    found = (Path(path).stat() for path in paths if Path(path).is_file())
    return tuple((status.st_size, status.st_mtime_ns) for status in found)


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` only if the block ends without an error."""
    target = Path(path)
    draft = target.parent / f".{uuid.uuid4().hex}{target.suffix}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Choose a file in a folder you can write to."
        if isinstance(error, PermissionError):
            remedy += " If another program has this one open, close it there."
        raise InputError(f"Cannot write {target}: {error.strerror or error}. {remedy}") from error


def _replace(draft: Path, target: Path) -> None:
    """Windows refuses while either file is open, as it briefly is to another reader or a virus scanner."""
    for pause_s in _REPLACE_PAUSES_S:
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause_s)
    draft.replace(target)


def write_atomic(path: str | Path, content: str | bytes) -> None:
    """Write text (as UTF-8) or bytes, all or nothing."""
    with atomic_path(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
