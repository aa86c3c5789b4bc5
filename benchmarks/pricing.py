"""The tables of docs/pricing.md: `python benchmarks/pricing.py STATIONS.csv RESULTS.json [PART ...]`.

Each finished run is saved in RESULTS.json, so that the script can be stopped and started again. Delete that
file to measure afresh. The parts are listed by `--help`.
"""

import argparse
import json
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from perp_core.files import write_atomic
from perp_core.model import Request
from perp_core.results.figures import Outcome, Values
from perp_core.results.intervals import interval
from perp_core.simulation.demand import rds
from perp_core.simulation.pricing import FORECAST_DAYS, learn_prices
from perp_core.simulation.stream import simulate, warm_up
from perp_core.studies.compare.bound import lower_bound
from perp_core.studies.compare.who_pays import Losers, losses
from perp_core.studies.scenario.scenario import Scenario

SEEDS = (101, 102, 103, 104, 105)
"""Nothing was tuned on these."""
FEW_SEEDS = SEEDS[:3]
"""For the cases that are slow to run."""

RECOMMENDED = {"rules": "recommended"}
_WARM_UP_TRIPS = 40

Record = dict[str, Any]
Row = tuple[str, str]


class Bench:
    """Runs and bounds on one station file, each made once. `values` change the default scenario."""

    def __init__(self, stations: str, file: Path) -> None:
        self._scenario, self._file = Scenario().with_values(stations=stations), file
        self._kept: dict[str, Record] = json.loads(file.read_bytes()) if file.exists() else {}

    def run(self, strategy: str, seed: int, crowd: float = 1.0, **values: Any) -> Record:
        """A run, on a day that is `crowd` times as busy as the forecast."""
        return self._once(self._run, strategy, seed, crowd, values)

    def bound(self, seed: int, **values: Any) -> Record:
        return self._once(self._bound, seed, values)

    def learning(self) -> Record:
        """Learning marginal prices, without the cache."""
        return self._once(self._learn)

    def minutes(self, strategy: str, seed: int, crowd: float = 1.0, **values: Any) -> Values:
        """Each trip's time; NaN where it did not arrive."""
        return np.array(self.run(strategy, seed, crowd, **values)["minutes"], float)

    def _once(self, make: Callable[..., Record], *arguments: Any) -> Record:
        if (key := json.dumps([make.__name__, *arguments], sort_keys=True)) not in self._kept:
            self._kept[key] = make(*arguments)
            write_atomic(self._file, json.dumps(self._kept))
        return self._kept[key]

    def _run(self, strategy: str, seed: int, crowd: float, values: Record) -> Record:
        day = self._scenario.with_values(seed=seed, **values)
        prices = day.prices() if strategy == "ocp-price" else None
        plan = partial(
            simulate,
            day.network(),
            strategy=strategy,
            settings=day.settings,
            prices=prices,
            day=day.real_day,
            seed=seed,
        )
        trips = _trips(day, crowd)
        plan(trips[:_WARM_UP_TRIPS])
        run, times = _timed(partial(plan, trips))
        is_asked = prices is not None and day.settings.tolerance_min and day.real_day.is_ideal and crowd == 1
        minutes = [None if np.isnan(total) else int(total) for total in Outcome.of(run).total_min]
        return times | {"minutes": minutes, "losses": losses(run) if is_asked else []}

    def _bound(self, seed: int, values: Record) -> Record:
        day = self._scenario.with_values(seed=seed, **values)
        network, trips = day.network(), day.requests()
        lower_bound(network, trips[:1] * _WARM_UP_TRIPS, day.settings, time_limit_s=1)
        bound, times = _timed(partial(lower_bound, network, trips, day.settings))
        return times | bound.to_dict()

    def _learn(self) -> Record:
        network, _ = self._scenario.network(), warm_up("ocp-price")
        days = self._scenario.travel.forecast_days(network, FORECAST_DAYS)
        learn_prices(network, [days[0][:1] * _WARM_UP_TRIPS], kind="marginal")
        return _timed(partial(learn_prices, network, days, kind="marginal"))[1]


def _trips(day: Scenario, crowd: float) -> list[Request]:
    if crowd == 1:
        return day.requests()
    usual = rds(day.network(), round(day.travel.vehicles * crowd))
    return replace(usual, rates=[(span, rate * crowd) for span, rate in usual.rates]).trips(day.travel.seed)


def _timed(work: Callable[[], Any]) -> tuple[Any, Record]:
    cpu, wall = time.process_time(), time.perf_counter()
    return work(), {"cpu_s": time.process_time() - cpu, "wall_s": time.perf_counter() - wall}


def _saving(name: str, days: Sequence[tuple[Values, Values, Values]]) -> Iterator[Row]:
    """From each day's trips under a baseline, a strategy and a floor, where all three arrived."""
    means = np.array([np.array(day)[:, ~np.isnan(day).any(axis=0)].mean(axis=1) for day in days])
    before, after, floor = means.T
    yield f"{name}: above the floor, a trip", interval(before - floor).text("min", 1)
    yield f"{name}: saved, a trip", interval(before - after).text("min", 1)
    yield f"{name}: share removed", interval(100 * (before - after) / (before - floor)).text("%", 1)


def _against_ocp(
    bench: Bench, name: str, seeds: Sequence[int], tolerance: int, **values: Any
) -> Iterator[Row]:
    days = [
        (
            bench.minutes("ocp", seed, **values),
            bench.minutes("ocp-price", seed, tolerance_min=tolerance, **values),
            bench.minutes("ocp-empty", seed, **values),
        )
        for seed in seeds
    ]
    yield from _saving(f"{name}, tolerance {tolerance}", days)


