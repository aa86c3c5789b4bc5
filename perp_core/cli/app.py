"""`perp app`."""

import os
import socket
import sys
from importlib import import_module
from importlib.util import find_spec
from ipaddress import IPv4Address
from pathlib import Path
from typing import Annotated

import typer

from perp_core.model import InputError

_ADDRESS = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)
_EXPOSED = (
    "The dashboard has no password and no encryption. Anyone who can reach this machine can run studies on "
    "it, upload files, and open the uploads named in a link. Use it on a network that you trust."
)


def app(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, metavar="N", show_default="the first free one from 8501")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS",
            help="Where to listen. With 0.0.0.0, anyone who can reach this machine may use it.",
        ),
    ] = _ADDRESS,
) -> None:
    """Open the dashboard."""
    address = _own_address(host)
    free = next((number for number in ([port] if port else _USUAL_PORTS) if _is_free(address, number)), None)
    if free is None:
        raise InputError(
            f"Port {port or _USUAL_PORTS[0]} is taken or not allowed. "
            "Stop the program that uses it, or choose another with --port."
        )
    from streamlit.web.cli import main as streamlit

    if not address.is_loopback:
        typer.echo(_EXPOSED, err=True)
    script = _script()
    _preload()
    options = {"address": address, "port": free, "headless": no_browser or _no_screen()}
    flags = [f"--server.{name}={value}" for name, value in options.items()]
    streamlit(["run", str(script), *flags], prog_name="streamlit")


def _own_address(host: str) -> IPv4Address:
    """Only a number is taken, so that no name is looked up."""
    try:
        address = IPv4Address(_ADDRESS if host == "localhost" else host)
    except ValueError:
        address = None
    if address is None or not _is_free(address, 0):
        raise InputError(
            f"--host {host} is not an IPv4 address of this machine. Give one that is, or 0.0.0.0 for all."
        )
    return address


def _preload() -> None:
    """Let the dashboard, which runs in this process, work while the browser is still starting."""
    # Plotly takes pandas from sys.modules, even while another visitor's thread is half way through it.
    import pandas  # noqa: F401

    from perp_core.simulation.stream import is_warm

    # A first start compiles in the page instead, which can say so.
    if is_warm():
        import_module("dashboard.shared.ahead").start_with_the_server()


def _script() -> Path:
    """The dashboard is found and not imported: it sits beside the command line, not below it."""
    spec = find_spec("dashboard")
    if spec is None or spec.origin is None:
        raise InputError("The dashboard is missing from this installation. Install PERP again.")
    return Path(spec.origin).with_name("app.py")


def _no_screen() -> bool:
    return sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()


def _is_free(address: IPv4Address, port: int) -> bool:
    try:
        socket.create_server((str(address), port)).close()
    except OSError:
        return False
    return True
