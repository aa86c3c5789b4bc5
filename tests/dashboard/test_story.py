"""The tour's sentences stay true whatever comes out."""

import re
from dataclasses import replace

import pytest

from dashboard.views.tour import answers, pictures, story
from dashboard.views.tour.answers import Ceiling, Gains
from perp_core.network.examples import two_cars
from perp_core.planning.prices import relaxation
from perp_core.results.difference import Difference
from perp_core.results.intervals import interval
from perp_core.simulation.stream import simulate
from perp_core.studies.scenario.scenario import Scenario
from tests.dashboard.test_app import said, start
from tests.report.samples import TOWN, valley_file
from tests.studies.studies import network_text

NETWORK, SETTINGS, GREEN, (RED,) = two_cars()
PLANNER = "ocp-price"


@pytest.fixture
def line(tmp_path):
    (tmp_path / "line.json").write_text(network_text())
    return Scenario().with_values(network=str(tmp_path / "line.json"), vehicles=40)


def told(scenario):
    """The six sentences without their marks. Each chart is drawn too."""
    gains, ceiling, stress = (
        step(scenario, PLANNER) for step in (answers.gains, answers.ceiling, answers.stress)
    )
    for chart, found in (
        (pictures.gains_chart, gains),
        (pictures.ceiling_chart, ceiling),
        (pictures.stress_chart, stress),
    ):
        assert chart(found, "light").data
    sentences = [
        story.long_trip(scenario.network(), answers.long_trip(scenario), "{:.0f} km".format),
        story.todays_apps(answers.todays_apps(scenario)),
        story.gains(gains, scenario),
        story.ceiling(ceiling),
        story.stress(stress),
        story.ports(answers.ports(scenario)),
    ]
    return [re.sub(r"\*\*|\\|\u2060", "", sentence) for sentence in sentences]


def test_a_crowded_day_is_told_with_the_figures_of_its_runs(line):
    trip, rush, gains, ceiling, stress, ports = told(line)
    live, booked = line.run("live"), line.run("ocp")
    saved = (live.totals().total_min - booked.totals().total_min) / 40
    assert "400 km" in trip
    assert f"{sum(each.path.wait_min > 0 for each in live.trips)} must wait" in rush
    assert (
        f"booking {'saves' if saved > 0 else 'loses'} {abs(saved):.1f} min a trip (95% interval over this"
        in gains
    )
    found = answers.ceiling(line, PLANNER)
    assert 0 < found.least_min <= min(found.delay_min[name] for name in ("ocp", PLANNER))
    assert f"{found.least_min:.1f} min of delay" in ceiling
    assert "if only 25% book, those who book" in stress
    assert "the others" in stress
    assert ports.startswith("For drivers who book, spending $")
    assert "today's apps" not in ports


def test_a_day_without_queues_claims_nothing(line):
    _, rush, gains, ceiling, _, ports = told(line.with_values(vehicles=1))
    assert "nobody waits" in rush
    assert "saves" not in gains.partition("sharing")[0]
    assert "reaches the best" in ceiling
    assert "was found to save time" in ports


def test_a_day_on_which_no_trip_can_be_made_says_so(line):
    trip, rush, gains, ceiling, stress, _ = told(line.with_values(vehicles=3, soc_percent=5.0))
    assert "cannot get from" in trip
    assert "none arrives" in rush
    assert "nothing to compare" in gains
    assert "no best to measure against" in ceiling
    assert "nothing to compare" in stress


def test_own_files_keep_their_names_and_get_no_more_credit_than_is_due(tmp_path):
    rows = [f"t{number},{400 + number},west,east" for number in range(8)]
    (tmp_path / "trips.csv").write_text("\n".join(["id,depart_min,origin,destination", *rows]))
    scenario = Scenario().with_values(network=valley_file(tmp_path), trips=str(tmp_path / "trips.csv"))
    sentences = told(scenario)
    assert TOWN in sentences[0]
    assert not any("interval" in sentence for sentence in sentences)
    assert "gives no interval" in story.gains_note(answers.gains(scenario, PLANNER), scenario)
    assert "the trips that it was made from" in story.ports_note(answers.ports(scenario))


def test_a_study_that_cannot_run_says_why(monkeypatch):
    monkeypatch.setattr(relaxation, "MAX_CELLS", 1)
    app = start("tour", {"v": "2", "tour.step": "4", "vehicles": "3", "seed": "44", "show.planner": "ocp-po"})
    assert "cannot be answered for this scenario" in said(app.markdown)
    assert "too many" in said(app.markdown)


def saving(*minutes):
    """A difference of so many minutes a trip on each day."""
    run = simulate(NETWORK, [RED], "ocp", SETTINGS)
    return replace(Difference.between(run, run), saved_a_trip_min=interval(minutes))


@pytest.mark.parametrize(
    ("booked", "shared", "lead", "words"),
    [
        (10, 9, (1,), ("booking **saves 10.0 min", "**nearly as well**")),
        (10, 2, (8,), ("does **worse**: it saves 2.0",)),
        (10, 12, (-2,), ("does **better**: it saves 12.0",)),
        (10, 9, (5, -3), ("does **as well**",)),
        (-4, -6, (2,), ("booking **loses 4.0 min", "does **worse**: it loses 6.0")),
    ],
)
def test_step_three_follows_whoever_wins(booked, shared, lead, words):
    on_apps = {"ocp": saving(booked), PLANNER: saving(booked), "csdb": saving(shared)}
    sentence = story.gains(Gains(PLANNER, on_apps, saving(*lead)), Scenario())
    assert all(each in sentence for each in words)
    assert ("saves" in sentence) == (booked > 0)


def test_step_three_says_when_few_take_part_or_nobody_looks_ahead():
    found = Gains("ocp-po", dict.fromkeys(("ocp", "ocp-po", "csdb"), saving(1)), saving(0))
    sentence = story.gains(found, Scenario().with_values(lookahead=0, adoption_percent=40.0))
    assert "with 40% taking part" in sentence
    assert "looking ahead is switched off" in sentence


def test_step_four_admits_that_drivers_without_timeslots_can_beat_the_bound():
    sentence = story.ceiling(Ceiling(PLANNER, 9, {"live": 9, "csdb": -1, PLANNER: 3}, 2))
    assert "**within 1.0 min a trip**" in sentence
    assert "Shared plans does better still" in sentence
    assert "cannot be measured" in story.ceiling(Ceiling(PLANNER, 9, {"live": 9}, 2))


def test_step_five_keeps_the_sidebars_disturbances_and_owns_up_to_lost_trips(line):
    found = answers.stress(line.with_values(vehicles=8, late_start_min=30.0, adoption_percent=40.0), "ocp-po")
    day = found.scenario.real_day
    assert (day.late_start_min, day.port_failure_percent, found.few_percent) == (30, 5, 40)
    worse = replace(saving(-3), unserved_after=2)
    assert "**loses 3.0 min a trip** against today's apps, but finishes 2 fewer trips" in story.stress(
        found._replace(rough=worse)
    )
