"""From today's apps to booking with prices, one difference at a time, and what each one is worth.

Booking starts with 1-minute timeslots, a level every 10% and a short last stop, which is near to charging any
amount at any time. Those rules then become the scenario's, one by one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from perp_core.results.amounts import minutes_a_trip, saving_phrase
from perp_core.results.figures import Outcome
from perp_core.results.intervals import Interval, interval, trip_interval
from perp_core.simulation.stream import Progress
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.compare import Runner, days_of
from perp_core.studies.scenario.scenario import Scenario

# Drivers who do not book charge any amount. Finer levels than these come closer, but take long to plan.
_FINE_LEVELS = tuple(range(10, 101, 10))


class Change(NamedTuple):
    """A difference, and the strategy and settings once it is made."""

    name: str
    description: str
    strategy: str
    values: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Rung:
    """The mean trip once a change is made, and the minutes a trip that it saves on the one before."""

    name: str
    description: str
    strategy: str
    mean_min: Interval
    saved_min: Interval


@dataclass(frozen=True, slots=True)
class LikeForLike:
    """The first rung is where it starts. Times are over the `common_trips` that every rung served.

    `saved_min` is what the last rung saves a trip on the first.
    """

    key: ClassVar[str] = "like_for_like"

    rungs: tuple[Rung, ...]
    common_trips: float
    saved_min: Interval

    def summary(self) -> str:
        if not self.common_trips:
            return "No trip was served under all of the rules, so there are no times to compare."
        first, *changes = self.rungs
        start, end = (strategy_info(rung.strategy).label for rung in (first, changes[-1]))
        sentences = [f"Going from {start} to {end} {saving_phrase(self.saved_min, loses='costs')}."]
        worst, *_, best = sorted(changes, key=lambda rung: rung.saved_min.mean)
        for rung, sign, words in ((best, 1, "saving"), (worst, -1, "cost")):
            if (minutes := rung.saved_min.scaled(sign)).mean >= 0.05:
                size = minutes_a_trip(minutes, brief=True)
                sentences.append(f"The largest {words} comes from {rung.name.lower()}: {size}.")
        return " ".join(sentences)

    def to_dict(self) -> dict[str, Any]:
        steps = [
            {"name": rung.name, "description": rung.description, "strategy": rung.strategy}
            | {"mean_min": rung.mean_min.to_dict(), "saved_min": rung.saved_min.to_dict()}
            for rung in self.rungs
        ]
        return {
            "summary": self.summary(),
            "common_trips": self.common_trips,
            "saved_min": self.saved_min.to_dict(),
            "steps": steps,
        }


def like_for_like(
    runner: Runner,
    scenario: Scenario,
    strategies: Sequence[str] = (),
    seeds: int = 1,
    progress: Progress | None = None,
) -> LikeForLike:
    """Run every change of `changes_of`. They are the same whichever `strategies` are being compared."""
    changes, days = changes_of(scenario), []
    for day in days_of(scenario, seeds):
        runs = (runner(day.with_values(**change.values), change.strategy) for change in changes)
        minutes = np.array([Outcome.of(run).total_min for run in runs])
        days.append(minutes[:, ~np.isnan(minutes).any(axis=0)])

    def saved(before: int, after: int) -> Interval:
        return trip_interval([minutes[before] - minutes[after] for minutes in days])

    means = np.transpose([minutes.sum(axis=1) / max(minutes.shape[1], 1) for minutes in days])
    rungs = (
        Rung(*change[:3], interval(means[at]), saved(max(at - 1, 0), at)) for at, change in enumerate(changes)
    )
    return LikeForLike(tuple(rungs), float(np.mean([minutes.shape[1] for minutes in days])), saved(0, -1))


def changes_of(scenario: Scenario) -> list[Change]:
    """Booking starts under the rules nearest to not booking, which then become the scenario's one by one."""
    own = scenario.settings
    fine = sorted({*_FINE_LEVELS, *own.lcb})
    plain: dict[str, Any] = {"tolerance_min": 0}
    loose = plain | {"slot_min": 1}
    short = loose | {"trim_last_stop": True}
    levels, last_stop = (
        "/".join(map(str, own.lcb)),
        "charges only what is needed" if own.trim_last_stop else "charges up to a level",
    )
    return [
        Change("Today's apps", "Drivers see the lines, and charge any amount", "live", plain),
        Change("Sharing plans", "Drivers announce their stops, and still queue", "csdb", plain),
        Change(
            "Booking itself",
            "1-minute timeslots, a level every 10%, a short last stop",
            "ocp",
            short | {"lcb": fine if len(fine) <= 20 else own.lcb},
        ),
        Change("Charge levels", f"Cars charge up to {levels}%", "ocp", short),
        Change("The last stop", f"It {last_stop}", "ocp", loose),
        Change("Timeslots", f"Ports are booked {own.slot_min} min at a time", "ocp", plain),
        Change("Looking ahead", f"Each booking spares the next {own.lookahead} drivers", "ocp-po", plain),
        Change("Prices", "Look ahead over the whole day, by slot prices", "ocp-price", plain),
        Change("The tolerance", f"A driver may be sent {own.tolerance_min} min slower", "ocp-price", {}),
    ]
