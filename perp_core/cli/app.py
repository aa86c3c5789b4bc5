"""`perp app`."""

import os
import socket
import sys
import threading
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from perp_core.model import InputError

_ADDRESS = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)


def app(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, metavar="N", show_default="the first free one from 8501")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
) -> None:
    """Open the dashboard."""
    free = next(filter(_is_free, [port] if port else _USUAL_PORTS), None)
    if free is None:
        raise InputError(
            f"Port {port or _USUAL_PORTS[0]} is taken or not allowed. "
            "Stop the program that uses it, or choose another with --port."
        )
    from streamlit.web.cli import main as streamlit

    _preload()
    streamlit(
        ["run", str(_script()), f"--server.port={free}", f"--server.headless={no_browser or _no_screen()}"],
        prog_name="streamlit",
    )


def _preload() -> None:
    """Load the built-in region and the planner while the browser is still starting."""
    # Plotly takes pandas from sys.modules, even while another visitor's thread is half way through it.
    import pandas  # noqa: F401

    from perp_core.network.build import builtin_network
    from perp_core.simulation.stream import is_warm, warm_up

    def load() -> None:
        builtin_network().basemap()
        warm_up("ocp-po")

    # A first start compiles in the page instead, which can say so.
    if is_warm():
        threading.Thread(target=load, daemon=True).start()


def _script() -> Path:
    """The dashboard is found and not imported: it sits beside the command line, not below it."""
    spec = find_spec("dashboard")
    if spec is None or spec.origin is None:
        raise InputError("The dashboard is missing from this installation. Install PERP again.")
    return Path(spec.origin).with_name("app.py")


def _no_screen() -> bool:
    return sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()


def _is_free(port: int) -> bool:
    try:
        socket.create_server((_ADDRESS, port)).close()
    except OSError:
        return False
    return True
