"""Trips with waypoints against a brute force that shares only the plain rules with the planner."""

import heapq
import math
import random
from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from perp_core import InputError, Planner, Request, Settings, Stay, Stop, Vehicle, Waypoint
from perp_core.model import ChargingPath, Place, PortGroup, Station
from perp_core.model.vehicle import avoiding
from perp_core.network.explicit import ExplicitNetwork
from perp_core.planning.prices.prices import Prices
from perp_core.planning.reference import ReferencePlanner
from perp_core.planning.reference.rules import Rules
from perp_core.simulation.predictors import by_departure
from perp_core.strategies import waypoints
from perp_core.strategies.registry import STRATEGIES
from tests.planning.random_cases import VARIANTS, assert_no_port_is_shared, random_case, variant_name

CAR = Vehicle(battery_kwh=50, charge_kw=100, wh_per_km=250)  # 200 km


def moves(rules, request, path, at):
    """Every way to go on with a path that is at a place or a station: (longer path, where it is then)."""
    network, settings, car = rules.network, rules.settings, request.vehicle
    section, now, wh = len(path.via), path.arrive_min, path.arrive_wh
    if leg := network.legs.get((at, goal := request.places[section + 1])):
        end, left = rules.arrival(now, leg), wh - rules.leg_wh(car, leg)
        driven = replace(path, arrive_min=end, arrive_wh=left, km=path.km + leg.km)
        if section < len(request.via) and left >= 0:
            stay = Stay(goal, end, end + request.via[section].stay_min, left, len(path.stops))
            yield replace(driven, arrive_min=stay.leave_min, via=(*path.via, stay)), goal
        elif left >= rules.reserve_wh(car, at_destination=True):
            yield driven, None
    for station in network.stations:
        leg = network.legs.get((at, station.id))
        if leg is None or (left := wh - rules.leg_wh(car, leg)) < rules.reserve_wh(car, at_destination=False):
            continue
        levels = [(car.wh_at(level), False) for level in settings.lcb]
        rest = list(
            zip([station.id, *request.places[section + 1 : -1]], request.places[section + 1 :], strict=True)
        )
        if settings.trim_last_stop and all(pair in network.legs for pair in rest):
            needed = sum(rules.leg_wh(car, network.legs[pair]) for pair in rest)
            needed = max(needed + rules.reserve_wh(car, at_destination=True), left + 1)
            levels += [(needed, True)] * (needed <= levels[-1][0])
        for group, ports in enumerate(station.groups):
            for to_wh, is_trimmed in levels:
                fits = to_wh > left and ports.power_for(car)
                if fits and (stop := rules.stop(car, station, group, rules.arrival(now, leg), left, to_wh)):
                    stops, overhead = (*path.stops, stop), path.overhead_min + settings.overhead_min
                    longer = replace(path, stops=stops, overhead_min=overhead, km=path.km + leg.km)
                    yield (
                        replace(longer, arrive_min=stop.leave_min, arrive_wh=to_wh),
                        station.id,
                        is_trimmed,
                    )


def brute_force(rules, request):
    """A path with the earliest arrival, if there is any, by Dijkstra over (section, node, charge)."""
    start = ChargingPath(request.depart_min, request.depart_min, (), 0.0, 0, request.start_wh)
    queue, seen, order = [(0, 0, start, request.origin, False)], set(), count(1)
    while queue:
        _, _, path, at, is_trimmed = heapq.heappop(queue)
        if at is None:
            return path
        if (state := (len(path.via), at, path.arrive_wh, is_trimmed, bool(path.stops))) not in seen:
            seen.add(state)
            for longer, to, trimmed in allowed(rules, request, path, at, is_trimmed):
                heapq.heappush(queue, (longer.arrive_min, next(order), longer, to, trimmed))
    return None


def allowed(rules, request, path, at, is_trimmed):
    """With a short last stop, that stop and no other is the last."""
    for longer, to, *trims in moves(rules, request, path, at):
        if to is None and rules.settings.trim_last_stop and path.stops and not is_trimmed:
            continue
        if not (trims and is_trimmed):
            yield longer, to, trims[0] if trims else is_trimmed


def every_path(rules, request, deadline):
    """All paths that arrive by a deadline, with no station and level twice in one section."""
    start = ChargingPath(request.depart_min, request.depart_min, (), 0.0, 0, request.start_wh)
    stack = [(start, request.origin, False, frozenset())]
    while stack:
        path, at, is_trimmed, seen = stack.pop()
        for longer, to, trimmed in allowed(rules, request, path, at, is_trimmed):
            state = (len(longer.via), to, longer.arrive_wh, trimmed)
            if longer.arrive_min <= deadline and to is None:
                yield longer
            elif longer.arrive_min <= deadline and state not in seen:
                stack.append((longer, to, trimmed, seen | {state}))


