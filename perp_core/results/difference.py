"""One run against another on the same trips: by how much, for whom, and whether it is just noise."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from perp_core.model.clock import duration
from perp_core.results.amounts import count, saving_phrase
from perp_core.results.figures import Trial, figures_of, pooled_excess
from perp_core.results.intervals import Interval, interval, paired_interval, trip_interval
from perp_core.results.run import Run
from perp_core.strategies.registry import strategy_info

_KEYS = (
    *("strategy", "baseline", "saved_min", "saved_percent"),
    *("earlier", "same", "later", "best_gain_min", "worst_loss_min"),
)


@dataclass(frozen=True, kw_only=True)
class Difference:
    """What `strategy` saves on `baseline`, over the trips that all strategies served: the `compared` ones.

    Counts and sums are means over the seeds. The best gain and the worst loss are of any seed. A car that
    is stranded counts as unserved here, since its trip is lost just the same. `saved_a_trip_min` has an
    interval over the seeds or, where there is only one, over its trips. `saved_percent` is a share of the
    baseline's total, and `best_gain_min` and `worst_loss_min` are the most that one driver gains and loses.
    """

    strategy: str
    baseline: str
    saved_min: Interval
    saved_a_trip_min: Interval
    saved_percent: float
    earlier: float
    same: float
    later: float
    best_gain_min: float
    worst_loss_min: float
    before_min: float
    after_min: float
    unserved_before: float
    unserved_after: float

    @classmethod
    def of(cls, trials: Sequence[Trial], strategy: str, baseline: str) -> "Difference":
        old, new = (figures_of(trials, name) for name in (baseline, strategy))
        before, after = ([trial.minutes(name).sum() for trial in trials] for name in (baseline, strategy))
        saved, by_trip = paired_interval(before, after), pooled_excess(trials, baseline, strategy)
        a_trip = saved.scaled(len(trials) / max(by_trip.size, 1)) if saved.n > 1 else trip_interval([by_trip])
        return cls(
            strategy=strategy,
            baseline=baseline,
            saved_min=saved,
            saved_a_trip_min=a_trip,
            saved_percent=float(100 * by_trip.sum() / sum(before)) if sum(before) else 0.0,
            earlier=int((by_trip > 0).sum()) / len(trials),
            same=int((by_trip == 0).sum()) / len(trials),
            later=int((by_trip < 0).sum()) / len(trials),
            best_gain_min=float(by_trip.max(initial=0)),
            worst_loss_min=abs(float(by_trip.min(initial=0))),
            before_min=old.total_min,
            after_min=new.total_min,
            unserved_before=old.unserved + old.stranded,
            unserved_after=new.unserved + new.stranded,
        )

    @classmethod
    def between(cls, before: Run, after: Run) -> "Difference":
        """What a change, such as to the stations, did to one day's trips."""
        difference = cls.of([Trial.pair(before, after)], "after", "before")
        return replace(difference, strategy=after.strategy, baseline=before.strategy)

    @property
    def compared(self) -> float:
        return self.earlier + self.same + self.later

    @property
    def saved_h(self) -> float:
        return self.saved_min.mean / 60

    @property
    def newly_served(self) -> int:
        """Negative where trips were lost."""
        return round(self.unserved_before - self.unserved_after)

    def sentence(self) -> str:
        """The finding. It says "saves" only where the interval rules out noise."""
        name, other = strategy_info(self.strategy).label, strategy_info(self.baseline).label
        saved = self.saved_a_trip_min
        if not self.earlier and not self.later:
            return f"{name} and {other} give every trip the same time."
        if saved.verdict == "noise":
            return f"Against {other}, {name} {saving_phrase(saved)}."
        share = f"{_percent(abs(self.saved_percent))} of the travel time"
        return f"Against {other}, {name} {saving_phrase(saved)}, or {share}."

    def for_whom(self) -> str:
        """Who gains and who loses."""
        earlier = f" (by up to {duration(self.best_gain_min)})" if self.earlier else ""
        later = f" (by up to {duration(self.worst_loss_min)})" if self.later else ""
        return (
            f"With {strategy_info(self.strategy).label}, {'on average ' if self.saved_min.n > 1 else ''}"
            f"{count(self.earlier)} drivers arrive earlier{earlier}, "
            f"{count(self.later)} later{later} and {count(self.same)} at the same time."
        )

    def phrase(self) -> str:
        """What a change does, to follow 'This' or 'Closing it'."""
        served, text = self.newly_served, saving_phrase(self.saved_a_trip_min, loses="costs")
        text += f" for the {_trips(self.compared)} served both before and after"
        more = _trips(abs(served), "more ")
        if served:
            text += f", and makes {more} possible" if served > 0 else f", and leaves {more} unserved"
        return text

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `perp compare`."""
        intervals = {name: getattr(self, name).to_dict() for name in ("saved_min", "saved_a_trip_min")}
        return {name: getattr(self, name) for name in _KEYS} | intervals

    def before_and_after(self) -> dict[str, int]:
        """The JSON of `perp capacity`, for one day."""
        values = {name: getattr(self, name) for name in ("compared", "before_min", "after_min")}
        values |= {"faster": self.earlier, "slower": self.later}
        values |= {"unserved_before": self.unserved_before, "unserved_after": self.unserved_after}
        return {name: round(value) for name, value in (values | {"saved_min": self.saved_min.mean}).items()}


def saved_a_trip(days: Sequence[Difference]) -> Interval:
    """The minutes a trip that are saved, from one `Difference` for each day."""
    return days[0].saved_a_trip_min if len(days) == 1 else interval(day.saved_a_trip_min.mean for day in days)


def _trips(number: float, kind: str = "") -> str:
    return f"{number:,.0f} {kind}{'trip' if number == 1 else 'trips'}"


def _percent(value: float) -> str:
    return f"{value:.2g}%" if value < 1 else f"{value:.1f}%"
