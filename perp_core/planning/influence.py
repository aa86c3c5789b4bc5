"""Direct and indirect influence, and the proactive choice (the paper's Algorithms 4 and 5)."""

from collections.abc import Sequence

import numpy as np

from perp_core.model import Request
from perp_core.planning.kernels.arrays import Ints
from perp_core.planning.search import Search, arrival_of


class Lookahead:
    """Scores candidate paths against predicted requests."""

    def __init__(self, search: Search) -> None:
        self.search = search

    def scores(self, candidates: Sequence[Ints], predicted: Sequence[Request]) -> list[tuple[int, int]]:
        return [self.score(runs, predicted) for runs in candidates]

    def score(self, runs: Ints, predicted: Sequence[Request]) -> tuple[int, int]:
        """The direct and the indirect influence of holding rows of (group, start slot, end slot)."""
        search, epsilon, direct, indirect = self.search, self.search.settings.epsilon_min, 0, 0
        for request in predicted:
            theirs = search.listing(request, epsilon, search.by_arrival)
            if len(theirs.fastest) == 0:
                continue
            with search.table.trial(runs):
                direct += min(epsilon, arrival_of(search.fastest(request)) - arrival_of(theirs.fastest))
                first, ports, used, _ = search.table.slots
                for steps in theirs.split():
                    indirect += any(
                        np.any(used[g, a - first : b - first] >= ports[g])
                        for _, g, _, a, b, *_ in steps.tolist()
                    )
        return direct, indirect