def _removable(bench: Bench, name: str, seeds: Sequence[int], **values: Any) -> Iterator[Row]:
    bounds = [bench.bound(seed, **values) for seed in seeds]
    totals = [np.nansum(bench.minutes("ocp", seed, **values)) for seed in seeds]
    shares = (100 * (t - b["bound_min"]) / (t - b["empty_min"]) for t, b in zip(totals, bounds, strict=True))
    yield f"{name}: removable at most", interval(shares).text("%", 1)
    yield f"{name}: the bound took", _seconds(bounds)


def _seconds(records: Sequence[Record]) -> str:
    cpu, wall = (np.mean([record[name] for record in records]) for name in ("cpu_s", "wall_s"))
    return f"{cpu:.1f} s of CPU, {wall:.1f} s by the clock"


def headline(bench: Bench) -> Iterator[Row]:
    """What prices remove, under the paper's rules and the recommended ones."""
    yield from _against_ocp(bench, "Real ports", SEEDS, 45)
    days = [
        (
            bench.minutes("csdb", seed),
            bench.minutes("ocp-price", seed, **RECOMMENDED),
            bench.minutes("no-wait", seed),
        )
        for seed in SEEDS
    ]
    yield from _saving("Recommended against csdb", days)
    plain = [bench.minutes("ocp", seed, **RECOMMENDED) for seed in SEEDS]
    yield from _saving(
        "Its rules without prices", [(day[0], own, day[2]) for day, own in zip(days, plain, strict=True)]
    )
    cpu = [[bench.run(name, seed, **RECOMMENDED)["cpu_s"] for name in ("ocp-price", "ocp")] for seed in SEEDS]
    yield "Planning with prices against ocp", interval(priced / ocp for priced, ocp in cpu).text("times", 1)


def speed(bench: Bench) -> Iterator[Row]:
    """How long learning and the bound take."""
    yield "Learning marginal prices took", _seconds([bench.learning()])
    yield "The bound took", _seconds([bench.bound(SEEDS[0])])


def bound(bench: Bench) -> Iterator[Row]:
    """What no routing can remove."""
    yield from _removable(bench, "Real ports", SEEDS)


def payers(bench: Bench) -> Iterator[Row]:
    """Smaller tolerances, and who loses time."""
    cases = {f"Tolerance {minutes}": {"tolerance_min": minutes} for minutes in (0, 10, 45)}
    for minutes in (0, 10):
        yield from _against_ocp(bench, "Real ports", SEEDS, minutes)
    for name, values in (cases | {"Recommended": RECOMMENDED}).items():
        own = [bench.minutes("ocp-price", seed, **values) for seed in SEEDS]
        same_rules = RECOMMENDED if values == RECOMMENDED else {}
        lost = {
            "asked to go slower": [
                np.array(bench.run("ocp-price", seed, **values)["losses"]) for seed in SEEDS
            ],
            "later than ocp": np.subtract(own, [bench.minutes("ocp", seed, **same_rules) for seed in SEEDS]),
            "later than live": np.subtract(own, [bench.minutes("live", seed) for seed in SEEDS]),
        }
        for who, days in lost.items():
            share, all_days = interval(Losers.among([day]).percent for day in days), Losers.among(list(days))
            yield (
                f"{name}: {who}",
                f"{share.text('%')}, by {all_days.mean_min:.0f} min, at worst {all_days.worst_min:.0f}",
            )


def ordinary(bench: Bench) -> Iterator[Row]:
    """The recommended planner on an ordinary day, with a reserve."""
    day: Record = {"day": "ordinary", "reserve_percent": 10.0}
    priced = [bench.minutes("ocp-price", seed, **day, **RECOMMENDED) for seed in FEW_SEEDS]
    for name, rules in (("ocp", RECOMMENDED), ("csdb", {}), ("live", {})):
        others = [bench.minutes(name, seed, **day, **rules) for seed in FEW_SEEDS]
        saved = (np.nanmean(other - own) for other, own in zip(others, priced, strict=True))
        yield f"An ordinary day: saved a trip on {name}", interval(saved).text("min", 1)


def wrong_forecast(bench: Bench) -> Iterator[Row]:
    """Days that are busier or quieter than the forecast."""
    yield from _against_ocp(bench, "30% busier", FEW_SEEDS, 45, crowd=1.3)
    yield from _against_ocp(bench, "30% quieter", FEW_SEEDS, 45, crowd=0.7)


def real_cars(bench: Bench) -> Iterator[Row]:
    """Twelve real models, with a reserve."""
    cars: Record = {"fleet": "real", "reserve_percent": 10.0}
    for tolerance in (45, 0):
        yield from _against_ocp(bench, "Real cars", FEW_SEEDS, tolerance, **cars)
    yield from _removable(bench, "Real cars", FEW_SEEDS, **cars)


def one_port(bench: Bench) -> Iterator[Row]:
    """One port a station, which is slow to plan and to bound."""
    yield from _against_ocp(bench, "One port", FEW_SEEDS, 45, one_port=True)
    yield from _removable(bench, "One port", SEEDS[:1], one_port=True)


PARTS = {
    part.__name__: part
    for part in (headline, speed, bound, payers, ordinary, wrong_forecast, real_cars, one_port)
}


def main() -> None:
    """Print each figure as soon as it is known."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stations", help="The station file.")
    parser.add_argument("results", type=Path, help="Where finished runs are kept.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"By default all of {', '.join(PARTS)}.")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"There is no part {', '.join(sorted(unknown))}. Choose from {', '.join(PARTS)}.")
    bench = Bench(arguments.stations, arguments.results)
    for name in arguments.parts or PARTS:
        for label, figure in PARTS[name](bench):
            print(f"| {label} | {figure} |", flush=True)


if __name__ == "__main__":
    main()
