"""The delay from crowding in three parts: removed, open to better routing, and left for ports."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from perp_core.results.amounts import minutes_a_trip, saving_phrase
from perp_core.results.difference import Difference, saved_a_trip
from perp_core.results.intervals import Interval, interval, paired_interval
from perp_core.results.run import Run
from perp_core.simulation.stream import Progress
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.bound import lower_bound, on_ideal_day
from perp_core.studies.compare.compare import Runner, days_of
from perp_core.studies.compare.finding import IDEAL_DAY
from perp_core.studies.scenario.scenario import Scenario

PLAIN = "ocp"


@dataclass(frozen=True, slots=True)
class Shares:
    """One strategy's `removed_min` of the delay, and the most that better routing could still remove."""

    strategy: str
    removed_min: Interval
    routing_min: Interval
    saved_a_trip_min: Interval


@dataclass(frozen=True, slots=True)
class DelaySplit:
    """`delay_min` is that of plain reservations, and only more ports can remove `ports_min` of it.

    For each strategy, its two shares and `ports_min` add up to the delay. They are sums over `trips` a day.
    """

    key: ClassVar[str] = "delay_split"

    delay_min: Interval
    ports_min: Interval
    strategies: tuple[Shares, ...]
    trips: float
    notes: tuple[str, ...] = ()

    def percent(self, minutes: Interval) -> float:
        """Minutes as a share of the delay."""
        return 100 * minutes.mean / self.delay_min.mean if self.delay_min.mean else 0.0

    def a_trip(self, minutes: Interval) -> Interval:
        """A sum as minutes a trip."""
        return minutes.scaled(1 / max(self.trips, 1))

    def summary(self) -> str:
        plain, best = strategy_info(PLAIN).label, max(self.strategies, key=lambda row: row.removed_min.mean)
        if self.delay_min.mean <= 0:
            return " ".join(
                [f"With {plain}, crowding delays nobody, so there is nothing to remove.", *self.notes]
            )
        sentences = [f"With {plain}, crowding costs {minutes_a_trip(self.a_trip(self.delay_min))}."]
        if removes := best.removed_min.mean > 0:
            label = strategy_info(best.strategy).label
            share = self.percent(best.removed_min)
            sentences.append(
                f"{label} {saving_phrase(best.saved_a_trip_min)}, which is {share:.0f}% of that."
            )
        sentences.append(
            f"Better routing could remove at most {self.percent(best.routing_min):.0f}%{' more' * removes}, "
            f"and under these rules only more ports can remove the last {self.percent(self.ports_min):.0f}%."
        )
        return " ".join([*sentences, *self.notes])

    def to_dict(self) -> dict[str, Any]:
        rows = [
            {
                "strategy": row.strategy,
                "removed_min": row.removed_min.to_dict(),
                "routing_min": row.routing_min.to_dict(),
                "saved_a_trip_min": row.saved_a_trip_min.to_dict(),
            }
            for row in self.strategies
        ]
        sums = {"delay_min": self.delay_min.to_dict(), "ports_min": self.ports_min.to_dict()}
        return {"summary": self.summary(), **sums, "strategies": rows}


def split_delay(
    runner: Runner,
    scenario: Scenario,
    strategies: Sequence[str],
    seeds: int = 1,
    progress: Progress | None = None,
) -> DelaySplit:
    """Split the delay for `ocp`, and for those of the strategies that the bound holds for."""
    ideal = on_ideal_day(scenario)
    days = days_of(ideal, seeds)
    bounds = [lower_bound(day.network(), day.requests(), day.settings, progress=progress) for day in days]
    totals: dict[str, list[int]] = {}
    kept: dict[str, list[Run]] = {}
    for name in dict.fromkeys([PLAIN, *strategies]):
        if strategy_info(name).ports == "booked" and (name != "ocp-f" or 100 in ideal.settings.lcb):
            kept[name] = [runner(day, name) for day in days]
            runs = [run.totals() for run in kept[name]]
            if all(run.served == bound.served for run, bound in zip(runs, bounds, strict=True)):
                totals[name] = [run.total_min for run in runs]
    least, empty = [bound.bound_min for bound in bounds], [bound.empty_min for bound in bounds]

    notes = [*bounds[0].notes, *[IDEAL_DAY] * (ideal != scenario)]
    if others := [strategy_info(name).label for name in strategies if name not in totals]:
        listed = ", ".join(others)
        notes.append(f"Left out: {listed}. The bound is for booking the same trips under the same rules.")
    return DelaySplit(
        delay_min=paired_interval(totals[PLAIN], empty),
        ports_min=interval(bound.bound_min - bound.empty_min for bound in bounds),
        strategies=tuple(
            Shares(
                name,
                paired_interval(totals[PLAIN], own),
                paired_interval(own, least),
                saved_a_trip(list(map(Difference.between, kept[PLAIN], kept[name]))),
            )
            for name, own in totals.items()
        ),
        trips=sum(bound.served for bound in bounds) / len(bounds),
        notes=tuple(notes),
    )
