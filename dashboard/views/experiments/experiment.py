"""The Experiments page's sweep: its runs, and what they show."""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from dashboard.shared import text, work
from perp_core.report.charts.sweep import Series, sweep_chart
from perp_core.results.figures import WORST_CASE, Figures
from perp_core.results.intervals import Interval, interval, paired_interval, trip_interval
from perp_core.results.run import TripResult
from perp_core.strategies.registry import STRATEGIES
from perp_core.studies.sweep.sweep import Results, Sweep, cell


class Parameter(NamedTuple):
    """A value of the scenario that can be varied. `phrase` puts one of its values into a sentence."""

    label: str
    values: Sequence[Any]
    default: Sequence[Any]
    phrase: Callable[[Any], str]


class Measure(NamedTuple):
    """One of a run's figures. Where it is a mean over trips, `part` names the figure of a trip."""

    label: str
    unit: str
    of: Callable[[Figures], float]
    part: str = ""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})"


MEASURES = {
    "mean": Measure("Mean trip", "min", lambda run: run.mean_min or 0, "total_min"),
    "wait": Measure("Mean wait", "min", lambda run: run.a_trip("wait_min"), "wait_min"),
    "p95": Measure("95th percentile trip", "min", lambda run: run.p95_min or 0),
    "total": Measure("Total travel time", "h", lambda run: run.total_min / 60),
    "planning": Measure("Planning time", "s", lambda run: run.planning_s),
}


def _identity(trip: TripResult) -> tuple[object, ...]:
    """Who goes where and when, and whether they arrive."""
    request = trip.request
    return request.origin, request.destination, request.depart_min, request.vehicle, trip.path is None


class Experiment(NamedTuple):
    """A sweep over the one value `name`, and the figure that is shown of it."""

    name: str
    parameter: Parameter
    sweep: Sweep
    measure: Measure

    def run(self) -> Results:
        """Runs come from the cache that all pages share."""
        points = self.sweep.points
        return {task: Figures.of(work.run_of(task.scenario, task.strategy)) for _, task in points}

    def figure(self, results: Results) -> go.Figure:
        values = self.sweep.grid[self.name]
        lines = [
            Series(strategy, [interval(self._seeds(results, strategy, value)) for value in values])
            for strategy in self.sweep.strategies
        ]
        return sweep_chart(values, lines, self.parameter.label, self.measure.title)

    def table(self, results: Results) -> list[dict[str, str | float]]:
        """Every measure, as its mean over the seeds."""
        return [
            {self.parameter.label: str(cell(value)), "Strategy": STRATEGIES[strategy].label}
            | {
                measure.title: round(fmean(map(measure.of, self._runs(results, strategy, value))), 1)
                for measure in MEASURES.values()
            }
            for value in self.sweep.grid[self.name]
            for strategy in self.sweep.strategies
        ]

    def sentence(self, results: Results) -> str:
        """The change from the first value to the last, for the strategy that it moves most."""
        first, *_, last = self.sweep.grid[self.name]
        span = text.plain(f"From {self.parameter.phrase(first)} to {self.parameter.phrase(last)}")
        if not (names := [name for name in self.sweep.strategies if name != WORST_CASE]):
            return (
                "Drivers with no live data are a worst case, not today's. Add another strategy for a finding."
            )
        # A sum of hours says little, and grows with the number of cars.
        measure = MEASURES["mean"] if self.measure is MEASURES["total"] else self.measure
        changes = {
            name: paired_interval(*(map(measure.of, self._runs(results, name, at)) for at in (last, first)))
            for name in names
        }
        name = max(changes, key=lambda name: abs(changes[name].mean))
        change, what = self._over_trips(name, measure) or changes[name], measure.label.lower()
        if abs(changes[name].mean) < 0.05:
            return f"{span}, the {what} does not change."
        way, size = "rises" if change.mean > 0 else "falls", change.scaled(1 if change.mean > 0 else -1)
        most = "most " * (len(changes) > 1)
        amount = f"**{size.mean:,.1f} {measure.unit}** " + (
            f"(95% interval {size.coverage}: {size.low:z,.1f} to {size.high:z,.1f})"
            if size.over
            else "(one day, with no interval)"
        )
        noise = ", which may be noise" * (change.verdict == "noise")
        return f"{span}, the {what} {way} {most}with **{STRATEGIES[name].label}**: by {amount}{noise}."

    def _over_trips(self, strategy: str, measure: Measure) -> Interval | None:
        """One day's change trip by trip, where the first value and the last serve the very same trips."""
        if len(self.sweep.seeds) > 1 or not measure.part:
            return None
        first, *_, last = (task for labels, task in self.sweep.points if labels["strategy"] == strategy)
        before, after = (work.run_of(task.scenario, strategy).trips for task in (first, last))
        if list(map(_identity, before)) != list(map(_identity, after)):
            return None
        changes = [
            getattr(new.path, measure.part) - getattr(old.path, measure.part)
            for old, new in zip(before, after, strict=True)
            if old.path
        ]
        return trip_interval([np.array(changes, float)])

    def caveats(self, results: Results) -> list[str]:
        found = []
        if all(self.name in STRATEGIES[name].ignores for name in self.sweep.strategies):
            user = next(info.label for info in STRATEGIES.values() if self.name not in info.ignores)
            found.append(f"None of these strategies uses this setting. Add {user} to see an effect.")
        if unserved := max(run.unserved for run in results.values()):
            found.append(f"Up to {unserved:,} trips of a run cannot be made. Its figures cover the others.")
        if stranded := max(run.stranded for run in results.values()):
            found.append(f"Stranded cars, up to {stranded:,} in a run, are left out of its figures.")
        return found

    def _seeds(self, results: Results, strategy: str, value: Any) -> list[float]:
        return [self.measure.of(run) for run in self._runs(results, strategy, value)]

    def _runs(self, results: Results, strategy: str, value: Any) -> list[Figures]:
        return self.sweep.runs(results, strategy=strategy, **{self.name: value})
