"""The result of running several strategies on the same trips."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from perp_core.model import RealDay
from perp_core.model.clock import duration
from perp_core.network.base import Network
from perp_core.results.amounts import count, interval_note, saving_phrase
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

        Today's apps stay the baseline even where they win. The worst case has no part in it, unless there is
        nothing else to compare.
        """
        (first, second, *_), baseline = self._contenders(), self._realistic_baseline()
        if first == baseline == LIVE:
            return self.difference(second, LIVE)
        return self.difference(first, second if first == baseline else baseline)

    def rival(self) -> Difference | None:
        """The fastest that books if the headline's strategy does not, or the reverse, on its baseline."""
        lead = self.headline()
        taken = (lead.strategy, lead.baseline, WORST_CASE)
        names = [name for name in self.ranking() if name not in taken and not _is_lower_bound(name)]
        other = next((name for name in names if _books(name) != _books(lead.strategy)), None)
        return self.difference(other, lead.baseline) if other else None

    def _realistic_baseline(self) -> str:
        return next(name for name in self.strategies if name in self._contenders())

    def _contenders(self) -> list[str]:
        ranked = self.ranking()
        realistic = [name for name in ranked if name != WORST_CASE]
        return realistic if len(realistic) > 1 and not _is_lower_bound(realistic[1]) else ranked

    def sentence(self) -> str:
        """The finding, in minutes a trip and with its interval. It claims no gain over the worst case."""
        if not self.common_trips:
            return "No trip was served by every strategy, so there are no times to compare."
        lead = self.headline()
        if _has_worst_case(lead):
            name = lead.baseline if lead.strategy == WORST_CASE else lead.strategy
            takes = duration(self.figures[name].mean_min or 0)
            return (
                f"With {strategy_info(name).label} the mean trip takes {takes}; "
                "drivers with no live data are a worst case, not today's, so compare with "
                f"{strategy_info(LIVE).label} ({LIVE}) to see a gain."
            )
        if (rival := self.rival()) is None or not (lead.earlier or lead.later):
            return lead.sentence()
        saving = saving_phrase(rival.saved_a_trip_min, brief=True)
        return f"{lead.sentence().removesuffix('.')}; {strategy_info(rival.strategy).label} {saving}."

    def _slot_free(self, lead: Difference) -> list[str]:
        """Why a strategy that queues can beat one that books, where charging time is the reason."""
        if lead.saved_min.mean < 0:
            lead = self.difference(lead.baseline, lead.strategy)
        winner, loser = self.figures[lead.strategy], self.figures[lead.baseline]
        kinds = [strategy_info(figures.strategy).ports for figures in (winner, loser)]
        saved, on_charging = lead.saved_min.mean, loser.charge_min - winner.charge_min
        if (
            kinds != ["queue", "booked"]
            or self.runs[lead.baseline].queue != "booked"
            or not 0 < saved < 2 * on_charging
        ):
            return []
        each = on_charging / self.common_trips
        name = strategy_info(lead.strategy).label
        return [
            f"{name} has no timeslots to round up to, and spends {each:,.1f} min a trip less at the plug."
        ]

    def caveats(self) -> list[str]:
        """Whatever keeps the finding from being the whole story."""
        found = []
        (first, second, *_), lead = self._contenders(), self.headline()
        rivals = {first, second} != {lead.strategy, lead.baseline} and not _is_lower_bound(second)
        if (
            rivals
            and self.common_trips
            and self.difference(first, second).saved_a_trip_min.verdict == "noise"
        ):
            winner, next_best = (strategy_info(name).label for name in (first, second))
            found.append(f"The lead of {winner} over {next_best} may be noise.")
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
        names = sorted(self._contenders(), key=lambda name: not _books(name))
        return groups_sentence(next(filter(None, map(self.groups, names)), []))

    def source(self) -> str:
        """`source_of` the headline's difference. It is empty where that is with the worst case."""
        lead = self.headline()
        return "" if _has_worst_case(lead) else self.source_of(lead)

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
        lead = self.headline()
        is_told = self.common_trips and not _has_worst_case(lead) and (lead.earlier or lead.later)
        whom = [*self._slot_free(lead), lead.for_whom()] if is_told else []
        one_day = [self.interval_note()] if is_told and len(self.trials) == 1 else []
        sentences = [self.sentence(), *self.caveats(), *whom, self.groups_sentence(), *one_day]
        return " ".join(filter(None, sentences))

    def interval_note(self) -> str:
        """What the intervals cover."""
        return interval_note(self.headline().saved_a_trip_min)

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


def _has_worst_case(difference: Difference) -> bool:
    return WORST_CASE in (difference.strategy, difference.baseline)


def _books(strategy: str) -> bool:
    return strategy_info(strategy).ports == "booked"


def _is_lower_bound(strategy: str) -> bool:
    return strategy_info(strategy).ports == "unlimited"
