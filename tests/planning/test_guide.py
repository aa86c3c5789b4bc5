"""A guide is the exact time on an empty table, whichever thread builds it."""

import threading
import time

import numpy as np
import pytest

from perp_core.charging.arrays import NEVER
from perp_core.planning.arrays import Guide
from perp_core.planning.encoder import Onward, Position
from perp_core.planning.guide_cache import GuideCache
from perp_core.planning.slotted.search import LATEST, Search, arrival_of
from perp_core.planning.slotted.trace import fastest_path
from perp_core.simulation.stream import simulate
from tests.planning.random_cases import random_case

AFTER_BUSY_MIN = 2100  # A slot of any length starts here, and no port is busy any more.


@pytest.mark.parametrize("features", [(), ("groups", "curves", "access", "reserves", "trim", "consumption")])
def test_a_guide_equals_a_search_without_one_where_stations_have_many_legs(features):
    network, settings, requests = random_case(3, features, stations=130)
    search, compared = Search(network, settings), 0
    for request in requests[:2]:
        query = search.query(request)[0]
        blind = Guide(*map(np.zeros_like, query.guide))
        for station in range(0, 130, 2):
            for level, wh in enumerate(query.car.levels.tolist()):
                onward = search.query(Onward.of(request, Position(station, AFTER_BUSY_MIN, wh)))[0]
                steps = fastest_path(onward._replace(guide=blind), search.windows, search.heap, -1, LATEST)
                if len(steps) == 1 and settings.trim_last_stop:
                    continue  # Only a short last stop may end the trip, and that is a state of its own.
                minutes = arrival_of(steps) - AFTER_BUSY_MIN if len(steps) else NEVER
                assert query.guide.to_go[station * query.car.width + level] == minutes
                compared += len(steps) > 1
    assert compared > 40


def test_guides_built_ahead_change_no_trip(monkeypatch):
    network, settings, requests = random_case(2, trips=12)
    ahead = simulate(network, requests, "ocp", settings).trips
    monkeypatch.setattr(Search, "expect", lambda *_: None)
    assert simulate(random_case(2, trips=12).network, requests, "ocp", settings).trips == ahead


def test_expected_guides_are_built_side_by_side_and_both_count_as_planning():
    network, settings, _ = random_case(2)
    guides, both = GuideCache(network, settings), threading.Barrier(2, timeout=30)
    recipes = [
        (name, lambda name=name: (both.wait(), time.sleep(0.05), name)[2]) for name in ("first", "second")
    ]
    guides.expect(recipes)
    started = time.perf_counter()
    assert [guides.get(*recipe) for recipe in recipes] == ["first", "second"]
    assert time.perf_counter() - started + guides.borrowed_s >= 0.1
