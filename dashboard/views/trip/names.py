"""Lists of names in the link. Names may hold commas, so they travel as JSON."""

import json
from collections.abc import Callable, Sequence

from dashboard.shared import link, state
from perp_core.model import InputError


def read_names(key: str, check: Callable[[str], object]) -> list[str]:
    """The names under a key. Those that `check` refuses are taken out, each with a notice."""
    if not (written := state.view(key, "")):
        return []
    kept = []
    try:
        names = link.names_in(written, list)
    except InputError as error:
        names = ()
        state.notify(f"The link's {key} was left out. {error}")
    for name in names:
        try:
            check(name)
            kept.append(name)
        except InputError as error:
            state.notify(f"A part of the link's {key} was left out. {error}")
    write_names(key, kept)
    return kept


def write_names(key: str, names: Sequence[str]) -> None:
    """Put names into the link, unless they are too many for it."""
    written = json.dumps(list(names), ensure_ascii=False, separators=(",", ":"))
    if len(written) > link.MAX_LENGTH:
        state.notify("The link has no room for one more. Remove another first.")
    else:
        state.set_view(key, written if names else None)
