"""Origins and destinations in a table: names, or coordinates in one cell or two."""

import re

from perp_core.io.coordinates import Point, parse_point
from perp_core.io.table import Row, Table
from perp_core.model import InputError
from perp_core.network.base import Network

ORIGIN_NAMES = "origin from start orig von"
DESTINATION_NAMES = "destination to end dest nach ziel"

_MAX_PROBLEMS = 50
_DEGREES = r"[-+−]?\d{1,3}(?:MARK\d+)?°? ?[NSEW]?"
_PAIRS = [
    re.compile(rf"[(\[]?({degrees})(?:{between})({degrees})[)\]]?")
    for degrees, between in (
        (_DEGREES.replace("MARK", r"\."), " ?[,;] ?| "),
        (_DEGREES.replace("MARK", ","), " ?; ?|,? "),
    )
]


def parse_pair(text: str) -> Point | None:
    """The point in text such as '41.88, -87.63' or '41,88; -87,63', or None where it is not a pair."""
    match = _PAIRS[0].fullmatch(text) or _PAIRS[1].fullmatch(text)
    return parse_point(match[1], match[2]) if match else None


class PlaceCells:
    """Reads places as the text that a Request takes. With a network, each one is looked up once."""

    def __init__(self, table: Table, network: Network | None) -> None:
        self._table = table
        self._network = network
        self._ids = {place.id for place in network.places} if network else set()
        self._seen: dict[str, str | InputError] = {}

    def read(self, row: Row, column: str | None, lat: str | None = None, lon: str | None = None) -> str:
        """A row's place. Coordinates count before a name, which then only labels them."""
        text = row.text(column)
        if row.value(lat) or row.value(lon):
            if not (point := self._table.point(row, lat, lon)):
                return ""
            column, text = lat, _pair_text(point)
        return self.check(row, column or lat, text)

    def check(self, row: Row, column: str | None, text: str) -> str:
        """The place that some text names; a problem is reported at this row and column."""
        if text not in self._seen:
            try:
                self._seen[text] = self._look_up(text)
            except InputError as error:
                self._seen[text] = error
        found = self._seen[text]
        if isinstance(found, InputError):
            self._table.complain(row, column, found)
            return ""
        return found

    def _look_up(self, text: str) -> str:
        if not text:
            raise InputError("it is empty. Give a town, or coordinates as 'lat, lon'.")
        if text in self._ids:
            return text
        if point := parse_pair(text):
            text = _pair_text(point)
        # Suggesting near names is slow, and a file with this many problems is refused anyway.
        if self._network and len(self._table.problems) < _MAX_PROBLEMS:
            self._network.place(text)
        return text


def _pair_text(point: Point) -> str:
    return ", ".join(f"{degrees:.7f}".rstrip("0").removesuffix(".") for degrees in point)
