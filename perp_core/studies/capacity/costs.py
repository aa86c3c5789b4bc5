"""What building costs, and what the time that it saves is worth."""

from dataclasses import dataclass
from functools import partial

from perp_core.model.checks import Checks
from perp_core.model.declared import check_settings, explained, setting

MAX_MONEY = 10**10

_dollars = partial(setting, between=(0, 10**8), unit="dollars")


@explained("Costs (with --budget or --spacing)")
@dataclass(frozen=True, kw_only=True)
class Costs:
    """Prices in dollars. The defaults are assumptions, fitted to two published totals.

    A port costs `port_cost`, and `port_cost_per_kw` and `grid_cost_per_kw` for each of its kW. A station with
    no `site_power_kw` is taken to have just the grid connection that its ports need.

    The California Energy Commission's CALeVIP projects cost $104,443 to $124,665 for each installed fast
    charger. The US Department of Transportation's ITS cost database (entry 2017-SC00381) estimates $1,728,000
    for a site with six 350 kW ports, and `site_cost` is what the other prices leave of that. For six 50 kW
    ports it gives $389,500, where these defaults give $648,000. Neither total is adjusted for inflation.
    `value_of_time` is quoted as that department's 2026 value of a person's intercity hour, and was not
    checked against its guidance.
    """

    port_cost: float = setting(
        30_000.0, "A new port's bay and installation, whatever its power.", (1, 10**8), unit="dollars"
    )
    port_cost_per_kw: float = _dollars(400.0, "A port's charger, for each kW.")
    grid_cost_per_kw: float = _dollars(200.0, "A larger grid connection, for each kW.")
    site_cost: float = _dollars(288_000.0, "Opening a new site, before its ports and their power.")
    value_of_time: float = _dollars(28.2, "What an hour saved for one car is worth.")
    days_a_year: float = setting(
        30.0, "How many days a year are like the simulated one.", (1, 366), metavar="N"
    )
    years: float = setting(10.0, "How many years the chargers last.", (1, 100), metavar="N")

    def __post_init__(self) -> None:
        with Checks("Costs") as check:
            check_settings(check, self)

    def prices(self) -> "Costs":
        """These costs with the default value of time, which has no say in what is built."""
        return Costs(
            port_cost=self.port_cost,
            port_cost_per_kw=self.port_cost_per_kw,
            grid_cost_per_kw=self.grid_cost_per_kw,
            site_cost=self.site_cost,
        )

    def of_works(self, new_ports: int, faster_ports: int, power_kw: float, grid_kw: float) -> float:
        """Works at a site that is open. A faster port keeps its bay, and gets a whole new charger."""
        chargers = (new_ports + faster_ports) * power_kw * self.port_cost_per_kw
        return new_ports * self.port_cost + chargers + grid_kw * self.grid_cost_per_kw

    def lifetime_value(self, hours_a_day: float) -> float:
        """What a daily saving is worth over the chargers' life."""
        return hours_a_day * self.value_of_time * self.days_a_year * self.years

    def per_hour_saved(self, cost: float, hours_a_day: float) -> float | None:
        """A cost spread over all the hours that it saves in the chargers' life, if it saves any."""
        return cost / (hours_a_day * self.days_a_year * self.years) if hours_a_day > 0 else None

    def payback_years(self, cost: float, hours_a_day: float) -> float | None:
        """How long the time saved takes to be worth a cost, if it ever is."""
        value = self.lifetime_value(hours_a_day)
        return self.years * cost / value if value > 0 else None

    def prices_note(self, power_kw: float) -> str:
        """The prices, for the reader of a result."""
        return (
            f"Assumed costs: {money(self.of_works(1, 0, power_kw, 0))} for a {power_kw:g} kW port, "
            f"{money(self.grid_cost_per_kw)} a kW for its grid connection, and "
            f"{money(self.site_cost)} to open a site."
        )

    def value_note(self) -> str:
        """How time is turned into money, for the reader of a result."""
        return (
            f"An hour saved is taken to be worth {money(self.value_of_time)}, on {self.days_a_year:g} such "
            f"days a year for {self.years:g} years. Running costs, sales and interest are left out."
        )


def money(dollars: float) -> str:
    """'$28.20', '$120,000' or '$5.93 million'."""
    if round(dollars) >= 10**6:
        scale, word = (10**9, "billion") if dollars >= 10**9 else (10**6, "million")
        return f"${dollars / scale:,.2f}".rstrip("0").removesuffix(".") + f" {word}"
    return f"${dollars:,.2f}".removesuffix(".00") if dollars < 100 else f"${dollars:,.0f}"
