"""A car that avoids stations gets the best paths among the others."""

import pytest

from perp_core import ExplicitNetwork, Planner, Request, simulate
from perp_core.model.vehicle import avoiding
from perp_core.planning.reference import ReferencePlanner
from tests.planning.random_cases import FEATURES, random_case, variant_name


@pytest.mark.parametrize("features", [(), FEATURES], ids=variant_name)
def test_avoiding_stations_equals_the_reference_on_a_network_without_their_legs(features):
    changed = 0
    for seed in range(25):
        network, rules, (first, *others) = random_case(seed, features, stations=5)
        avoided = {f"s{seed % 5}", f"s{seed // 5}"}
        legs = {ends: leg for ends, leg in network.legs.items() if avoided.isdisjoint(ends)}
        planner = Planner(network, rules)
        reference = ReferencePlanner(ExplicitNetwork(network.stations, network.places, legs), rules)
        for trip in simulate(network, others, "ocp", rules).trips:
            if trip.path:
                planner.book(trip.path)
                reference.book(trip.path)
        anywhere = Request(first.origin, first.destination, 45, first.vehicle)
        choosy = Request(first.origin, first.destination, 45, avoiding(first.vehicle, avoided))
        before, paths = planner.plan(anywhere, "ocp").paths, planner.plan(choosy, "ocp").paths
        assert {(path.stops, path.arrive_min) for path in paths} == {
            (path.stops, path.arrive_min) for path in reference.paths(anywhere)
        }
        assert planner.plan(anywhere, "ocp").paths == before
        changed += paths != before
    assert changed >= 5
