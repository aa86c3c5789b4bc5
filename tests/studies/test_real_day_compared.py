"""The two groups of drivers, the curves, and the commands on a real day."""

from statistics import fmean

import pytest

from perp_core import InputError, Scenario, compare
from perp_core.studies.sweep.task import Task
from tests.cli.runner import perp, perp_json
from tests.studies.studies import write_study


@pytest.fixture
def network(tmp_path):
    return str(write_study(tmp_path).with_name("network.json"))


@pytest.fixture
def mixed(network):
    return Scenario().with_values(network=network, vehicles=24, day="ordinary", adoption_percent=50)


def saved_by_hand(scenario, adopted):
    pairs = zip(scenario.run("live").trips, scenario.run("ocp").trips, strict=True)
    return fmean(
        old.path.total_min - new.path.total_min
        for old, new in pairs
        if old.path and new.path and new.adopted == adopted
    )


def test_each_group_is_set_against_its_own_trips_under_live(mixed):
    booking, others = compare(mixed, ["live", "ocp"], seeds=2).groups()
    for group, adopted in ((booking, True), (others, False)):
        by_seed = [saved_by_hand(mixed.with_values(seed=seed), adopted) for seed in (1, 2)]
        assert group.adopted == adopted
        assert group.saved_a_trip_min.mean == pytest.approx(fmean(by_seed))
        assert group.saved_a_trip_min.n == 2


def test_on_an_ideal_day_only_those_who_book_are_sure_to_be_punctual(mixed):
    scenario = mixed.with_values(day="ideal", one_port=True)
    booking, others = compare(scenario, ["live", "ocp"]).groups()
    late = [t.path.total_min - t.planned.total_min for t in scenario.run("ocp").trips if not t.adopted]
    assert booking.punctual_percent == 100
    assert others.punctual_percent == pytest.approx(100 * fmean(minutes <= 15 for minutes in late))


def test_live_is_run_for_the_groups_even_if_it_is_not_compared(mixed):
    assert all(group.saved_a_trip_min for group in compare(mixed, ["ocp-f", "ocp"]).groups())
    assert compare(mixed.with_values(adoption_percent=100), ["live", "ocp"]).groups() == []
    (nobody,) = compare(mixed.with_values(adoption_percent=0), ["live", "ocp"]).groups()
    assert not nobody.adopted


def test_the_worst_case_makes_no_headline(mixed):
    lead = compare(mixed, ["uncoordinated", "live", "ocp"]).headline()
    assert {lead.strategy, lead.baseline} == {"live", "ocp"}
    alone = compare(mixed, ["uncoordinated", "ocp"])
    assert "a worst case, not today's" in alone.sentence()
    assert "saves" not in alone.sentence()
    assert not alone.source()


def test_booking_is_reported_even_where_it_does_not_win(mixed):
    comparison = compare(mixed.with_values(slot_min=60, adoption_percent=100), ["live", "csdb", "ocp-f"])
    assert comparison.ranking()[-1] == "ocp-f"
    assert "Full-charge booking loses" in comparison.sentence()


def test_curves_are_runs_of_the_same_trips_at_every_point(mixed):
    steps = []
    comparison = compare(
        mixed, ["ocp-f", "ocp"], curves=["adoption", "disturbance"], progress=lambda *step: steps.append(step)
    )
    adoption, disturbance = comparison.curves
    assert steps[-1][0] == steps[-1][1]
    assert adoption.saved("ocp", 0).mean == 0
    doubled = {"late_start_min": 10, "drive_noise_percent": 16, "energy_noise_percent": 16}
    doubled |= {"no_show_percent": 10, "port_failure_percent": 10}
    for curve, point, values in ((adoption, 25, {"adoption_percent": 25}), (disturbance, 2, doubled)):
        trips = zip(mixed.with_values(**values).run("ocp").trips, curve.trials[0][0].common, strict=True)
        expected = fmean(trip.path.total_min for trip, is_common in trips if is_common)
        assert curve.mean_min("ocp", point).mean == pytest.approx(expected)
    with pytest.raises(InputError, match="adoption"):
        compare(mixed, ["live", "ocp"], curves=["adoptoin"])


def test_the_commands_report_the_groups(network, mixed, tmp_path):
    flags = ("--network", network, "--vehicles", 24, "--day", "ordinary", "--adoption", 50)
    result = perp_json("simulate", *flags)
    assert result["groups"][0]["saved_a_trip_min"]["mean"] == pytest.approx(saved_by_hand(mixed, True))
    assert result["day"]["no_show_percent"] == 5
    assert "Those who book" in perp("simulate", *flags).stdout
    assert "--adoption has no effect on live" in perp("simulate", *flags, "--strategy", "live").stdout

    result = perp_json("compare", *flags, "--curve", "adoption", "--report", tmp_path / "both.html")
    assert result["baseline"] == "live"
    assert [curve["kind"] for curve in result["curves"]] == ["adoption"]
    assert "What if most people do not book?" in (tmp_path / "both.html").read_text("utf-8")


@pytest.mark.parametrize("command", ["fairness", "optimum"])
@pytest.mark.parametrize("flags", [("--day", "ordinary"), ("--adoption", 50)])
def test_a_study_of_an_ideal_day_refuses_another_by_name(network, command, flags):
    result = perp(command, "--network", network, "--vehicles", 4, *flags)
    assert result.exit_code == 2
    assert flags[0] in result.stderr


def test_a_sweep_varies_the_day_and_resumes(tmp_path, mixed):
    study = write_study(
        tmp_path,
        'strategies = ["live", "ocp"]\n[scenario]\nnetwork = "network.json"\nvehicles = 24\n'
        '[grid]\nday = ["ideal", "ordinary"]\nadoption_percent = [50, 100]\n',
    )
    rows = perp_json("sweep", study, "--workers", 1)["rows"]
    by_point = {(row["day"], row["adoption_percent"], row["strategy"]): row for row in rows}
    run, row = mixed.run("ocp"), by_point["ordinary", 50, "ocp"]
    assert (row["no_show"], row["rebookings"]) == (run.totals().no_show, run.totals().rebookings)
    others = fmean(trip.path.total_min for trip in run.trips if trip.path and not trip.adopted)
    assert row["others_mean_min"] == pytest.approx(others, abs=0.001)
    assert by_point["ideal", 100, "ocp"]["others_mean_min"] is None
    assert len(study.with_suffix(".results.runs.jsonl").read_text().splitlines()) == 1 + 6
    assert perp_json("sweep", study, "--workers", 1)["rows"] == rows
    with pytest.raises(InputError, match="routing table needs an ideal day"):
        Task(mixed, "ocp", routing_table=True)
