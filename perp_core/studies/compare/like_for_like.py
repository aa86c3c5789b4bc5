"""From today's apps to booking with prices, one difference at a time, and what each one is worth."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from perp_core.results.figures import Outcome
from perp_core.results.intervals import Interval, interval, paired_interval
from perp_core.simulation.stream import Progress
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.compare import Runner, days_of
from perp_core.studies.compare.comparison import ONE_SEED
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
    """The first rung is where it starts. Times are over the `common_trips` that every rung served."""

    key: ClassVar[str] = "like_for_like"

    rungs: tuple[Rung, ...]
    common_trips: float

    def summary(self) -> str:
        if not self.common_trips:
            return "No trip was served under all of the rules, so there are no times to compare."
        first, *changes = self.rungs
        saved = first.mean_min.mean - changes[-1].mean_min.mean
        start, end = (strategy_info(rung.strategy).label for rung in (first, changes[-1]))
        way = "longer" if saved < 0 else "shorter"
        sentences = [f"From {start} to {end}, a trip gets {abs(saved):,.1f} min {way}."]
        worst, *_, best = sorted(changes, key=lambda rung: rung.saved_min.mean)
        for rung, sign, words in ((best, 1, "saving"), (worst, -1, "cost")):
            if (minutes := sign * rung.saved_min.mean) >= 0.05:
                sentences.append(f"The largest {words} comes from {rung.name.lower()}: {minutes:,.1f} min.")
        return " ".join([*sentences, *[ONE_SEED] * (first.mean_min.n == 1)])

    def to_dict(self) -> dict[str, Any]:
        steps = [
            {"name": rung.name, "description": rung.description, "strategy": rung.strategy}
            | {"mean_min": rung.mean_min.to_dict(), "saved_min": rung.saved_min.to_dict()}
            for rung in self.rungs
        ]
        return {"summary": self.summary(), "common_trips": self.common_trips, "steps": steps}


def like_for_like(
    runner: Runner,
    scenario: Scenario,
    strategies: Sequence[str] = (),
    seeds: int = 1,
    progress: Progress | None = None,
) -> LikeForLike:
    """Run every change of `changes_of`. They are the same whichever `strategies` are being compared."""
    changes, means, common_trips = changes_of(scenario), [], []
    for day in days_of(scenario, seeds):
        runs = (runner(day.with_values(**change.values), change.strategy) for change in changes)
        minutes = np.array([Outcome.of(run).total_min for run in runs])
        common = minutes[:, ~np.isnan(minutes).any(axis=0)]
        means.append(common.sum(axis=1) / max(common.shape[1], 1))
        common_trips.append(common.shape[1])
    by_change = np.transpose(means)
    rungs = (
        Rung(*change[:3], interval(by_change[at]), paired_interval(by_change[max(at - 1, 0)], by_change[at]))
        for at, change in enumerate(changes)
    )
    return LikeForLike(tuple(rungs), float(np.mean(common_trips)))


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
