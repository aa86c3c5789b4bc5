"""`ocp-po`: the optimal path with the least influence on the predicted requests."""

from collections.abc import Sequence

from perp_core.model import Request
from perp_core.planning.kernels.arrays import Steps
from perp_core.strategies.ocp import Ocp


class OcpProactive(Ocp):
    """Under construction: picks as `ocp` does."""

    def pick(self, request: Request, predicted: Sequence[Request]) -> Steps:
        return super().pick(request, predicted)
