import json
from dataclasses import replace

import pytest

from perp_core.model import ChargingPath, InputError, Request, Settings, Stop
from perp_core.results.run import Run, TripResult
from perp_core.studies.compare.compare import compare, compare_runs, compare_with
from perp_core.studies.scenario.scenario import Scenario
from tests.report.samples import unplaced_run, valley, valley_file, valley_run


def made_up(strategy, waits, planned_wait=None):
    """Trips of 100 minutes plus a wait each: 75 driving, 5 stopping and 20 charging. None is unserved."""

    def path(wait):
        stop = Stop("a", 30, 35 + wait, 55 + wait, 0, 49_000)
        return ChargingPath(0, 100 + wait, (stop,), 100.0, 5, 0)

    planned = None if planned_wait is None else path(planned_wait)
    trips = tuple(
        TripResult(Request("west", "east", id=f"t{n}"), None if wait is None else path(wait), planned=planned)
        for n, wait in enumerate(waits)
    )
    return Run(strategy=strategy, network=valley(), settings=Settings(), trips=trips, planning_s=1.0)


def over_seeds(**waits):
    """A comparison of one trip a seed, from each strategy's wait on each seed."""

    def runner(scenario, strategy):
        own = waits.get(strategy.replace("-", "_"))
        return made_up(strategy, [own[scenario.travel.seed - 1] if own else 0])

    return compare_with(runner, Scenario(), [name.replace("_", "-") for name in waits], len(waits["ocp"]))


def test_figures_match_a_case_worked_by_hand():
    runs = [
        made_up("csdb", [10, 50, 30, 0], planned_wait=10),
        made_up("ocp", [20, 5, 30, 0]),
        made_up("ocp-empty", [2, 2, 0, 0]),
        made_up("no-wait", [0, 0, 0, 0]),
    ]
    comparison = compare_runs(runs)
    csdb, ocp = comparison.figures["csdb"], comparison.figures["ocp"]
    assert (ocp.total_min, ocp.drive_min, ocp.overhead_min) == (455, 300, 20)
    assert (ocp.wait_min, ocp.charge_min, ocp.mean_min) == (55, 80, 113.75)
    assert (ocp.avoidable_min, ocp.worst_avoidable_min, ocp.above_floor_min) == (51, 30, 55)
    assert (csdb.planned_total_min, csdb.late_trips, csdb.worst_late_min) == (440, 2, 40)
    assert ocp.planned_total_min is None
    gain = comparison.difference("ocp")
    assert (gain.saved_min.mean, gain.saved_percent) == (35, pytest.approx(100 * 35 / 490))
    assert (gain.earlier, gain.same, gain.later, gain.best_gain_min, gain.worst_loss_min) == (1, 2, 1, 45, 10)
    assert comparison.headline() == gain, "a floor never wins"
    assert "8.8 min less waiting than with Shared plans" in comparison.source_of(gain)


def test_the_95th_percentile_and_the_worst_trip():
    figures = compare_runs([made_up("ocp", range(1, 101)), made_up("csdb", [0] * 100)]).figures["ocp"]
    assert (figures.p95_min, figures.worst_min, figures.avoidable_min) == (195, 200, None)


def test_a_strategy_cannot_win_by_dropping_its_slow_trips():
    comparison = compare_runs([made_up("ocp", [0, 500]), made_up("ocp-f", [10, None])])
    assert comparison.ranking() == ["ocp", "ocp-f"]
    assert [(each.total_min, each.unserved) for each in comparison.figures.values()] == [(100, 0), (110, 1)]
    assert "Unserved: Plain booking 0, Full-charge booking 1." in comparison.summary()
    assert comparison.trips()["served_by_all"].tolist() == [True, False, True, False]


def test_with_no_trip_in_common_there_is_nothing_to_claim():
    comparison = compare_runs([made_up("ocp", [0, None]), made_up("ocp-f", [None, 0])])
    assert comparison.summary().startswith("No trip was served by every strategy")
    assert json.loads(json.dumps(comparison.to_dict(), allow_nan=False))["strategies"][0]["mean_min"] is None


