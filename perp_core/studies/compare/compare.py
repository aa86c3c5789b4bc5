"""Run several strategies on the same trips."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

from perp_core.model import InputError, Settings
from perp_core.model.checks import Checks
from perp_core.model.real_day import ORDINARY
from perp_core.results.figures import LIVE, LOWER_BOUNDS, Trial
from perp_core.results.run import Run
from perp_core.simulation.stream import Progress
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.comparison import Comparison
from perp_core.studies.compare.curves import curve_runs, curve_with
from perp_core.studies.scenario.scenario import Scenario

MAX_SEEDS = 100

Runner = Callable[[Scenario, str], Run]
"""Gives a strategy's run of a scenario, perhaps from a cache."""

_STEPS_A_RUN = 100


def compare(
    scenario: Scenario,
    strategies: Sequence[str],
    seeds: int = 1,
    *,
    curves: Sequence[str] = (),
    progress: Progress | None = None,
) -> Comparison:
    """Compare two or more strategies on the same trips. The first is the baseline.

    `seeds` is how many sets of trips to draw, counting up from the scenario's seed. It takes at least two
    to tell a gain from noise. `ocp-empty` and `no-wait` are run as well: delay is measured from them. So
    is `live` where only some drivers take part. `curves` may name "adoption" and "disturbance", each of
    which takes several more runs a strategy.
    """
    kinds = dict.fromkeys((curves,) if isinstance(curves, str) else curves)
    names = _checked(strategies)
    runs_a_seed = len(_to_run(scenario, names))
    runs_a_seed += sum(len(set(curve_runs(kind, scenario, names).values())) for kind in kinds)
    finished, furthest = count(), 0

    def run(scenario: Scenario, strategy: str) -> Run:
        start, steps = next(finished) * _STEPS_A_RUN, seeds * runs_a_seed * _STEPS_A_RUN

        def report(done: int, total: int) -> None:
            nonlocal furthest
            furthest = max(furthest, start + done * _STEPS_A_RUN // max(total, 1))
            if progress is not None:
                progress(furthest, steps)

        return scenario.run(strategy, progress=report)

    comparison, days = compare_with(run, scenario, names, seeds), days_of(scenario, seeds)
    return replace(comparison, curves=tuple(curve_with(run, kind, days, names) for kind in kinds))


def compare_with(
    runner: Runner,
    scenario: Scenario,
    strategies: Sequence[str],
    seeds: int = 1,
    *,
    lower_bounds: bool = True,
) -> Comparison:
    """`compare`, taking each run from `runner`. Without `lower_bounds` it cannot tell delay from crowding."""
    names = _checked(strategies)
    kept: dict[str, Run] = {}
    trials = []
    for day in days_of(scenario, seeds):
        runs = {
            name: runner(_for_lower_bound(day) if name in LOWER_BOUNDS else day, name)
            for name in _to_run(day, names)
            if lower_bounds or name in names or name not in LOWER_BOUNDS
        }
        trials.append(Trial.of(None if day.travel.trips else day.travel.seed, runs, names))
        kept = kept or {name: runs[name] for name in names}
    return Comparison(names, kept, tuple(trials))


def days_of(scenario: Scenario, seeds: int) -> list[Scenario]:
    """The scenario with each seed, counting up from its own."""
    with Checks("Comparison") as check:
        check.whole("seeds", seeds, 1, MAX_SEEDS)
    first = scenario.travel.seed
    days = [scenario.with_values(seed=seed) for seed in range(first, first + seeds)]
    if seeds > 1 and scenario.travel.trips:
        raise InputError(
            "Several seeds need generated trips: a trips file is the same day each time, so an interval "
            "would hide the noise between days. Use one seed, or draw trips from a matrix."
        )
    return days


def compare_runs(runs: Sequence[Run]) -> Comparison:
    """Compare finished or saved runs of the same trips. Delay needs `ocp-empty` to be among them."""
    names = _checked([run.strategy for run in runs])
    if any(run.network.stations != runs[0].network.stations for run in runs):
        raise InputError("These runs used different stations. Run every strategy on the same network.")
    if len({_luck_of(run) for run in runs}) > 1:
        raise InputError("These runs are of different kinds of day. Run every strategy with the same --day.")
    by_name = dict(zip(names, runs, strict=True))
    return Comparison(names, by_name, (Trial.of(None, by_name, names),))


def _checked(strategies: Sequence[str]) -> tuple[str, ...]:
    names = (strategies,) if isinstance(strategies, str) else tuple(strategies)
    for name in names:
        strategy_info(name)
        if names.count(name) > 1:
            raise InputError(f"{name} is there twice. Compare different strategies.")
    if len(names) < 2:
        raise InputError("A comparison needs two or more strategies, such as live and ocp.")
    return names


def _luck_of(run: Run) -> tuple[float, ...]:
    """The disturbances that a run meets whatever its strategy."""
    return tuple(getattr(run.day, name) for name in ORDINARY)


def _to_run(scenario: Scenario, names: Sequence[str]) -> list[str]:
    """The strategies, and those that they are measured from."""
    live = [LIVE] if scenario.real_day.adoption_percent < 100 else []
    return list(dict.fromkeys([*names, *LOWER_BOUNDS, *live]))


def _for_lower_bound(scenario: Scenario) -> Scenario:
    """A lower bound never queues or gives way. Without what it ignores, a cache can share its run."""
    settings = replace(scenario.settings, tolerance_min=0, lookahead=Settings().lookahead)
    day = replace(scenario.real_day, adoption_percent=100.0)
    return replace(scenario, settings=settings, real_day=day, queue="booked")