def with_waypoints(request, rng):
    origin, *via, destination = rng.choice(["AMB", "AMA", "BMA", "MAM", "MBM", "AMBM", "MAMB", "ABA"])
    stays = [Waypoint(place, rng.choice([0, 0, 13, 90])) for place in via]
    return replace(request, origin=origin, destination=destination, via=stays)


def comparable(path):
    return replace(path, km=round(path.km, 6), direct_influence=None, indirect_influence=None)


def assert_is_drivable(rules, request, path):
    """The plain rules, followed step by step, give this very path."""
    start = ChargingPath(request.depart_min, request.depart_min, (), 0.0, 0, request.start_wh)
    ways = [(start, request.origin, False)]
    for calls in range(1, len(path.itinerary) + 2):
        ways = [
            way
            for before in ways
            if before[1]
            for way in allowed(rules, request, *before)
            if way[0].itinerary == path.itinerary[:calls]
        ]
    assert comparable(path) in [comparable(way[0]) for way in ways]


@pytest.mark.parametrize("features", [v for v in VARIANTS if "traffic" not in v], ids=variant_name)
def test_the_trip_is_as_fast_as_brute_force_finds_on_a_filling_table(features):
    served = 0
    for seed in range(3):
        network, settings, requests = random_case(seed, features, stations=5, trips=3)
        settings, rng, booked = replace(settings, max_paths=5), random.Random(seed), []
        planner, rules = Planner(network, settings), Rules(network, settings)
        for request in (with_waypoints(request, rng) for request in requests):
            plan, best = planner.plan(request, "ocp"), brute_force(rules, request)
            assert plan.feasible == (best is not None)
            if best is None:
                assert plan.reason
                continue
            assert {path.arrive_min for path in plan.paths} == {best.arrive_min}
            assert_is_drivable(rules, request, plan.chosen)
            planner.book(plan.chosen)
            rules.book(plan.chosen, 1)
            booked.append(plan.chosen)
        assert_no_port_is_shared(network, booked)
        served += len(booked)
    assert served


@pytest.mark.parametrize("seed", range(6))
def test_every_path_within_the_tolerance_is_listed_and_each_strategy_takes_its_best(seed):
    network, settings, requests = random_case(seed, stations=3)
    settings = replace(settings, tolerance_min=10 * (seed % 2))
    request = replace(requests[0], origin="A", destination="BA"[seed % 3 == 0], via=[Waypoint("M", 7)])
    planner, reference = Planner(network, settings), ReferencePlanner(network, settings)
    plan, best = planner.plan(request, "ocp-po", requests[1:3]), brute_force(reference.rules, request)
    if best is None:
        assert not plan.feasible
        return
    expected = list(every_path(reference.rules, request, best.arrive_min + settings.tolerance_min))
    assert plan.paths_complete
    assert sorted(map(repr, map(comparable, plan.paths))) == sorted(map(repr, map(comparable, expected)))
    for path in plan.paths[:3]:
        assert path == reference.score(path, requests[1:3])
    harm = [(path.arrive_min + path.direct_influence, path.indirect_influence) for path in plan.paths]
    assert harm[0] == min(harm)
    assert planner.plan(request, "ocp-oc").chosen.charge_min == min(path.charge_min for path in expected)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_pruning_the_layers_changes_no_strategy_s_arrival(strategy, monkeypatch):
    network, settings, requests = random_case(4, ("curves", "reserves", "trim"), stations=9, trips=2)
    planner, rng = Planner(network, replace(settings, max_paths=1, tolerance_min=10)), random.Random(4)
    for request in (with_waypoints(request, rng) for request in requests):
        arrivals = set()
        for margin in (1, 10**6):
            monkeypatch.setattr(waypoints, "_FIRST_MARGIN_MIN", margin)
            arrivals.add(planner.plan(request, strategy).chosen.arrive_min)
        assert len(arrivals) == 1


def line(stations, places):
    """Stations with one port, by (km, kW), and places by km along one road that is driven at 60 km/h."""
    where = {name: km for name, (km, _) in stations.items()} | places
    legs = {(a, b): (abs(where[a] - where[b]),) * 2 for a in where for b in where}
    built = [Station(name, (PortGroup(1, kw),)) for name, (_, kw) in stations.items()]
    return ExplicitNetwork(built, [Place(name) for name in places], legs)


