"""A scenario in two short sentences, so that a visitor knows what the pages rest on."""

from perp_core.model.presets import PRESETS as CARS
from perp_core.studies.scenario.scenario import Scenario

_WHEN = {
    "peak": "in the three peak hours",
    "holiday": "over a whole day",
    "rds": "in the paper's rush",
    "sds": "at a steady rate",
}
_FLEETS = {"real": "Real models", "paper": "The paper's cars"}
_RULES = {"recommended": "the recommended rules", "paper": "the paper's rules"}


def describe(scenario: Scenario) -> str:
    """The trips, the cars and the rules."""
    travel, settings = scenario.travel, scenario.settings
    rules = next((said for name, said in _RULES.items() if scenario.with_values(rules=name) == scenario), "")
    under = f", under {rules}" if rules else ""
    reserve = (
        f"keep {settings.reserve_percent:g}% in reserve" if settings.reserve_percent else "keep no reserve"
    )
    cold = f", and use {settings.cold_factor - 1:.0%} more in the cold" * (settings.cold_factor > 1)
    if travel.trips:
        return f"Your own trips{under}. The cars {reserve}{cold}."
    when = _WHEN.get(travel.demand)
    trips = f"{travel.vehicles:,} generated trips {when}" if when else "Trips drawn from your matrix"
    cars = _FLEETS.get(travel.fleet) or (
        f"{CARS[travel.fleet].name} cars" if travel.fleet in CARS else "Your cars"
    )
    leave = f"leave {travel.soc_percent:g}% full" + (", " if cold else " and ")
    return f"{trips}{under}. {cars} {leave}{reserve}{cold}."
