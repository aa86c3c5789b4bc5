"""The price of fairness: what everyone gains if a driver may be sent a little slower than their optimum."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from perp_core.model import InputError
from perp_core.results.amounts import saving_phrase
from perp_core.results.difference import Difference
from perp_core.results.intervals import Interval
from perp_core.simulation.stream import Progress
from perp_core.strategies.registry import STRATEGIES, strategy_info
from perp_core.studies.compare.who_pays import YARDSTICKS, payers_of
from perp_core.studies.scenario.scenario import Scenario, require_ideal_day

TOLERANCES_MIN = (0, 5, 10, 20, 30)


@dataclass(frozen=True, slots=True)
class FairnessPoint:
    """One tolerance.

    `saved_min` and `saved_a_trip_min` are against `ocp` on the same trips. A driver's *loss* is the minutes
    by which their path is slower than the fastest one they could have booked at that moment; `losers` counts
    those with any. Each `later_than` figure counts the drivers who arrive later than under that strategy.
    """

    tolerance_min: int
    total_min: int
    saved_min: int
    worst_loss_min: int
    total_loss_min: int
    losers: int
    later_than_ocp: int = 0
    later_than_live: int = 0
    saved_a_trip_min: Interval = field(kw_only=True)


@dataclass(frozen=True, slots=True)
class Fairness:
    """Total saving against individual loss for one strategy, by rising tolerance."""

    strategy: str
    served: int
    points: tuple[FairnessPoint, ...]

    def summary(self) -> str:
        """One sentence for people."""
        first, best = self.points[0], max(self.points, key=lambda point: point.saved_min)
        name, plain = (strategy_info(each).label for each in (self.strategy, "ocp"))
        opening = (
            f"Against {plain}, {name} with a tolerance of {first.tolerance_min} min "
            f"{saving_phrase(first.saved_a_trip_min)}"
        )
        if best is first:
            return f"{opening}, and no larger tolerance tried does better on these trips."
        return (
            f"{opening}. At {best.tolerance_min} min it {saving_phrase(best.saved_a_trip_min, brief=True)}, "
            f"while {best.losers:,} of {self.served:,} drivers give up time, "
            f"{best.worst_loss_min} min at the most."
        )

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def fairness(
    scenario: Scenario,
    strategy: str = "ocp-price",
    tolerances: Sequence[int] = TOLERANCES_MIN,
    *,
    progress: Progress | None = None,
) -> Fairness:
    """Run a strategy at each tolerance, with guaranteed bookings, on the scenario's trips."""
    require_ideal_day(scenario, "The price of fairness")
    if not strategy_info(strategy).uses_tolerance:
        names = ", ".join(info.name for info in STRATEGIES.values() if info.uses_tolerance)
        raise InputError(f"{strategy} has no use for a tolerance. Choose one of {names}.")
    if not tolerances:
        raise InputError("Give at least one tolerance, such as 0,5,10.")
    variants = [
        scenario.with_values(tolerance_min=value, queue="booked") for value in sorted(set(tolerances))
    ]

    def report(step: int) -> Progress | None:
        return progress and (
            lambda done, total: progress(
                100 * step + 100 * done // total, 100 * (len(variants) + len(YARDSTICKS))
            )
        )

    yardsticks = {
        name: [variants[0].run(name, progress=report(step))] for step, name in enumerate(YARDSTICKS)
    }
    baseline, points = yardsticks["ocp"][0].totals(), []
    for step, variant in enumerate(variants, len(YARDSTICKS)):
        run = variant.run(strategy, progress=report(step))
        total, payers = run.totals().total_min, payers_of([run], yardsticks)
        asked = payers.asked
        points.append(
            FairnessPoint(
                tolerance_min=variant.settings.tolerance_min,
                total_min=total,
                saved_min=baseline.total_min - total,
                worst_loss_min=round(asked.worst_min),
                total_loss_min=round(asked.mean_min * asked.drivers),
                losers=round(asked.drivers),
                saved_a_trip_min=Difference.between(yardsticks["ocp"][0], run).saved_a_trip_min,
                later_than_ocp=round(payers.later_than["ocp"].drivers),
                later_than_live=round(payers.later_than["live"].drivers),
            )
        )
    return Fairness(strategy, baseline.served, tuple(points))
