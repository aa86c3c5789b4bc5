"""The result of running several strategies on the same trips."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from perp_core.model import RealDay
from perp_core.network.base import Network
from perp_core.results.amounts import amount, count, saving_phrase
from perp_core.results.difference import Difference
from perp_core.results.figures import (
    EMPTY,
    LIVE,
    MINUTES,
    PART_LABELS,
    WORST_CASE,
    Figures,
    Trial,
    figures_of,
)
from perp_core.results.groups import DriverGroup, groups_of, groups_sentence
from perp_core.results.run import Run
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.curves import Curve
from perp_core.studies.compare.finding import Finding

if TYPE_CHECKING:
    import pandas as pd

ONE_SEED = "One seed cannot tell a gain from noise."

_KEYS = (
    *("strategy", "served", "unserved", *MINUTES, "mean_min", "p95_min", "worst_min"),
    *("avoidable_min", "p95_avoidable_min", "worst_avoidable_min", "above_floor_min"),
    *("planned_total_min", "late_trips", "worst_late_min", "planning_s"),
    "peak_kw",
    *("no_show", "stranded", "rebookings", "p95_late_min", "punctual_percent"),
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """`strategies` on the same trips, with the first as the baseline.

    `runs` holds each strategy's whole run for the first seed, and `trials` the minutes of every seed.
    `curves` and `findings` are the further studies that were asked for.
    """

    strategies: tuple[str, ...]
    runs: Mapping[str, Run]
    trials: tuple[Trial, ...]
    curves: tuple[Curve, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def baseline(self) -> str:
        return self.strategies[0]

    @property
    def network(self) -> Network:
        return self.runs[self.baseline].network

    @property
    def day(self) -> RealDay:
        """The kind of day. Some strategies ignore a part of it, so it is read from a run that has most."""
        days = (run.day for run in self.runs.values())
        return max(days, key=lambda day: (day.adoption_percent < 100, day.port_failure_percent))

    @property
    def common_trips(self) -> float:
        """How many trips every strategy served, as a mean over the seeds."""
        return float(np.mean([trial.common.sum() for trial in self.trials]))

    @cached_property
    def figures(self) -> dict[str, Figures]:
        """Each strategy's figures."""
        return {name: figures_of(self.trials, name) for name in self.strategies}

    def difference(self, strategy: str, baseline: str | None = None) -> Difference:
        """What one strategy saves on another, by default on the first."""
        return Difference.of(self.trials, strategy, baseline or self.baseline)

    def differences(self) -> list[Difference]:
        """Each other strategy against the baseline."""
        return [self.difference(name) for name in self.strategies[1:]]

    def groups(self, strategy: str | None = None) -> list[DriverGroup]:
        """Those who take part and the others, for one strategy or all. Empty where everybody takes part."""
        names = [strategy] if strategy else self.strategies
        return [group for name in names for group in groups_of(self.trials, name)]

    def ranking(self) -> list[str]:
        """Least total time first. Lower bounds come last, since no driver can have them."""
        return sorted(self.strategies, key=lambda name: (_is_lower_bound(name), self.figures[name].total_min))

    def headline(self) -> Difference:
        """The fastest strategy against the baseline, or against the next one if it is the baseline.

        The worst case has no part in it, unless there is nothing else to compare.
        """
        (first, second, *_), baseline = self._contenders(), self._realistic_baseline()
        return self.difference(first, second if first == baseline else baseline)

    def booking(self) -> Difference | None:
        """The fastest strategy that books against the baseline, if the headline is about none such."""
        lead = self.headline()
        booking = [name for name in self.ranking() if strategy_info(name).ports == "booked"]
        if not booking or {lead.strategy, lead.baseline} & {*booking}:
            return None
        return self.difference(booking[0], self._realistic_baseline())

    def _realistic_baseline(self) -> str:
        return next(name for name in self.strategies if name in self._contenders())

    def _contenders(self) -> list[str]:
        ranked = self.ranking()
        realistic = [name for name in ranked if name != WORST_CASE]
        return realistic if len(realistic) > 1 and not _is_lower_bound(realistic[1]) else ranked

    def sentence(self) -> str:
        """The finding, with what it cannot show."""
        if not self.common_trips:
            return "No trip was served by every strategy, so there are no times to compare."
        headline = self.headline()
        untested = len(self.trials) == 1 and (headline.earlier or headline.later)
        sentences = [headline.sentence(), *self._slot_free(headline)]
        if booking := self.booking():
            name, saving = strategy_info(booking.strategy).label, saving_phrase(booking.saved_a_trip_min)
            sentences.append(
                f"Against {strategy_info(booking.baseline).label}, booking with {name} {saving}."
            )
        return " ".join([*sentences, *([ONE_SEED] if untested else [])])

    def _slot_free(self, lead: Difference) -> list[str]:
        """Why a strategy that queues can beat one that books, where charging time is the reason."""
        winner, loser = self.figures[lead.strategy], self.figures[lead.baseline]
        kinds = [strategy_info(figures.strategy).ports for figures in (winner, loser)]
        saved, on_charging = lead.saved_min.mean, loser.charge_min - winner.charge_min
        if (
            kinds != ["queue", "booked"]
            or self.runs[lead.baseline].queue != "booked"
            or not 0 < saved < 2 * on_charging
        ):
            return []
        return [f"It has no timeslots to round up to, and spends {amount(on_charging)} less at the plug."]

    def caveats(self) -> list[str]:
        """Whatever keeps the finding from being the whole story."""
        found = []
        (first, second, *_), lead = self._contenders(), self.headline()
        if WORST_CASE in (lead.strategy, lead.baseline):
            found.append(f"Drivers with no live data are a worst case, not today's: compare with {LIVE}.")
        rivals = lead.baseline != second and not _is_lower_bound(second)
        if rivals and self.common_trips and self.difference(first, second).saved_min.verdict == "noise":
            found.append(f"Its lead over {strategy_info(second).label} may be noise.")
        left_out = []
        if no_shows := self.figures[self.baseline].no_show:
            left_out.append(f"No-shows: {count(no_shows)}.")
        for word in ("unserved", "stranded"):
            counts = {strategy_info(name).label: getattr(each, word) for name, each in self.figures.items()}
            if any(counts.values()):
                listed = ", ".join(f"{label} {count(trips)}" for label, trips in counts.items())
                left_out.append(f"{word.capitalize()}: {listed}.")
        covered = f"Times cover the {count(self.common_trips)} trips that every strategy served."
        covered *= bool(self.common_trips)
        return [*found, " ".join([covered, *left_out]).strip()] if left_out else found

    def groups_sentence(self) -> str:
        """How the two groups fare under the fastest strategy that books, or else the fastest of all."""
        names = sorted(self._contenders(), key=lambda name: strategy_info(name).ports != "booked")
        return groups_sentence(next(filter(None, map(self.groups, names)), []))

    def source_of(self, difference: Difference) -> str:
        """Which parts of a trip a difference comes from, largest first. Empty where none moves by much."""
        own, other = self.figures[difference.strategy], self.figures[difference.baseline]
        extra = {
            word.lower(): (getattr(own, part) - getattr(other, part)) / max(self.common_trips, 1)
            for part, word in PART_LABELS.items()
        }
        parts = [
            f"{abs(minutes):,.1f} min {'more' if minutes > 0 else 'less'} {word}"
            for word, minutes in sorted(extra.items(), key=lambda item: -abs(item[1]))
            if abs(minutes) >= 0.05
        ]
        name, baseline = (strategy_info(each.strategy).label for each in (own, other))
        return f"A mean trip with {name} has {', '.join(parts)} than with {baseline}." if parts else ""

    def summary(self) -> str:
        """A few sentences for people: who wins, by how much, and for whom."""
        whom = [self.headline().for_whom()] if self.common_trips else []
        return " ".join(filter(None, [self.sentence(), *self.caveats(), *whom, self.groups_sentence()]))

    def table(self) -> "pd.DataFrame":
        """A row for each strategy: its figures, and what it saves on the baseline."""
        import pandas as pd

        rows = []
        for name, figures in self.figures.items():
            difference = self.difference(name)
            saved, own = difference.saved_min, name == self.baseline
            row = figures.to_dict(_KEYS) | difference.to_dict() | {"saved_min": saved.mean}
            row["saved_a_trip_min"] = difference.saved_a_trip_min.mean
            bounds = {"saved_low_min": saved.low, "saved_high_min": saved.high}
            rows.append(row | bounds | {"verdict": "baseline" if own else saved.verdict})
        frame = pd.DataFrame(rows).set_index("strategy")
        return frame.astype({name: float for name in frame if name not in ("baseline", "verdict")})

    def trips(self) -> "pd.DataFrame":
        """A row for each seed, strategy and trip."""
        import pandas as pd

        frames = (
            pd.DataFrame(self._columns(trial, name)) for trial in self.trials for name in self.strategies
        )
        return pd.concat(frames, ignore_index=True).astype({"seed": "Int64"})

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `perp compare`."""
        return {
            "summary": self.summary(),
            "baseline": self.baseline,
            "common_trips": self.common_trips,
            "strategies": [figures.to_dict(_KEYS) for figures in self.figures.values()],
            "differences": [difference.to_dict() for difference in self.differences()],
            "day": asdict(self.day),
            "groups": [group.to_dict() for group in self.groups()],
            "curves": [curve.to_dict() for curve in self.curves],
            "seeds": [
                {
                    "seed": trial.seed,
                    "common_trips": int(trial.common.sum()),
                    "strategies": [figures_of([trial], name).to_dict(_KEYS) for name in self.strategies],
                }
                for trial in self.trials
            ],
            "stations_generated": self.network.generated,
            "notes": [*self.network.notes, *self.notes()],
            **{finding.key: finding.to_dict() for finding in self.findings},
        }

    def notes(self) -> list[str]:
        """The notes of the runs, each once."""
        days = {run.day.describe() for run in self.runs.values()}
        notes = (note for run in self.runs.values() for note in run.notes if note not in days)
        return list(dict.fromkeys(filter(None, [self.day.describe(), *notes])))

    def _columns(self, trial: Trial, strategy: str) -> dict[str, Any]:
        outcome, empty = trial.outcomes[strategy], trial.outcomes.get(EMPTY)
        asked = ("id", "origin", "destination", "depart_min")
        return {
            "seed": trial.seed,
            "strategy": strategy,
            **{name: [getattr(request, name) for request in trial.requests] for name in asked},
            "served": outcome.served,
            "served_by_all": trial.common,
            **outcome.minutes,
            "planned_total_min": outcome.planned_min,
            "avoidable_min": outcome.total_min - (empty.total_min if empty else np.nan),
            "saved_min": trial.outcomes[self.baseline].total_min - outcome.total_min,
            **{name: outcome.facts[name] > 0 for name in ("adopted", "no_show", "stranded")},
            "rebookings": outcome.facts["rebookings"],
        }

    def __repr__(self) -> str:
        return f"<Comparison: {self.sentence()}>"


def _is_lower_bound(strategy: str) -> bool:
    return strategy_info(strategy).ports == "unlimited"
