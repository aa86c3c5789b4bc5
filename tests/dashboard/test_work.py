import threading
from contextlib import suppress

import pytest

from dashboard.shared import background, results
from perp_core import Scenario
from perp_core.studies.scenario.scenario import start_run


def quiet(done, total):
    pass


def test_results_are_bounded_by_the_trips_they_hold(monkeypatch):
    monkeypatch.setattr(results, "MAX_TRIPS", 10)
    kept, made = results.Results(), []
    for key in "abacab":
        kept.get(key, lambda _, key=key: made.append(key), lambda _: 4, quiet)
    assert made == ["a", "b", "c", "b"]


@pytest.mark.parametrize(("gives_up", "expected"), [(False, "first"), (True, "second")])
def test_a_second_asker_follows_the_first_and_takes_over_only_if_it_gives_up(gives_up, expected):
    kept, started, followed, heard = results.Results(), threading.Event(), threading.Event(), set()

    def first(progress):
        progress(1, 4)
        started.set()
        followed.wait()
        if gives_up:
            raise KeyboardInterrupt
        return "first"

    def ask_first():
        with suppress(KeyboardInterrupt):
            kept.get("run", first, len, quiet)

    def follow(done, total):
        heard.add((done, total))
        followed.set()

    threading.Thread(target=ask_first).start()
    started.wait()
    assert kept.get("run", lambda _: "second", len, follow) == expected
    assert heard == {(1, 4)}


def test_a_job_stops_at_its_next_report_once_nobody_wants_it():
    steps, ended = [], threading.Event()

    def job():
        try:
            for step in range(5):
                steps.append(step)
                background.hurry()
                background.progress()(step, 5)
        finally:
            ended.set()

    background.hurry()
    background.submit([job], lambda: len(steps) < 3)
    assert ended.wait(60)
    assert (steps, background.progress()) == ([0, 1, 2], None)


@pytest.mark.parametrize("strategy", ["ocp-po", "live"])
def test_a_run_in_pieces_is_the_run_in_one_go(strategy):
    scenario = Scenario().with_values(vehicles=40, one_port=True, lookahead=5)
    whole, pieces = scenario.run(strategy), start_run(scenario, strategy)
    for _ in range(15):
        pieces.advance(0)
    first = pieces.so_far().trips
    assert len(first) == 15
    assert set(first) < set(whole.trips)
    finished = pieces.finish()
    assert (finished.trips, finished.notes) == (whole.trips, whole.notes)
