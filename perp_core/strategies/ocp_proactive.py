"""`ocp-po`: the optimal path with the least influence on the predicted requests."""

from collections.abc import Sequence

import numpy as np

from perp_core.model import Request
from perp_core.planning.arrays import ARRIVED, Steps
from perp_core.planning.influence.predicted import PredictedPlans
from perp_core.planning.influence.scores import Influence
from perp_core.planning.slotted.search import arrival_of
from perp_core.strategies.base import Context
from perp_core.strategies.ocp import Ocp


class OcpProactive(Ocp):
    """Least direct influence first, then least indirect. With nothing predicted it is `ocp`.

    Candidates are listed by how few last ports they take, and then how few slots, so that a list cut at
    `max_paths` keeps the promising ones. With a tolerance, a driver's own delay counts as direct influence.
    """

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.costs = self.costs._replace(filling=1.0, per_slot=self.costs.per_slot + 1 / 64)
        self.slack = self.search.settings.tolerance_min
        self._plans = PredictedPlans(self.search)

    def pick(self, request: Request, predicted: Sequence[Request]) -> Steps:
        if not predicted:
            return super().pick(request, predicted)
        steps, _, fastest = self.search.listing(
            request, self.slack, self.costs, known=self._plans.reached(request)
        )
        if len(steps) == 0:
            return steps
        ends = np.flatnonzero(steps["state"] == ARRIVED)
        late = steps["arrive_min"][ends].astype(np.int64) - arrival_of(fastest)
        chosen = Influence(self._plans, steps, len(ends), request.vehicle).least(predicted, late)
        return steps[ends[chosen - 1] + 1 if chosen else 0 : ends[chosen] + 1]
