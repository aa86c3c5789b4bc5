"""The figures of docs/real-day.md: `python -m benchmarks.real_day STATIONS [PART ...] [--keep FOLDER]`.

With `--keep`, finished runs are stored there and not done again. Empty it when the code has changed.
"""

import argparse
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import astuple
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import numpy as np

from dashboard.shared.presets import OPENING
from perp_core.results.intervals import interval
from perp_core.simulation.drivers.app_user import AppUser
from perp_core.simulation.drivers.booker import Booker
from perp_core.simulation.stations.timetable import Timetable
from perp_core.simulation.stream import warm_up
from perp_core.simulation.world import World
from perp_core.studies.scenario.scenario import Scenario

SEEDS = range(101, 106)
TUNING_SEED = 1
RULES = {"reserve_percent": 10, "slot_min": 1, "trim_last_stop": True, "day": "ordinary"}
FLEETS = {"The paper's cars": {}, "Real cars, half full": {"fleet": "real", "soc_percent": 50}}
WAYS = {
    "`live`": ("live", 100),
    "`csdb`": ("csdb", 100),
    "`ocp`, 10% book": ("ocp", 10),
    "`ocp`, 50% book": ("ocp", 50),
    "`ocp`, all book": ("ocp", 100),
}
COLUMNS = ("Minutes a trip", "Saved on `live`", "By those who book", "By the others", "Late", "Stranded")
TOTAL, PROMISED, ADOPTED, STRANDED = range(4)


class Bench:
    """Runs scenarios on one station file, each into an array with a row for each trip."""

    def __init__(self, stations: str, keep: Path | None) -> None:
        self.base, self._keep = Scenario().with_values(stations=stations, **RULES), keep

    def run(self, strategy: str, name: str = "", **values: Any) -> np.ndarray:
        file = self._keep and self._keep / f"{strategy} {name} {sorted(values.items())}.npy"
        if file and file.exists():
            return np.load(file)
        trips = self.base.with_values(**values).run(strategy).trips
        rows = [
            (trip.path and trip.path.total_min, trip.planned_total_min, trip.adopted, trip.stranded)
            for trip in trips
        ]
        if file:
            np.save(file, np.array(rows, float))
        return np.array(rows, float)


def _text(values: list[float]) -> str:
    mean, low, high, _ = astuple(interval(values))
    return f"{mean:.1f} ({low:.1f} to {high:.1f})"


def strategies(bench: Bench) -> None:
    """Each way of driving against `live`, over the trips that all of them served."""
    for title, fleet in FLEETS.items():
        days = [
            {
                name: bench.run(way, seed=seed, adoption_percent=share, **fleet)
                for name, (way, share) in WAYS.items()
            }
            for seed in SEEDS
        ]
        stranded = {name: np.mean([day[name][:, STRANDED].sum() for day in days]) for name in WAYS}
        common = [np.all([~np.isnan(trips[:, TOTAL]) for trips in day.values()], axis=0) for day in days]
        days = [
            {name: trips[kept] for name, trips in day.items()} for day, kept in zip(days, common, strict=True)
        ]
        print("\n|", title, "|", " | ".join(COLUMNS), "|")
        print("|---" * 7 + "|")
        for name, (_, share) in WAYS.items():
            runs, saved = (
                [day[name] for day in days],
                [day["`live`"][:, TOTAL] - day[name][:, TOTAL] for day in days],
            )
            groups = [
                _text([each[run[:, ADOPTED] == books].mean() for each, run in zip(saved, runs, strict=True)])
                if share < 100
                else ""
                for books in (1, 0)
            ]
            late = np.mean([(run[:, TOTAL] - run[:, PROMISED] > 15).mean() for run in runs])
            gain = "" if name == "`live`" else _text([each.mean() for each in saved])
            cells = (
                name,
                _text([run[:, TOTAL].mean() for run in runs]),
                gain,
                *groups,
                f"{late:.0%}",
                f"{stranded[name]:g}",
            )
            print("|", " | ".join(cells), "|")
        gains = [(day["`csdb`"][:, TOTAL] - day["`ocp`, all book"][:, TOTAL]).mean() for day in days]
        print(f"\nBooking saves {_text(gains)} minutes a trip on `csdb`.", flush=True)


