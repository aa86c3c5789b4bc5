"""Where only some drivers take part: those who do, and the others, each against today's apps."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from perp_core.results.amounts import minutes_a_trip
from perp_core.results.figures import LIVE, PUNCTUAL_MIN, Trial
from perp_core.results.intervals import Interval, trip_interval
from perp_core.results.run import Run
from perp_core.strategies.registry import strategy_info


@dataclass(frozen=True, kw_only=True)
class DriverGroup:
    """The drivers who `adopted` a strategy, or those who kept to today's apps beside them.

    The groups make different trips, so they are never set against each other. `live_mean_min` is what
    the same trips take when everybody uses today's apps, and `saved_a_trip_min` is the difference. Both are
    None where `live` was not run. Every figure is a mean over the seeds in which the group has a trip.
    """

    strategy: str
    adopted: bool
    trips: float
    mean_min: float
    mean_wait_min: float
    punctual_percent: float
    stranded: float
    live_mean_min: float | None
    saved_a_trip_min: Interval | None

    @property
    def label(self) -> str:
        verb = "book" if strategy_info(self.strategy).ports == "booked" else "join"
        return f"Those who {verb}" if self.adopted else "The others"

    def phrase(self, *, brief: bool = False) -> str:
        """'those who book save 12 min a trip'. A difference that may be noise is not called a saving."""
        who, saved = self.label.lower(), self.saved_a_trip_min
        if saved is None:
            return f"{who} wait {self.mean_wait_min:,.1f} min a trip"
        if abs(saved.mean) < 0.05 or saved.verdict == "noise":
            return f"{who} see no {'clear ' * (saved.verdict == 'noise')}change"
        verb, size = ("save", saved) if saved.mean > 0 else ("lose", saved.scaled(-1))
        return f"{who} {verb} {minutes_a_trip(size, brief=brief)}"

    def to_dict(self) -> dict[str, Any]:
        saved = self.saved_a_trip_min
        return vars(self) | {"saved_a_trip_min": saved and saved.to_dict()}


def groups_of(trials: Sequence[Trial], strategy: str) -> list[DriverGroup]:
    """Those who take part, then the others. It is empty where everybody takes part."""
    if all(trial.outcomes[strategy].adopted.all() for trial in trials):
        return []
    return [group for adopted in (True, False) if (group := group_of(trials, strategy, adopted))]


def groups_in(run: Run, live: Run | None = None) -> list[DriverGroup]:
    """The groups of one run, set against a run of the same trips under `live` if there is one."""
    runs = ({LIVE: live} if live else {}) | {run.strategy: run}
    return groups_of([Trial.of(None, runs, list(runs))], run.strategy)


def group_of(trials: Sequence[Trial], strategy: str, adopted: bool) -> DriverGroup | None:
    """One group, over its trips that all strategies and `live` served. None if there are none."""
    rows, saved = [], []
    for trial in trials:
        own = trial.outcomes[strategy]
        live, members = trial.outcomes.get(LIVE, own), own.adopted == adopted
        if (timed := members & trial.common & live.served).any():
            punctual = 100.0 * (np.nan_to_num(own.total_min - own.planned_min) <= PUNCTUAL_MIN)
            by_trip = (own.total_min, own.minutes["wait_min"], live.total_min, punctual)
            stranded = own.facts["stranded"][members].sum()
            rows.append((timed.sum(), stranded, *(values[timed].mean() for values in by_trip)))
            saved.append((live.total_min - own.total_min)[timed])
    if not rows:
        return None
    trips, stranded, total, wait, live_total, punctual = np.array(rows, float).T
    is_paired = LIVE in trials[0].outcomes
    return DriverGroup(
        strategy=strategy,
        adopted=adopted,
        trips=float(trips.mean()),
        mean_min=float(total.mean()),
        mean_wait_min=float(wait.mean()),
        punctual_percent=float(punctual.mean()),
        stranded=float(stranded.mean()),
        live_mean_min=float(live_total.mean()) if is_paired else None,
        saved_a_trip_min=trip_interval(saved) if is_paired else None,
    )


def groups_phrase(groups: Sequence[DriverGroup]) -> str:
    """'those who book save 12 min a trip (...) and the others lose 3 min (...)'."""
    first, *rest = groups
    is_explained = "interval" in first.phrase()
    return " and ".join([first.phrase(), *(each.phrase(brief=is_explained) for each in rest)])


def groups_sentence(groups: Sequence[DriverGroup]) -> str:
    """Whether one strategy pays those who take part, and what it does to the others."""
    if not groups:
        return ""
    name, phrases = strategy_info(groups[0].strategy).label, groups_phrase(groups)
    against = ", against the same trips with everybody on today's apps" * bool(groups[0].saved_a_trip_min)
    return f"With {name}, {phrases}{against}."
