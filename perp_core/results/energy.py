"""The energy of one trip, and what charging on the way costs."""

from typing import NamedTuple

from perp_core.model import ChargingPath, Request

PRICE_PER_KWH = 0.50
"""An assumed price of fast charging, in dollars. It is the same at every station, and steers no path."""

MAX_PRICE_PER_KWH = 100.0


class Energy(NamedTuple):
    """What a car used, and what went into its battery at stations. Charging losses are left out."""

    used_kwh: float
    charged_kwh: float

    @classmethod
    def of(cls, request: Request, path: ChargingPath) -> "Energy":
        charged_wh = sum(stop.leave_wh - stop.arrive_wh for stop in path.stops)
        return cls((request.start_wh + charged_wh - path.arrive_wh) / 1000, charged_wh / 1000)

    def cost(self, price_per_kwh: float) -> str:
        """What the charging on the way costs: '$31.50'."""
        return f"${self.charged_kwh * price_per_kwh:,.2f}"

    def sentence(self, price_per_kwh: float) -> str:
        """The energy and its cost, with the price called an assumption."""
        if not self.charged_kwh:
            return f"It uses {self.used_kwh:,.1f} kWh and buys none on the way."
        price = f"{price_per_kwh:.2f}" if round(price_per_kwh, 2) == price_per_kwh else f"{price_per_kwh:g}"
        return (
            f"It uses {self.used_kwh:,.1f} kWh and buys {self.charged_kwh:,.1f} on the way: "
            f"{self.cost(price_per_kwh)} at an assumed ${price} a kWh."
        )
