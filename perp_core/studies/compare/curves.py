"""Time a trip against the share of drivers who book, or against the amount of disturbance."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from perp_core.model import InputError
from perp_core.model.errors import unknown
from perp_core.model.real_day import ORDINARY
from perp_core.results.amounts import count, interval_note, saving_phrase
from perp_core.results.difference import Difference
from perp_core.results.figures import LIVE, LOWER_BOUNDS, WORST_CASE, Outcome, Trial, figures_of
from perp_core.results.groups import DriverGroup, group_of, groups_phrase
from perp_core.results.intervals import Interval, interval
from perp_core.results.run import Run
from perp_core.simulation.predictors import by_departure
from perp_core.strategies.registry import strategy_info
from perp_core.studies.scenario.scenario import Scenario

ADOPTION, DISTURBANCE = "adoption", "disturbance"
POINTS: dict[str, tuple[float, ...]] = {ADOPTION: (0, 10, 25, 50, 75, 100), DISTURBANCE: (0, 0.5, 1, 2, 3)}
"""Percentages of drivers, and multiples of each disturbance of the ordinary day."""


@dataclass(frozen=True, eq=False)
class Curve:
    """`strategies`, of which the first is `live`, at each of the POINTS of a `kind`.

    `trials` holds each point's seeds. Times cover the trips that were served at every point, so that a line
    does not move because its trips change.
    """

    kind: str
    strategies: tuple[str, ...]
    trials: Mapping[float, tuple[Trial, ...]]

    @property
    def common_trips(self) -> float:
        return float(np.mean([trial.common.sum() for trial in self.trials[0]]))

    def mean_min(self, strategy: str, point: float) -> Interval:
        """The mean trip."""
        return interval(trial.minutes(strategy).mean() for trial in self.trials[point])

    def saved(self, strategy: str, point: float) -> Interval:
        """Minutes a trip saved on today's apps."""
        return Difference.of(self.trials[point], strategy, LIVE).saved_a_trip_min

    def group(self, strategy: str, point: float, adopted: bool) -> DriverGroup | None:
        """Those who take part, or the others, where there are any."""
        return group_of(self.trials[point], strategy, adopted) if point or self.kind != ADOPTION else None

    def stranded(self, strategy: str, point: float) -> float:
        return figures_of(self.trials[point], strategy).stranded

    def lead(self) -> str:
        """The strategy that the sentence is about: the fastest that books, or else the fastest."""

        def rank(name: str) -> tuple[bool, float]:
            minutes = sum(self.mean_min(name, point).mean for point in self.trials)
            return strategy_info(name).ports != "booked", minutes

        return min(self.strategies[1:], key=rank)

    def sentence(self) -> str:
        """The finding."""
        name = self.lead()
        places = {10: "with 10% taking part", 50: "with half", 100: "with everybody"}
        if self.kind == DISTURBANCE:
            places = {0: "on an ideal day", 1: "on an ordinary day", 3: "with three times its disturbances"}
        first, second, last = (
            f"{where} it {saving_phrase(self.saved(name, at), brief=number > 0)}"
            for number, (at, where) in enumerate(places.items())
        )
        text = f"{strategy_info(name).label} against today's apps: {first}; {second}; and {last}."
        groups = (self.group(name, 10, adopted) for adopted in (True, False) if self.kind == ADOPTION)
        found = [group for group in groups if group]
        return f"{text} At 10%, {groups_phrase(found)}." if found else text

    def note(self) -> str:
        """What the times cover."""
        noise = interval_note(self.saved(self.lead(), max(self.trials)))
        cover = f"Times cover the {count(self.common_trips)} trips that were served at every point."
        thinner = "No-shows thin the traffic, so a trip can get shorter as more goes wrong. "
        return f"{cover} {thinner * (self.kind == DISTURBANCE)}{noise}"

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `perp compare --curve`."""
        points = [
            {
                "value": point,
                "strategy": name,
                "mean_min": self.mean_min(name, point).to_dict(),
                "saved_a_trip_min": self.saved(name, point).to_dict(),
                "stranded": self.stranded(name, point),
                "groups": [
                    group.to_dict()
                    for adopted in (True, False)
                    if name != LIVE and (group := self.group(name, point, adopted))
                ],
            }
            for point in self.trials
            for name in self.strategies
        ]
        about = {"kind": self.kind, "summary": self.sentence(), "common_trips": self.common_trips}
        return about | {"points": points}


def curve_strategies(strategies: Sequence[str]) -> tuple[str, ...]:
    """`live`, and those of the strategies that drivers could take up in its place."""
    return LIVE, *(name for name in strategies if name not in (LIVE, WORST_CASE, *LOWER_BOUNDS))


def curve_runs(
    kind: str, day: Scenario, strategies: Sequence[str]
) -> dict[tuple[float, str], tuple[Scenario, str]]:
    """What to run for each point and strategy. Where nobody takes part, that is `live`."""
    if kind not in POINTS:
        raise unknown("curve", kind, POINTS)
    if len(names := curve_strategies(strategies)) < 2:
        raise InputError("A curve needs a strategy that drivers could take up, such as ocp or csdb. Add one.")
    runs = {}
    for point in POINTS[kind]:
        scaled = {name: point * value for name, value in ORDINARY.items()}
        varied = day.with_values(**{"adoption_percent": float(point)} if kind == ADOPTION else scaled)
        for name in names:
            is_live = name == LIVE or not varied.real_day.adoption_percent
            runs[point, name] = (
                (varied.with_values(adoption_percent=100.0), LIVE) if is_live else (varied, name)
            )
    return runs


def curve_with(
    runner: Callable[[Scenario, str], Run], kind: str, days: Sequence[Scenario], strategies: Sequence[str]
) -> Curve:
    """A curve over some days, one a seed, taking each run from `runner`."""
    names, trials = curve_strategies(strategies), dict[float, tuple[Trial, ...]]()
    for day in days:
        wanted, requests = curve_runs(kind, day, strategies), tuple(by_departure(day.requests()))
        outcomes = {task: Outcome.of(runner(*task)) for task in dict.fromkeys(wanted.values())}
        common = np.all([outcome.served for outcome in outcomes.values()], axis=0)
        if not common.any():
            raise InputError(
                f"No trip was served at every point of the {kind} curve. Use more trips, or a larger reserve."
            )
        for point in POINTS[kind]:
            own = {name: outcomes[wanted[point, name]] for name in names}
            trials[point] = (*trials.get(point, ()), Trial(day.travel.seed, requests, own, common))
    return Curve(kind, names, trials)
