"""A run's figures, worked out in one way for comparisons, sweeps, capacity studies and reports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from perp_core.model import InputError, Request
from perp_core.model.path import TIME_PARTS
from perp_core.results.load import Load
from perp_core.results.run import Run

EMPTY, NO_WAIT = "ocp-empty", "no-wait"
LOWER_BOUNDS = (EMPTY, NO_WAIT)
LIVE, WORST_CASE = "live", "uncoordinated"
PUNCTUAL_MIN = 15
MINUTES = ("total_min", *TIME_PARTS)
COUNTS = ("unserved", "no_show", "stranded", "rebookings")
TRIP_FACTS = (*COUNTS, "adopted")
PART_LABELS = dict(zip(TIME_PARTS, ("Driving", "Stopping", "Waiting", "Charging"), strict=True))

Values = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Outcome:
    """A run as arrays with one value a trip: NaN where it was not served, or had no plan to miss.

    `facts` holds each trip's values of `TRIP_FACTS`.
    """

    minutes: Mapping[str, Values]
    planned_min: Values
    stops: Values
    planning_s: float
    facts: Mapping[str, NDArray[np.int32]]
    peak_kw: float = 0

    @classmethod
    def of(cls, run: Run) -> "Outcome":
        minutes = {
            name: np.array([getattr(trip.path, name) if trip.path else np.nan for trip in run.trips], float)
            for name in MINUTES
        }
        planned = [trip.planned.total_min if trip.planned else np.nan for trip in run.trips]
        stops = [len(trip.path.stops) if trip.path else np.nan for trip in run.trips]
        facts = {name: np.array([getattr(trip, name) for trip in run.trips], np.int32) for name in TRIP_FACTS}
        peak_kw = float(Load(run).mean_kw().max(initial=0))
        return cls(minutes, np.array(planned, float), np.array(stops, float), run.planning_s, facts, peak_kw)

    @property
    def total_min(self) -> Values:
        return self.minutes["total_min"]

    @property
    def served(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.total_min)

    @property
    def adopted(self) -> NDArray[np.bool_]:
        return self.facts["adopted"] > 0


@dataclass(frozen=True, eq=False)
class Trial:
    """One seed's trips in several runs. Times cover the `common` trips: those that all strategies served."""

    seed: int | None
    requests: tuple[Request, ...]
    outcomes: Mapping[str, Outcome]
    common: NDArray[np.bool_]

    @classmethod
    def of(cls, seed: int | None, runs: Mapping[str, Run], strategies: Sequence[str]) -> "Trial":
        requests = tuple(trip.request for trip in runs[strategies[0]].trips)
        for name, run in runs.items():
            if tuple(trip.request for trip in run.trips) != requests:
                raise InputError(
                    f"The runs of {strategies[0]} and {name} are not of the same trips. "
                    "Run both with the same demand, cars and seed."
                )
        outcomes = {name: Outcome.of(run) for name, run in runs.items()}
        return cls(seed, requests, outcomes, np.all([outcomes[name].served for name in strategies], axis=0))

    @classmethod
    def pair(cls, before: Run, after: Run) -> "Trial":
        """Two runs of the same trips, under the names "before" and "after"."""
        return cls.of(None, {"before": before, "after": after}, ("before", "after"))

    def minutes(self, strategy: str, part: str = "total_min") -> Values:
        """One value for each common trip."""
        return self.outcomes[strategy].minutes[part][self.common]

    def excess(self, strategy: str, over: str) -> Values:
        """How much longer each common trip took than under `over`, leaving out any that `over` lacks."""
        return _known(self.minutes(strategy) - self.minutes(over))

    def lateness(self, strategy: str) -> Values:
        """Actual minus planned minutes of each common trip. It is empty where no plan could fail."""
        late = self.minutes(strategy) - self.outcomes[strategy].planned_min[self.common]
        return np.nan_to_num(late) if _known(late).size else _known(late)


