"""A saved run that the visitor has opened. Pages show it in place of planning."""

from dashboard import state, uploads, work
from perp_core.model import InputError
from perp_core.simulation.run import Run

_NAME = "saved.run"


def opened_run() -> Run | None:
    """The open saved run, if there is one. One that cannot be read is closed, with a notice."""
    if not (token := state.view(_NAME, "")):
        return None
    try:
        return _read(uploads.find(token))
    except InputError as error:
        state.notify(f"The saved run was not opened. {error}")
        close_run()
        return None


def open_run(path: str) -> None:
    """Show a stored upload from now on. A damaged file raises, and changes nothing."""
    _read(path)
    state.set_view(_NAME, uploads.token_of(path))


def close_run() -> None:
    """Go back to planning the scenario."""
    state.set_view(_NAME, None)


def _read(path: str) -> Run:
    from perp_core.io.run_file import read_run

    return work.cached(("saved", path), "Opening the saved run", lambda _: read_run(path))
