"""A search that starts from an earlier one finds what a fresh one finds."""

from dataclasses import replace

import pytest

from perp_core.planning.slotted.search import LATEST, Search, arrival_of
from perp_core.simulation.stream import simulate
from tests.planning.random_cases import FEATURES, VARIANTS, random_case, variant_name


@pytest.mark.parametrize("features", VARIANTS, ids=variant_name)
def test_paths_equal_a_fresh_search_after_each_booking(features):
    delayed = 0
    for seed in range(12):
        network, settings, (request, *others) = random_case(seed, features, stations=12)
        search, slack = Search(network, replace(settings, max_paths=50)), seed % 3 * 10
        search.encoder.prepare(
            max((trip.vehicle for trip in [request, *others]), key=search.encoder.reach_km)
        )
        alone, known = search.reach(request, slack, LATEST, None)
        for turn, other in enumerate([request, *others, request, request] * (len(alone) > 0)):
            if len(steps := search.fastest(other)):
                search.ledger.book(search.path(other, steps))
            fresh = search.listing(request, slack, search.by_arrival)
            again = search.listing(request, slack, search.by_arrival, known=known)
            assert (again.steps.tolist(), again.complete) == (fresh.steps.tolist(), fresh.complete)
            if len(fresh.fastest):
                best = arrival_of(fresh.fastest)
                assert len(search.fastest(request, best - 1, known)) == 0
                path = search.path(request, search.fastest(request, best, known))
                assert path.arrive_min == best
                search.ledger.cancel(search.ledger.book(path))
                delayed += best > arrival_of(alone)
            if turn % 3 == 2:
                known = search.reach(request, slack, LATEST, known)[1]
    assert delayed >= 10


@pytest.mark.parametrize("features", [(), FEATURES], ids=variant_name)
def test_a_proactive_run_with_cut_lists_equals_one_that_always_searches_afresh(features, monkeypatch):
    def runs():
        cases = (random_case(seed, features, stations=10, trips=25) for seed in range(4))
        return [
            simulate(network, trips, "ocp-po", replace(settings, max_paths=4)).trips
            for network, settings, trips in cases
        ]

    repeated, forward = runs(), Search._forward
    monkeypatch.setattr(Search, "_forward", lambda *given: forward(*given[:-1], None))
    assert runs() == repeated