def _variants(
    bench: Bench, strategy: str, changes: dict[str, AbstractContextManager[Any]], **values: Any
) -> None:
    for name, change in changes.items():
        with change:
            trips = bench.run(strategy, name, seed=TUNING_SEED, **values)
        print(f"| {name} | {np.nanmean(trips[:, TOTAL]):.1f} |", flush=True)


def rules(bench: Bench) -> None:
    """Booking with one rule changed at a time."""
    _variants(
        bench,
        "ocp",
        {
            "The rules as they are": nullcontext(),
            "No margin on legs": patch.object(World, "margin", 0),
            "Twice the margin": patch.object(World, "margin", 1),
            "Waiting cars do not move up": patch.object(Timetable, "_move_up", lambda *_: None),
            "No shorter charge for a late car": patch.object(Timetable, "most_now", lambda _, car: car.wh),
            "Later stops rebooked only when held up": patch.object(Booker, "leeway_min", 10_000),
        },
    )
    for minutes in (0, 20):
        _variants(bench, "ocp", {f"A grace period of {minutes} min": nullcontext()}, grace_min=minutes)


def live(bench: Bench) -> None:
    """The mean trip of `live` as it is, and with fixed limits to its fear of a crowd, on tuning seeds."""
    holiday = OPENING.with_values(stations=bench.base.source.stations)
    days = {
        "The holiday peak, generated stations": OPENING,
        "The holiday peak": holiday,
        "The paper's rush, 1,200 cars": bench.base.with_values(vehicles=1200),
        "The paper's rush": bench.base,
    }
    limits = {"As it is": AppUser.most_crowd} | {f"{cars} cars": (cars, cars) for cars in (0, 3, 15, 50)}
    print("| Day |", " | ".join(limits), "|\n" + "|---" * (len(limits) + 1) + "|")
    for name, day in days.items():
        means = []
        for limit in limits.values():
            with patch.object(AppUser, "most_crowd", limit):
                runs = [day.with_values(seed=seed).run("live").totals() for seed in (1, 2)]
            means.append(f"{np.mean([run.total_min / run.served for run in runs]):.1f}")
        print("|", name, "|", " | ".join(means), "|", flush=True)


def levels(bench: Bench) -> None:
    """Booking with finer charge levels against `csdb`, for real cars."""
    gains, values = [], FLEETS["Real cars, half full"] | {"adoption_percent": 100}
    for seed in SEEDS:
        booked = bench.run("ocp", seed=seed, lcb=(30, 40, 50, 60, 70, 80, 100), **values)
        gains.append(np.nanmean((bench.run("csdb", seed=seed, **values) - booked)[:, TOTAL]))
    print(f"With finer levels, booking saves {_text(gains)} minutes a trip on `csdb`.")


def speed(bench: Bench) -> None:
    """An ordinary day against an ideal one, in turn, each on a network with no guides yet."""
    seconds: dict[str, list[float]] = {"ideal": [], "ordinary": []}
    for day in [*seconds] * 3:
        scenario = bench.base.with_values(day=day, seed=SEEDS[0])
        warm_up("ocp", day=scenario.real_day)
        scenario.with_values(vehicles=50).run("ocp")
        network, started = scenario.network().with_source((), ""), time.process_time()
        scenario.run("ocp", network=network)
        seconds[day].append(time.process_time() - started)
    ideal, ordinary = map(median, seconds.values())
    print(f"{ordinary:.1f} s against {ideal:.1f} s of CPU: {ordinary / ideal:.1f} times")


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part for part in (strategies, levels, rules, live, speed)
}


def main() -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stations")
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--keep", type=Path)
    given = parser.parse_args()
    if given.keep:
        given.keep.mkdir(parents=True, exist_ok=True)
    for name in given.parts or PARTS:
        PARTS[name](Bench(given.stations, given.keep))


if __name__ == "__main__":
    main()
