"""The scenario that the dashboard opens on, the named ones, and how far its controls reach."""

from dataclasses import fields
from typing import NamedTuple

from perp_core.studies.scenario.demand_spec import MATRIX, READING_TRIPS
from perp_core.studies.scenario.scenario import FILE_VALUES, SETTINGS, Scenario

WHOLE_DAY, NEXT_DRIVERS = "ocp-price", "ocp-po"
"""The two planners that look ahead. The lookahead slider chooses between them."""

# Links leave out whatever equals the opening of their version, so neither of these may ever change.
OPENING = Scenario().with_values(
    demand="peak",
    vehicles=4000,
    fleet="real",
    soc_percent=90.0,
    reserve_percent=10.0,
    cold_factor=1.3,
    consumption_by_speed=True,
    slot_min=1,
    trim_last_stop=True,
    tolerance_min=30,
    lookahead=20,
)
BUSY_MORNING = Scenario().with_values(vehicles=1300, lookahead=20)

RANGES: dict[str, tuple[int, int]] = {
    "lookahead": (0, 100),
    "slot_min": (1, 30),
    "vehicles": (1, 40_000),
    "tolerance_min": (0, 30),
    "overhead_min": (0, 30),
    "epsilon_min": (0, 30),
    "days": (1, 10),
    "max_paths": (1, 2_000),
    "min_kw": (0, 1_000),
    "merge_within_m": (0, 5_000),
}
"""Where the dashboard allows less than the planner does."""

SPEED_BY_HOUR = {
    (): "Free flow all day",
    tuple(75 if hour in (7, 8, 16, 17) else 100 for hour in range(24)): "25% slower at 7–9 and 16–18",
}
POWER_BY_HOUR = {
    (): "Full power all day",
    tuple(50 if 7 <= hour < 11 else 100 for hour in range(24)): "Half power from 7 to 11",
    tuple(50 if 16 <= hour < 21 else 100 for hour in range(24)): "Half power from 16 to 21",
}


class Preset(NamedTuple):
    """A named day. It sets the traffic and the rules, and keeps the visitor's own data and kind of day."""

    label: str
    description: str
    scenario: Scenario
    planner: str = NEXT_DRIVERS

    def applied_to(self, scenario: Scenario) -> Scenario:
        own = {field.name for field in fields(scenario.source)} - {"one_port"}
        own |= {field.name for field in fields(scenario.real_day)}
        own |= {
            *FILE_VALUES,
            "seed",
            *(name for name, about in SETTINGS.items() if about.topic in (READING_TRIPS, MATRIX)),
        }
        kept = {name: value for name, value in scenario.values().items() if name in own}
        if scenario.travel.demand == "matrix":
            kept |= {"demand": "matrix", "min_trip_km": scenario.travel.min_trip_km}
        elif not scenario.travel.matrix:
            del kept["profile"]  # It shaped a holiday, which the preset replaces.
        return self.scenario.with_values(**kept)


PRESETS = (
    Preset(
        "Holiday peak",
        "A frosty holiday morning under the recommended rules. Its 4,000 cars are about 2.5 times an "
        "average morning's long trips in the built-in region, if one car in fifty is electric.",
        OPENING,
        WHOLE_DAY,
    ),
    Preset(
        "Mild weekday",
        "The same hours of an average day, without frost.",
        OPENING.with_values(vehicles=1600, cold_factor=1.0),
        WHOLE_DAY,
    ),
    Preset(
        "The paper's setting",
        "4,000 small cars, one port a station, 100 drivers of lookahead. It takes a while to plan.",
        Scenario().with_values(one_port=True),
    ),
    Preset("The paper's rush, real ports", "The same, with every port of each station.", Scenario()),
    Preset("Busy morning", "The first 1,300 cars of the paper's rush, with real ports.", BUSY_MORNING),
)