def test_charging_before_the_waypoint_beats_planning_leg_by_leg():
    planner = Planner(line({"fast": (150, 100), "slow": (190, 11)}, {"A": 0, "W": 180, "B": 330}))
    first = planner.plan(Request("A", "W", 0, CAR)).chosen
    second = planner.plan(Request("W", "B", first.arrive_min + 30, CAR, first.arrive_wh / 500)).chosen
    whole = planner.plan(Request("A", "B", 0, CAR, via=[Waypoint("W", 30)])).chosen
    assert (first.stops, second.stops[0].station) == ((), "slow")
    assert whole.itinerary == [Stop("fast", 150, 155, 180, 12_500, 50_000), Stay("W", 210, 240, 42_500, 1)]
    assert whole.arrive_min == 390 < second.arrive_min
    assert (whole.drive_min, whole.stay_min, whole.km) == (330, 30, 330)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_round_trip_uses_one_station_both_ways(strategy):
    planner = Planner(line({"s": (150, 100)}, {"A": 0, "W": 240}))
    request = Request("A", "A", 0, CAR, via=[Waypoint("W", 60)])
    path = planner.plan(request, strategy, []).chosen
    out, stay, back = path.itinerary
    assert (out.station, stay.place, back.station) == ("s", "W", "s")
    assert (stay.arrive_min, back.arrive_min) == (out.leave_min + 90, out.leave_min + 240)
    assert (path.km, path.drive_min, stay.arrive_wh) == (480, 480, out.leave_wh - 22_500)
    booking = planner.book(path)
    assert [planner.ports_in_use("s", at) for at in (out.start_min, stay.arrive_min, back.start_min)] == [
        1,
        0,
        1,
    ]
    assert_no_port_is_shared(planner.network, [path, planner.plan(request).chosen])
    planner.cancel(booking)
    assert planner.ports_in_use("s", back.start_min) == 0


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_waypoint_at_the_origin_is_a_later_start(strategy):
    network, settings, requests = random_case(1, ("groups", "curves", "caps", "consumption"))
    planner = Planner(network, replace(settings, max_paths=3))
    for request in requests[:3]:
        plain = planner.plan(replace(request, depart_min=request.depart_min + 25), strategy).chosen
        path = planner.plan(replace(request, via=[Waypoint(request.origin, 25)]), strategy).chosen
        assert (path and path.arrive_min) == (plain and plain.arrive_min)
        if plain:
            planner.book(planner.plan(request, "ocp").chosen)


@pytest.mark.parametrize("is_marginal", [False, True])
@pytest.mark.parametrize("dear", [0, 1])
def test_prices_steer_the_way_back_too(dear, is_marginal):
    network = line({"0": (150, 100), "1": (150, 100)}, {"A": 0, "W": 240})
    values = np.zeros((2, 200), np.float32)
    values[dear, :60] = values[1 - dear, 60:] = 5
    prices = Prices(values, 5, expected=np.ones((3, 2, 200), np.float32) if is_marginal else None)
    plan = Planner(network, prices=prices).plan(Request("A", "A", 0, CAR, via=[Waypoint("W")]), "ocp-price")
    assert [stop.station for stop in plan.chosen.stops] == [str(1 - dear), str(dear)]


def test_an_avoided_station_is_avoided_in_every_section():
    planner = Planner(line({"0": (150, 100), "1": (155, 20)}, {"A": 0, "W": 240}))
    path = planner.plan(Request("A", "A", 0, avoiding(CAR, ["0"]), via=[Waypoint("W")])).chosen
    assert {stop.station for stop in path.stops} == {"1"}


@pytest.mark.parametrize("strategy", ["ocp", "no-wait", "live"])
def test_an_impossible_trip_names_its_section_and_the_gap(strategy):
    planner = Planner(line({"s": (150, 100)}, {"A": 0, "W": 300}))
    plan = planner.plan(Request("A", "A", 0, CAR, via=[Waypoint("W")]), strategy)
    assert "from W to A, which the car starts with 25% at the most" in plan.reason
    assert "100 km short" in plan.reason


def test_a_short_round_trip_needs_no_station():
    planner = Planner(line({}, {"A": 0, "W": 40}), Settings(speed_by_hour=(80,) * 24))
    path = planner.plan(Request("A", "A", 10, CAR, via=[Waypoint("w", 5)])).chosen
    assert (path.via, path.arrive_min, path.arrive_wh) == ((Stay("W", 60, 65, 40_000, 0),), 115, 30_000)


def test_bad_waypoints_are_refused():
    for via, words in (["W"], "must list Waypoints"), ([Waypoint("W")] * 11, "10 is the most"):
        with pytest.raises(InputError, match=words):
            Request("A", "B", via=via)
    for stay_min in (-1, 1.5, math.inf):
        with pytest.raises(InputError, match="stay_min"):
            Waypoint("W", stay_min)
    in_traffic = Planner(line({}, {"A": 0, "W": 40}), Settings(speed_by_hour=(80, 100) * 12))
    with pytest.raises(InputError, match="speeds change by the hour"):
        in_traffic.plan(Request("A", "A", via=[Waypoint("W")]))
    with pytest.raises(InputError, match="cannot be simulated"):
        by_departure([Request("A", "B", via=[Waypoint("W")])])
