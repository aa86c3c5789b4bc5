"""Plain spellings of the letters that Unicode does not take apart into a plain one and an accent."""

_SMALL = {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "ß": "ss"}
_CAPITAL = {"Ø": "O", "Ł": "L", "Đ": "D", "Æ": "AE", "Œ": "OE"}

PLAIN_LETTERS = str.maketrans(_SMALL | _CAPITAL)
"""A table for `str.translate`."""
