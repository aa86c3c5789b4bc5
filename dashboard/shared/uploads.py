"""Visitors' files, kept on the server under a hash of their content so that a link can name them."""

import hashlib
import os
import re
import shutil
from contextlib import suppress
from pathlib import Path

from perp_core.files import cache_dir, write_atomic
from perp_core.model import InputError

MAX_FILES = 200
MAX_BYTES = 2_000_000_000

_TOKEN_LENGTH = 24
_MAX_NAME_BYTES = 120
# On Windows these name a device and not a file, whatever follows the dot.
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def store(name: str, content: bytes) -> str:
    """Keep a file and give its path. Beyond the limits, the least recently used files make room."""
    tail = name.encode()[-_MAX_NAME_BYTES:].decode(errors="ignore")
    safe = re.sub(r"[^\w .()-]", "_", tail).strip(". ") or "upload"
    if _WINDOWS_DEVICE.match(safe):
        safe = f"_{safe}"
    token = hashlib.sha256(safe.encode() + b"/" + content).hexdigest()[:_TOKEN_LENGTH]
    path = cache_dir("uploads") / token / safe
    if not path.is_file():
        write_atomic(path, content)
        _trim(keep=path.parent)
    return find(token)


def token_of(path: str) -> str:
    """What a link says in place of a stored file's path."""
    return Path(path).parent.name


def find(token: str) -> str:
    """The path of a stored file. Only a token is accepted, so a link can never name another file."""
    if not re.fullmatch(f"[0-9a-f]{{{_TOKEN_LENGTH}}}", token):
        raise InputError("A link can only name a file that was uploaded here.")
    folder = cache_dir("uploads") / token
    for path in folder.glob("[!.]*"):
        os.utime(folder)
        return str(path)
    raise InputError("That upload is not on this server, or is no longer kept. Upload the file again.")


def _trim(keep: Path) -> None:
    found = []
    for folder in keep.parent.iterdir():
        # Another visitor's upload may be trimming at the same moment.
        with suppress(OSError):
            size = sum(file.stat().st_size for file in folder.iterdir())
            found.append((folder == keep, folder.stat().st_mtime_ns, size, folder))
    total = 0
    for count, (is_new, _, size, folder) in enumerate(sorted(found, reverse=True), 1):
        total += size
        if not is_new and (count > MAX_FILES or total > MAX_BYTES):
            shutil.rmtree(folder, ignore_errors=True)
