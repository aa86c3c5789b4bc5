"""Printing names on a terminal or pipe whose encoding lacks some of their letters."""

import codecs
import io
import sys
import unicodedata

from perp_core.model.letters import PLAIN_LETTERS

_HANDLER = "perp-nearest-letter"
_PLAIN = PLAIN_LETTERS | str.maketrans("–—−‘’“”×·", "---''\"\"x-") | str.maketrans({"©": "(c)", "→": "->"})


def print_in_any_encoding() -> None:
    """Have standard output and error print the nearest plain letter, or ?, for what they cannot encode."""
    codecs.register_error(_HANDLER, _nearest_letters)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _nearest_letters(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = (letter.translate(_PLAIN) for letter in error.object[error.start : error.end])
    plain = (unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() for letter in letters)
    return "".join(letter or "?" for letter in plain), error.end
