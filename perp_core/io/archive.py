"""Writing the zip archives that saved runs and saved prices are. `Source.archive` opens them."""

import zipfile
from collections.abc import Mapping
from io import BytesIO

from perp_core.io import limits

_UNIX = 3


def archive_bytes(name: str, members: Mapping[str, bytes]) -> bytes:
    """An archive that records no time and no system. One too large to be opened again is refused."""
    unpacked_mb = sum(map(len, members.values())) / limits.MB
    limits.check_limit(name, unpacked_mb, limits.MAX_UNPACKED_MB, "MB unpacked")
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for member, content in members.items():
            entry = zipfile.ZipInfo(member)
            entry.create_system = _UNIX
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
