"""`ocp-oc`: the optimal path with the least charge time."""

import numpy as np

from perp_core.strategies.base import Context
from perp_core.strategies.ocp import TIE_BREAK, Cheapest


class OcpLeastCharge(Cheapest):
    """Every slot costs the same."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.costs = self.costs._replace(per_slot=np.ones_like(self.costs.per_slot), per_minute=TIE_BREAK)
