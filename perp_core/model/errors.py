"""The exceptions PERP raises. Their messages are written for users: the cause, then the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class PerpError(Exception):
    """Base of every error that PERP raises on purpose."""


class InputError(PerpError, ValueError):
    """A file, a setting or an argument cannot be used."""


class BookingError(PerpError):
    """A booking or a cancellation was refused. The reservation table is unchanged."""


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest ones as suggestions."""
    by_key = {option.casefold(): option for option in known}
    near = [by_key[key] for key in get_close_matches(name.casefold(), by_key, n=3, cutoff=0.6)]
    if near:
        return InputError(f"Unknown {kind} '{name}'. Did you mean {' or '.join(near)}?")
    options = list(by_key.values())
    more = f" and {len(options) - 12:,} more" if len(options) > 12 else ""
    return InputError(f"Unknown {kind} '{name}'. Choose from {', '.join(options[:12])}{more}.")
