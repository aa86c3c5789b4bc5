"""The planner's speed, as ratios measured side by side. `python -m benchmarks` runs these."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.memory import peak_gb
from dashboard.shared.presets import OPENING
from perp_core.model import Vehicle
from perp_core.model.vehicle import PAPER_CHARGE_KW
from perp_core.planning.prices.marginal import learning_rules
from perp_core.planning.reference import ReferencePlanner
from perp_core.simulation.demand import rds
from perp_core.simulation.pricing import FORECAST_DAYS, learn_prices
from perp_core.simulation.stream import simulate, warm_up
from perp_core.studies.scenario.scenario import Scenario

_REFERENCE_EVERY = 40
_LONG_RANGE_KWH = 112


@dataclass(frozen=True)
class Row:
    """One line of the table."""

    what: str
    measured: str


def midwest(data: Path, **values: object) -> Scenario:
    """4,000 `rds` trips on the real stations."""
    return Scenario().with_values(stations=str(data / "afdc_midwest_792.csv"), **values)


def ms_a_trip(scenario: Scenario, strategy: str, repeats: int = 3) -> float:
    """The median planning time of whole runs, each from a new table. Building guides counts in each."""
    runs = (scenario.run(strategy) for _ in range(repeats))
    return median(1000 * run.planning_s / len(run.trips) for run in runs)


def reference(data: Path) -> list[Row]:
    """The reference plans every 40th trip against the table that `ocp` saw, and must agree."""
    scenario = midwest(data)
    run, ours = scenario.run("ocp"), ms_a_trip(scenario, "ocp")
    planner, seconds = ReferencePlanner(run.network, run.settings), []
    planner.forward_pass(run.trips[0].request)
    for position, trip in enumerate(run.trips):
        if position % _REFERENCE_EVERY == 0:
            started = time.perf_counter()
            best = planner.forward_pass(trip.request)[1]
            seconds.append(time.perf_counter() - started)
            if best != trip.path.arrive_min:
                raise AssertionError(f"The reference disagrees on trip {trip.request.id}.")
        planner.book(trip.path)
    theirs = 1000 * sum(seconds) / len(seconds)
    measured = f"{theirs / ours:,.0f} times as fast: {ours:.2f} against {theirs:,.0f} ms a trip"
    return [Row("`ocp` against the reference", measured)]


def _cost(what: str, scenario: Scenario, strategy: str, repeats: int) -> Row:
    ours, base = ms_a_trip(scenario, strategy, repeats), ms_a_trip(scenario, "ocp", 5)
    measured = f"{ours / base:.1f} times the cost: {ours:.2f} against {base:.2f} ms a trip"
    return Row(what, measured)


def lookahead(data: Path) -> list[Row]:
    """`ocp-po` against `ocp`."""
    return [
        _cost("`ocp-po`, n = 100, against `ocp`", midwest(data), "ocp-po", 3),
        _cost("The same with one port a station", midwest(data, one_port=True), "ocp-po", 1),
    ]


def prices(data: Path) -> list[Row]:
    """`ocp-price` against `ocp`."""
    return [_cost("`ocp-price` against `ocp`, once prices are learnt", midwest(data), "ocp-price", 3)]


def ten_days(data: Path) -> list[Row]:
    """Time and memory for a stream ten times as long."""
    one = ms_a_trip(midwest(data), "ocp")
    before = peak_gb()
    run = midwest(data, days=10).run("ocp")
    grown_mb, ratio = 1000 * (peak_gb() - before), 1000 * run.planning_s / (4000 * one)
    stored = pickle.dumps(run.trips)
    tracemalloc.start()
    results = pickle.loads(stored)
    results_mb = tracemalloc.get_traced_memory()[0] / 1e6
    measured = f"{ratio:.1f} times the time; {grown_mb:.0f} MB more, for {results_mb:.0f} MB of results"
    return [Row(f"{len(results):,} trips over ten days against 4,000", measured)]


def country(data: Path) -> list[Row]:
    """The whole US with 400 km cars, from an empty leg cache."""
    base = ms_a_trip(midwest(data), "ocp")
    warm_up("ocp")
    fleet = [(Vehicle(_LONG_RANGE_KWH, kw), 1.0) for kw in PAPER_CHARGE_KW]
    with tempfile.TemporaryDirectory() as empty:
        os.environ["PERP_CACHE_DIR"] = empty
        started = time.perf_counter()
        network = Scenario().with_values(stations=str(data / "afdc_us_2026.csv")).network()
        legs = network.station_legs(fleet[0][0].range_km)
        built_s = time.perf_counter() - started
        run = simulate(network, rds(network, 10_000, fleet=fleet).trips(1))
    ours = 1000 * run.planning_s / len(run.trips)
    built = (
        f"{built_s:.0f} s for {len(network.stations):,} stations and {len(legs.km) / 1e6:.1f} million legs"
    )
    planned = (
        f"{ours / base:.0f} times the Midwest cost: {ours:.1f} ms a trip, {run.totals().served:,} served"
    )
    return [Row("The US: building the network", built), Row("The US: 10,000 trips, 400 km cars", planned)]


def first_country_run(data: Path) -> list[Row]:
    """`perp simulate` on the whole US with real cars, from the shell. Only the kernels are in the cache."""
    command = [sys.executable, "-m", "perp_core", "simulate", "--demand", "rds", "--json"]
    country = ["--stations", str(data / "afdc_us_2026.csv"), "--fleet", "real", "--vehicles", "1000"]
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"PERP_CACHE_DIR": empty}
        subprocess.run([*command, "--vehicles", "10"], check=True, capture_output=True, env=environment)
        started = time.perf_counter()
        subprocess.run([*command, *country], check=True, capture_output=True, env=environment)
        seconds = time.perf_counter() - started
    return [Row("The US: a first run of 1,000 trips with real cars", f"{seconds:.0f} s")]


def opening(data: Path) -> list[Row]:
    """What the dashboard's opening scenario costs after a slider has moved, and to learn its prices."""
    network, moved = OPENING.network(), OPENING.with_values(lcb=(60, 80, 100))
    days, rules = OPENING.travel.forecast_days(network, FORECAST_DAYS), learning_rules(OPENING.settings)
    OPENING.run("ocp-price", requests=days[0][:3])
    learn_prices(network, [days[0][:3]], rules, kind="marginal")
    learn = partial(learn_prices, network, days, rules, kind="marginal")
    return [
        _timed("The opening scenario: `ocp-price` with other charge levels", partial(moved.run, "ocp-price")),
        _timed("The opening scenario: learning its prices", learn),
    ]


def _timed(what: str, work: Callable[[], object]) -> Row:
    started, cpu = time.perf_counter(), time.process_time()
    work()
    return Row(what, f"{time.perf_counter() - started:.1f} s, and {time.process_time() - cpu:.1f} s of CPU")


def starts(data: Path) -> list[Row]:
    """`perp plan` from the shell, with an empty cache and then a full one."""
    command = [sys.executable, "-m", "perp_core", "plan", "--from", "Chicago", "--to", "Detroit", "--json"]
    seconds = []
    with tempfile.TemporaryDirectory() as empty:
        for _ in range(6):
            started = time.perf_counter()
            subprocess.run(
                command, check=True, capture_output=True, env=os.environ | {"PERP_CACHE_DIR": empty}
            )
            seconds.append(time.perf_counter() - started)
    return [
        Row("`perp plan`, first ever start (compiling)", f"{seconds[0]:.0f} s"),
        Row("`perp plan`, warm start", f"{median(seconds[1:]):.2f} s"),
    ]
