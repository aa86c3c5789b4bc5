"""Finding towns by name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, product

import numpy as np

from perp_core.model import InputError, Place
from perp_core.model.errors import unknown
from perp_core.model.letters import PLAIN_LETTERS
from perp_core.network import atlas
from perp_core.network.atlas import Town

_PLAIN = PLAIN_LETTERS | str.maketrans(".", " ", "'’")
_SHORT = {"saint": "st", "sankt": "st", "fort": "ft", "mount": "mt"}
_SUGGEST_FROM = 5_000
_ALIAS_DISCOUNT = 20


def fold(name: str) -> str:
    """A name without its case, accents and punctuation, and with 'Saint' and the like cut short."""
    text = name.casefold().translate(_PLAIN)
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(_SHORT.get(word, word) for word in re.findall(r"\w+", text))


class Gazetteer:
    """Towns, largest first, under unique ids: `Columbus` for the largest so named, then `Columbus, IN`."""

    def __init__(self, towns: Sequence[Town]) -> None:
        self.towns = tuple(towns)
        self.points = np.array([(town.lon, town.lat) for town in towns], np.float64).reshape(-1, 2)
        self._index: dict[str, int] = {}
        uses: Counter[str] = Counter()
        for index, town in enumerate(towns):
            name = town.name
            if name in self._index and town.country:
                name = f"{name}, {town.state or town.country}"
            town_id = name
            while town_id in self._index:
                uses[name] += 1
                town_id = f"{name} ({uses[name] + 1})"
            self._index[town_id] = index
        self.ids = list(self._index)

    def place(self, index: int) -> Place:
        """The town at this index, as a place."""
        town = self.towns[index]
        return Place(self.ids[index], self.ids[index], town.lat, town.lon, town.population)

    def find(self, text: str) -> int | None:
        """The index of the town that `text` most likely means."""
        if text in self._index:
            return self._index[text]
        return next(chain(self._matches(text, self._by_name), self._matches(text, self._by_alias)), None)

    def named(self, text: str) -> list[int]:
        """Every town whose own name is `text`, largest first."""
        return list(dict.fromkeys(self._matches(text, self._by_name)))

    def best_known(self, text: str) -> list[int]:
        """Every town that `text` can mean. A far larger town's alias beats a name: Cologne is Köln."""
        fame = {i: self.towns[i].population / _ALIAS_DISCOUNT for i in self._matches(text, self._by_alias)}
        fame |= {i: self.towns[i].population for i in self._matches(text, self._by_name)}
        return sorted(fame, key=lambda index: -fame[index])

    def _matches(self, text: str, names: dict[str, list[int]]) -> Iterator[int]:
        """The towns listed under a text, which may end in their state or their country."""
        words = fold(text).split()
        for cut in range(len(words), 0, -1):
            name, where = " ".join(words[:cut]), " ".join(words[cut:])
            for index in names.get(name, []):
                if not where or where in _qualifiers(self.towns[index]):
                    yield index

    def unknown(self, text: str) -> InputError:
        """The error for a name that matches no town."""
        return unknown("place", text, self.ids[:_SUGGEST_FROM])

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, (town, town_id) in enumerate(zip(self.towns, self.ids, strict=True)):
            for name in {town.name, town_id}:
                found.setdefault(fold(name), []).append(index)
        return found

    @cached_property
    def _by_alias(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, town in enumerate(self.towns):
            for alias in filter(None, town.aliases.split("|")):
                found.setdefault(alias, []).append(index)
        return found


def _qualifiers(town: Town) -> set[str]:
    """What may follow a town's name: its state, its country, or both."""
    known = atlas.territories()
    names = (["", *map(fold, known[key].names)] for key in town.territories if key in known)
    return {" ".join(filter(None, words)) for words in product(*names)}