@pytest.mark.parametrize(
    ("waits", "verdict", "words"),
    [
        (
            [10],
            "untested",
            "gives no interval, so a difference may be noise",
        ),
        (
            [10, 11, 12],
            "gain",
            "Plain booking saves 39.0 min a trip (95% interval over 3 days: 36.5 to 41.5)",
        ),
        ([10, 80, 45], "noise", "no clear difference"),
        ([90, 91, 92], "loss", "Shared plans saves 41.0 min a trip (95% interval over 3 days: 38.5 to 43.5)"),
        ([50, 50], "noise", "give every trip the same time"),
    ],
)
def test_what_may_be_noise_is_never_called_a_saving_without_a_warning(waits, verdict, words):
    comparison = over_seeds(csdb=[50] * len(waits), ocp=waits)
    assert comparison.table().loc["ocp", "verdict"] == verdict
    assert words in comparison.summary()
    assert ("saves" in comparison.summary()) == (verdict != "noise")


def test_todays_apps_stay_the_baseline_and_both_kinds_of_rival_are_named():
    said = over_seeds(live=[10, 11], csdb=[20, 21], ocp=[30, 31]).sentence()
    assert said.startswith("Against Today's apps, Shared plans loses 10.0 min a trip")
    assert "Plain booking loses 20.0 min" in said


def test_a_winner_that_is_level_with_the_next_one_says_so():
    comparison = over_seeds(csdb=[90, 90, 90], ocp=[10, 14, 12], ocp_po=[12, 10, 12])
    assert "Considerate booking saves" in comparison.sentence()
    assert comparison.caveats() == ["The lead of Considerate booking over Plain booking may be noise."]


def test_each_seed_is_the_run_that_simulate_gives(tmp_path):
    scenario = Scenario().with_values(network=valley_file(tmp_path), vehicles=12, seed=7, queue="fcfs")
    steps = []
    comparison = compare(scenario, ["uncoordinated", "ocp"], 2, progress=lambda *step: steps.append(step))
    totals = [scenario.with_values(seed=seed).run("ocp").totals().total_min for seed in (7, 8)]
    assert totals[0] != totals[1]
    trips = comparison.trips()
    assert trips[trips.strategy == "ocp"].groupby("seed").total_min.sum().to_dict() == {
        7: totals[0],
        8: totals[1],
    }
    ocp = comparison.figures["ocp"]
    assert ocp.total_min == sum(totals) / 2
    assert 0 < ocp.avoidable_min <= ocp.above_floor_min
    assert ocp.planned_total_min is not None
    assert steps == sorted(steps)
    assert steps[-1][0] == steps[-1][1]


@pytest.mark.parametrize(
    ("strategies", "values", "seeds", "words"),
    [
        (["ocp"], {}, 1, "two or more"),
        ("ocp", {}, 1, "two or more"),
        (["ocp", "ocp"], {}, 1, "twice"),
        (["ocp", "csbd"], {}, 1, "Did you mean csdb"),
        (["ocp", "csdb"], {}, 0, "seeds must be"),
        (["ocp", "csdb"], {"trips": "day.csv"}, 3, "same day each time"),
    ],
)
def test_a_comparison_that_makes_no_sense_is_refused(strategies, values, seeds, words):
    with pytest.raises(InputError, match=words):
        compare(Scenario().with_values(**values), strategies, seeds)


def test_runs_of_other_trips_or_stations_are_refused():
    run, other = valley_run(), valley_run("csdb")
    with pytest.raises(InputError, match="not of the same trips"):
        compare_runs([run, replace(other, trips=other.trips[1:])])
    with pytest.raises(InputError, match="different stations"):
        compare_runs([run, unplaced_run("csdb")])


def test_a_win_without_timeslots_says_where_it_comes_from():
    quiet = Scenario().with_values(vehicles=20)
    assert "no timeslots to round up to" in compare(quiet, ["ocp", "csdb"]).summary()
    assert "timeslots" not in compare(quiet, ["ocp-f", "ocp"]).summary()
