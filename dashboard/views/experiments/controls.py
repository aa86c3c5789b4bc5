"""What the visitor can vary, and the widgets that choose it."""

from typing import Any

import streamlit as st

from dashboard.shared import state
from dashboard.shared.widgets import linked_choice, linked_number
from dashboard.views.experiments.experiment import MEASURES, Experiment, Parameter
from perp_core.simulation.demand import MAX_SEED
from perp_core.strategies.registry import STRATEGIES
from perp_core.studies.paper import LCB_SETS
from perp_core.studies.scenario.scenario import Scenario
from perp_core.studies.sweep.sweep import Sweep, cell

_MOST_SEEDS = 5


def controls(scenario: Scenario) -> Experiment:
    """The widgets, and the experiment that they ask for."""
    known = parameters(scenario)
    left, right = st.columns([1, 3])
    with left:
        names = {name: parameter.label for name, parameter in known.items()}
        name = linked_choice("Vary", names, "experiments.vary", "slot_min", "The sidebar sets all else.")
    with right:
        values = _values(name, known[name])
    left, middle, right = st.columns([1, 2.4, 0.6])
    with left:
        names, why = {key: each.label for key, each in MEASURES.items()}, "The table has every figure."
        measure = linked_choice("Show", names, "experiments.show", "mean", why)
    default = ("ocp", "ocp-po") if name in STRATEGIES["ocp"].ignores else ("live", "csdb", "ocp")
    strategies = middle.multiselect(
        "Strategies",
        list(STRATEGIES),
        format_func=lambda name: STRATEGIES[name].full_label,
        help="Each gets the same trips.",
        **state.linked("experiments.strategies", default, STRATEGIES),
    )
    with right:
        why, one_day = "Each day draws other trips (a seed).", bool(scenario.travel.trips)
        count = linked_number("Days", (1, _MOST_SEEDS), "experiments.seeds", 1, why, disabled=one_day)
    seeds = [(scenario.travel.seed + step) % (MAX_SEED + 1) for step in range(1 if one_day else count)]
    return Experiment(
        name, known[name], Sweep(scenario, {name: values}, strategies, seeds), MEASURES[measure]
    )


def parameters(scenario: Scenario) -> dict[str, Parameter]:
    """What has an effect in this scenario."""
    travel, found = scenario.travel, {}
    if not travel.trips and travel.demand != "matrix":
        shares = sorted({max(round(travel.vehicles * share), 1) for share in (0.4, 0.6, 0.8, 1)})
        cars = sorted({*shares, *range(500, 4001, 500)})
        found["vehicles"] = Parameter("Number of cars", cars, shares, "{:,} cars".format)
    if not travel.trips and travel.demand == "sds":
        lengths = range(200, 601, 100)
        found["distance_km"] = Parameter("Trip length (km)", lengths, (200, 400, 600), "{} km trips".format)
    if not travel.trips:
        charges = range(30, 101, 10)
        found["soc_percent"] = Parameter(
            "Charge at the start (%)", charges, (60, 80, 100), "a {}% start".format
        )
    return found | {
        "slot_min": Parameter(
            "Timeslot (min)", (1, 2, 5, 10, 15, 20, 30), (1, 5, 15), "{}-minute slots".format
        ),
        "lcb": Parameter(
            "Charge up to (LCB, %)",
            LCB_SETS,
            LCB_SETS[:3],
            lambda lcb: f"charging to {'/'.join(map(str, lcb))}%",
        ),
        "lookahead": Parameter(
            "Drivers looked ahead to (n)", (0, 5, 10, 25, 50, 100), (0, 10, 25), "a lookahead of {}".format
        ),
        "accuracy": Parameter(
            "Forecast accuracy (%)", (0, 25, 50, 75, 90, 100), (0, 50, 100), "{}% accuracy".format
        ),
        "overhead_min": Parameter(
            "Time lost a stop (min)", (0, 2, 5, 10, 15), (0, 5, 10), "{} min a stop".format
        ),
        "adoption_percent": Parameter(
            "Drivers who book (%)", (0, 10, 25, 50, 75, 90, 100), (10, 50, 100), "{}% booking".format
        ),
        "late_start_min": Parameter(
            "Late start (min)", (0, 5, 10, 20, 30, 60), (0, 10, 30), "leaving {} min late".format
        ),
        "port_failure_percent": Parameter(
            "Dead ports (%)", (0, 3, 5, 10, 20, 30), (0, 10, 30), "{}% dead ports".format
        ),
        "cold_factor": Parameter(
            "Cold (times the consumption)",
            (1.0, 1.1, 1.2, 1.3, 1.4, 1.5),
            (1.0, 1.2, 1.4),
            "{:g} times the consumption".format,
        ),
    }


def _values(name: str, parameter: Parameter) -> list[Any]:
    """A link holds the values as words with no commas in them."""

    def word(value: Any) -> str:
        return str(cell(value)).replace(",", "-")

    by_word = {word(value): value for value in parameter.values}
    chosen = st.multiselect(
        "Over these values",
        list(by_word),
        format_func=lambda word: word.replace("-", "/"),
        help="Each value is one run for each strategy and day.",
        **state.linked(f"experiments.{name}", tuple(map(word, parameter.default)), by_word),
    )
    return [value for word, value in by_word.items() if word in chosen]