@dataclass(frozen=True, kw_only=True)
class Figures:
    """One strategy's figures. None stands for what does not apply.

    Times are over the trips that all strategies served. Counts and sums are means over the seeds, while
    percentiles and worst cases are over the trips of all seeds together. Only a sweep measures `cpu_s`
    and `routing_rows`, the mean size of the paper's routing table.

    `avoidable_min` is the time above `ocp-empty`, and `above_floor_min` the time above `no-wait`. A name
    with `p95` or `worst` is the 95th percentile or the largest of single trips. Where a plan can fail,
    `planned_total_min` is the time first promised, `late_trips` counts the trips that took longer, the
    `late_min` figures say by how much, and `punctual_percent` is the share at most 15 minutes over.
    `rebookings` counts changed bookings. `peak_kw` is the region's highest load over a quarter of an hour,
    from every car that charged. `planning_s` is by the clock, without loading, compiling or learning prices.
    """

    strategy: str = ""
    served: float
    unserved: float
    total_min: float
    drive_min: float
    overhead_min: float
    wait_min: float
    charge_min: float
    stops: float
    planning_s: float
    # A figure added here needs a default, so that stored sweeps without it still open.
    mean_min: float | None = None
    p95_min: float | None = None
    worst_min: float | None = None
    p95_wait_min: float | None = None
    worst_wait_min: float | None = None
    avoidable_min: float | None = None
    p95_avoidable_min: float | None = None
    worst_avoidable_min: float | None = None
    above_floor_min: float | None = None
    planned_total_min: float | None = None
    late_trips: float | None = None
    worst_late_min: float | None = None
    cpu_s: float | None = None
    routing_rows: float | None = None
    no_show: float = 0
    stranded: float = 0
    rebookings: float = 0
    peak_kw: float | None = None
    p95_late_min: float | None = None
    punctual_percent: float | None = None
    adopters_mean_min: float | None = None
    others_mean_min: float | None = None

    @classmethod
    def of(cls, run: Run) -> "Figures":
        """One run's figures over its served trips. Nothing is averaged over seeds, so counts are whole."""
        figures = figures_of([Trial.of(None, {run.strategy: run}, [run.strategy])], run.strategy)
        whole: dict[str, Any] = {
            name: round(value)
            for name, value in vars(figures).items()
            if isinstance(value, float) and not name.endswith(("mean_min", "_percent", "_s"))
        }
        return replace(figures, **whole)

    def a_trip(self, part: str) -> float:
        """One run's mean of `total_min`, or of a part such as `wait_min`, over its served trips."""
        return float(getattr(self, part) / max(self.served, 1))

    def to_dict(self, names: Sequence[str]) -> dict[str, Any]:
        """The named figures. Each output lists its own, so that a new figure changes none by accident."""
        return {name: getattr(self, name) for name in names}


def figures_of(trials: Sequence[Trial], strategy: str) -> Figures:
    """A strategy's figures over some seeds."""
    seeds, outcomes = len(trials), [trial.outcomes[strategy] for trial in trials]
    parts = {name: np.concatenate([trial.minutes(strategy, name) for trial in trials]) for name in MINUTES}
    sums = {name: float(values.sum()) / seeds for name, values in parts.items()}
    total, late = parts["total_min"], np.concatenate([trial.lateness(strategy) for trial in trials])
    avoidable, above_floor = (pooled_excess(trials, strategy, bound) for bound in LOWER_BOUNDS)
    adopted = np.concatenate([trial.outcomes[strategy].adopted[trial.common] for trial in trials])
    return Figures(
        strategy=strategy,
        served=sum(int(outcome.served.sum()) for outcome in outcomes) / seeds,
        **{name: sum(int(outcome.facts[name].sum()) for outcome in outcomes) / seeds for name in COUNTS},
        **sums,
        stops=sum(float(trial.outcomes[strategy].stops[trial.common].sum()) for trial in trials) / seeds,
        mean_min=_mean(total),
        adopters_mean_min=None if adopted.all() else _mean(total[adopted]),
        others_mean_min=_mean(total[~adopted]),
        p95_min=percentile(total, 95),
        worst_min=percentile(total, 100),
        p95_wait_min=percentile(parts["wait_min"], 95),
        worst_wait_min=percentile(parts["wait_min"], 100),
        avoidable_min=float(avoidable.sum()) / seeds if avoidable.size else None,
        p95_avoidable_min=percentile(avoidable, 95),
        worst_avoidable_min=percentile(avoidable, 100),
        above_floor_min=float(above_floor.sum()) / seeds if above_floor.size else None,
        planned_total_min=sums["total_min"] - float(late.sum()) / seeds if late.size else None,
        late_trips=int((late > 0).sum()) / seeds if late.size else None,
        worst_late_min=percentile(np.maximum(late, 0), 100),
        p95_late_min=percentile(np.maximum(late, 0), 95),
        punctual_percent=_mean(np.where(late <= PUNCTUAL_MIN, 100.0, 0.0)),
        planning_s=sum(outcome.planning_s for outcome in outcomes) / seeds,
        peak_kw=sum(outcome.peak_kw for outcome in outcomes) / seeds,
    )


def pooled_excess(trials: Sequence[Trial], strategy: str, over: str) -> Values:
    """`Trial.excess` for all seeds together. It is empty where `over` was not run."""
    return np.concatenate([[], *(trial.excess(strategy, over) for trial in trials if over in trial.outcomes)])


def percentile(values: Values, percent: float) -> float | None:
    """The least value that this share of the trips does not exceed, so always a real trip's."""
    return float(np.percentile(values, percent, method="inverted_cdf")) if values.size else None


def _mean(values: Values) -> float | None:
    return float(values.mean()) if values.size else None


def _known(values: Values) -> Values:
    return values[~np.isnan(values)]
