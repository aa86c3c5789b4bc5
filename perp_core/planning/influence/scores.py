"""Direct and indirect influence, and the proactive choice (the paper's Algorithms 4 and 5)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from perp_core.charging.arrays import Ints
from perp_core.model import Request, Vehicle
from perp_core.planning.arrays import STEP, Steps
from perp_core.planning.influence.clashes import claims_of, mark_blockers, meet, runs_of
from perp_core.planning.influence.predicted import PredictedPlans
from perp_core.planning.slotted.search import arrival_of


def as_candidates(runs: Sequence[Ints]) -> Steps:
    """Paths given as rows of (group, start, end), in the form that `Influence` reads."""
    steps = np.zeros(sum(map(len, runs)), STEP)
    steps["group"], steps["start"], steps["end"] = np.concatenate(runs).T
    steps["parent"] = np.repeat(np.arange(len(runs)), [len(rows) for rows in runs])
    return steps


class Influence:
    """The influence of candidate paths on predicted requests, worked out only as far as it is asked for.

    The paper plans every predicted request again for every candidate. Three facts spare most of that:

    1. Only a stop that takes a slot's last port or a capped site's power (a *claim*) can affect anyone.
    2. A claim can delay a request only by blocking the best path known for it.
    3. Planning that request again with just the claims in its way booked serves many candidates. It gives a
       lower bound for all that make those claims, and the answer for each that leaves the new path alone.
    """

    def __init__(self, plans: PredictedPlans, steps: Steps, candidates: int, vehicle: Vehicle) -> None:
        self._plans = plans
        watts = plans.search.encoder.car(vehicle).held_watts
        self._claims = claims_of(plans.search.table.slots, steps, candidates, watts)
        bits = np.unpackbits(self._claims.holders.view(np.uint8), axis=1, count=candidates, bitorder="little")
        self._holds = bits.view(np.bool_)  # claims by candidates

    def scores(self, predicted: Sequence[Request]) -> list[tuple[int, int]]:
        """Each candidate's direct and indirect influence."""
        self._meet(predicted)
        for row, candidate in zip(*np.nonzero(self._open), strict=True):
            if self._open[row, candidate]:
                self._settle(row, candidate)
        return list(zip((self._weights @ self._delay).tolist(), self._indirect.tolist(), strict=True))

    def least(self, predicted: Sequence[Request], handicap: NDArray[np.int64]) -> int:
        """The first candidate with the least `handicap` plus direct influence, then the least indirect."""
        harmless = np.flatnonzero(~self._holds.any(axis=0) & (handicap == 0))
        if len(harmless) or len(handicap) == 1:
            return int(harmless[0]) if len(harmless) else 0
        self._meet(predicted)
        scale = self._indirect.max() + 1  # Folds the two influences into one number, the direct one first.
        while True:
            # Delays start as lower bounds and only rise, so a leader whose delays are all exact has won.
            candidate = int(((handicap + self._weights @ self._delay) * scale + self._indirect).argmin())
            rows = np.flatnonzero(self._open[:, candidate])
            if len(rows) == 0:
                return candidate
            self._settle(rows[0], candidate)

    def _meet(self, predicted: Sequence[Request]) -> None:
        """Count indirect influence, and find the requests whose best path some candidate blocks."""
        plans, counts, needs = self._plans.at_stake(predicted, self._claims.runs)
        slots, claims = self._plans.search.table.slots, self._claims
        self._indirect = np.zeros(self._holds.shape[1], np.int64)
        blockers = np.zeros((len(plans), len(claims.runs)), np.bool_)
        bits = np.zeros(claims.holders.shape[1], np.uint64)
        weights = np.array(counts, np.int64)
        meet(slots, claims, needs, weights, bits, self._indirect, blockers)
        hit = np.flatnonzero(blockers.any(axis=1))
        self._blocked = [plans[index] for index in hit]
        self._weights = weights[hit]
        # Blocked requests by candidates: a lower bound on the delay, and whether it may still be too low.
        self._open = blockers[hit].astype(np.float32) @ self._holds.astype(np.float32) > 0
        self._delay = np.zeros(self._open.shape, np.int64)
        self._replanned: dict[tuple[int, bytes], Steps] = {}

    def _settle(self, row: int, candidate: int) -> None:
        """Make one request's delay exact for one candidate, booking claims only as they get in the way."""
        plan, epsilon = self._blocked[row], self._plans.search.settings.epsilon_min
        booked, blockers = np.zeros(len(self._holds), np.bool_), self._blockers(plan.runs)
        while self._open[row, candidate]:
            booked |= blockers & self._holds[:, candidate]
            if (key := (row, booked.tobytes())) not in self._replanned:
                self._replanned[key] = self._plans.best_with(plan, self._claims.runs[booked])
            path = self._replanned[key]
            delay = arrival_of(path) - plan.best_min if len(path) else epsilon
            blockers = self._blockers(runs_of(path, path[:0], plan.watts))
            bounded = self._holds[booked].all(axis=0)
            np.maximum(self._delay[row], delay * bounded, out=self._delay[row])
            self._open[row] &= ~bounded | self._holds[blockers].any(axis=0)

    def _blockers(self, runs: Ints) -> NDArray[np.bool_]:
        """For each claim, whether it takes a slot that the first path of these needs."""
        blockers = np.zeros(len(self._holds), np.bool_)
        mark_blockers(self._plans.search.table.slots, self._claims, runs, blockers)
        return blockers
