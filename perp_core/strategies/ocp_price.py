"""`ocp-price`: the optimal path that is cheapest under slot prices learnt from a forecast."""

from perp_core.strategies.base import Context
from perp_core.strategies.ocp import Cheapest

BASE_PRICE = 0.01
"""What any slot costs, in minutes of delay: with no prices, the path that holds the fewest wins."""


class OcpPrice(Cheapest):
    """A stop may start later than it could, where that is cheaper and the arrival stays the same.

    Prices are in minutes of delay to others, so a tolerance weighs the driver's own minutes one for one.
    """

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.costs = self.costs._replace(per_slot=self.costs.per_slot + BASE_PRICE, movable=True)
        if context.prices is not None:
            self.costs = self.costs._replace(price=context.prices.values)
