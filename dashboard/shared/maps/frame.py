"""The iframe that maps and the replay run in, and the files that it fetches.

pydeck's bundle clashes with Streamlit's own deck.gl, hence an iframe. Anything large goes to the browser as
a file named after its content, so a rerun sends only names and the browser fetches only what changed.
"""

import hashlib
import importlib.util
import json
import tempfile
import threading
from collections import OrderedDict
from contextlib import suppress
from pathlib import Path
from typing import Any

from streamlit.components import v1 as components

from perp_core.files import WEB_ASSETS, write_atomic
from perp_core.model import PerpError

_KEPT_BYTES = 256 * 2**20


# The files on offer to browsers, and their sizes in the order that they were last asked for.
_shelf = tempfile.TemporaryDirectory(prefix="perp-maps-")
_sizes: OrderedDict[Path, int] = OrderedDict()
_lock = threading.Lock()


def compact(value: Any) -> bytes:
    """JSON with no spare bytes."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).encode()


def publish(content: bytes) -> str:
    """Offer JSON to the browser, and give the name to fetch it by. The files unused longest make room."""
    path = Path(_shelf.name, hashlib.sha256(content).hexdigest()[:32] + ".json")
    with _lock:
        if not path.exists():
            write_atomic(path, content)
        _sizes[path] = len(content)
        _sizes.move_to_end(path)
        while len(_sizes) > 1 and sum(_sizes.values()) > _KEPT_BYTES:
            with suppress(OSError):  # Windows keeps a file that is being sent, until the server ends.
                _sizes.popitem(last=False)[0].unlink()
    return path.name


def show_frame(kind: str, key: str, **scene: Any) -> None:
    """Draw a "map" or a "replay". What it reports back lands in `st.session_state[key]`."""
    folders = {
        "files": Path(_shelf.name),
        "deck": _folder_of("pydeck", "nbextension/static/index.js"),
        "plotly": _folder_of("plotly", "package_data/plotly.min.js"),
    }
    # Declaring a component is Streamlit's way to serve a folder.
    served = {name: components.declare_component(name, path=path).name for name, path in folders.items()}
    player = components.declare_component("player", path=WEB_ASSETS / "player")
    player(kind=kind, folders=served, scene=scene, key=key)


def _folder_of(package: str, script: str) -> Path:
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None or not (path := Path(spec.origin).parent / script).is_file():
        raise PerpError(
            f"The map cannot be drawn, because this installation of {package} lacks {script}. "
            f"Install the version of {package} that PERP's requirements.txt names."
        )
    return path.parent
