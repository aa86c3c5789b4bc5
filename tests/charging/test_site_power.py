"""A station's cars together never draw more than its cap, and nothing else holds them back."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from perp_core import BookingError, Planner, RealDay, read_network, simulate
from perp_core.charging.ledger import Ledger
from perp_core.charging.queues import Queues
from perp_core.model import Place, PortGroup, Request, Settings, Station, Vehicle
from perp_core.network.explicit import ExplicitNetwork
from perp_core.planning.encoder import Encoder
from perp_core.results.load import Load
from perp_core.strategies.registry import STRATEGIES
from perp_core.studies.compare.optimum import system_optimum
from tests.planning.random_cases import FEATURES, assert_no_port_is_shared, random_case
from tests.simulation.test_real_day import DAYS
from tests.support import ROOT

REAL = [name for name, info in STRATEGIES.items() if info.ports != "unlimited"]
WAYS = [*((name, "booked") for name in REAL), ("ocp", "fcfs")]


def site(cap_kw, *groups, **more):
    """Cars of `trips` reach it empty, and need 42 kWh to go on."""
    station = Station("s", tuple(PortGroup(*group) for group in groups), site_power_kw=cap_kw, **more)
    return ExplicitNetwork(
        [station], [Place("A"), Place("B")], {("A", "s"): (55, 175), ("s", "B"): (90, 150)}
    )


def trips(*powers_kw):
    return [Request("A", "B", 0, Vehicle(charge_kw=kw)) for kw in powers_kw]


def stops(run):
    return [trip.path.stops[0] for trip in run.trips]


def peak_kw(run, station_id):
    return Load(run).mean_kw(station_id, step_min=1).max(initial=0)


@pytest.mark.parametrize("way", WAYS, ids=" ".join)
def test_three_cars_at_a_site_of_100_kw_draw_100_kw_in_all(way):
    network = read_network(ROOT / "tests" / "io" / "fixtures" / "site_cap.json")
    cars = [Request("west", "east", 0, Vehicle(charge_kw=100), 10)] * 3
    run = simulate(network, cars, way[0], queue=way[1])
    assert (run.totals().served, peak_kw(run, "mid")) == (3, pytest.approx(100))


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(("car_kw", "port_kw", "cap_kw"), [(60, 150, 100), (150, 60, 100), (150, 100, 60)])
def test_a_car_alone_gets_the_least_of_its_own_its_ports_and_the_sites_power(
    strategy, car_kw, port_kw, cap_kw
):
    (stop,) = stops(simulate(site(cap_kw, (3, port_kw)), trips(car_kw), strategy, Settings(slot_min=1)))
    assert (stop.start_min, stop.held_watts) == (60, 60_000)
    assert stop.leave_min - stop.start_min == (stop.leave_wh - stop.arrive_wh) / 1000


def test_power_by_hour_slows_the_port_and_not_the_cap():
    run = simulate(site(100, (2, 300), power_by_hour=(50,) * 24), trips(200), "ocp")
    assert peak_kw(run, "s") == pytest.approx(100)


@pytest.mark.parametrize("strategy", ["ocp", "uncoordinated", "csdb", "live"])
@pytest.mark.parametrize(
    "groups", [[(4, 150)], [(1, 150), (1, 151), (1, 152), (1, 153)]], ids=["like", "unlike"]
)
def test_as_many_cars_charge_at_once_as_the_cap_allows(strategy, groups):
    found = stops(simulate(site(150, *groups), trips(50, 50, 50, 50), strategy))
    assert sorted(stop.start_min for stop in found) == [60, 60, 60, min(stop.leave_min for stop in found)]


@pytest.mark.parametrize("way", WAYS, ids=" ".join)
def test_a_cap_that_the_ports_cannot_reach_changes_nothing(way):
    capped, free = (
        simulate(site(cap_kw, (2, 100)), trips(100, 100, 75), way[0], queue=way[1]) for cap_kw in (200, None)
    )
    assert capped.trips == free.trips


def test_a_path_whose_power_was_taken_is_not_booked_until_that_is_given_back():
    planner, (request,) = Planner(site(150, (3, 150))), trips(100)
    path = planner.plan(request).chosen
    booking = planner.book(path)
    with pytest.raises(BookingError, match="No port with enough power"):
        planner.book(path)
    assert planner.ports_in_use("s", 60) == 1
    for strategy in ("ocp", "csdb"):
        assert planner.plan(request, strategy).chosen.stops[0].start_min == path.stops[0].leave_min
    planner.cancel(booking)
    assert planner.plan(request).chosen == path


def test_a_stop_that_names_no_power_holds_all_that_its_port_gives():
    path = Planner(site(None, (3, 100))).plan(*trips(50)).chosen
    planner = Planner(site(250, (3, 100)))
    planner.book(path)
    planner.book(path)
    with pytest.raises(BookingError):
        planner.book(path)


def test_held_power_survives_a_table_that_slides():
    network = site(150, (3, 150))
    path = Planner(network).plan(replace(trips(100)[0], depart_min=900)).chosen
    ledger = Ledger(network, 5, by_minute=True)
    ledger.book(path)
    ledger.advance(950)
    for table in (ledger.table, ledger.minutes):
        assert [table.free_ports(minute)[0] for minute in (955, 960, 5_000)] == [3, 0, 3]


def test_drivers_in_line_see_the_wait_for_power_in_every_line_of_the_site():
    network = site(150, (2, 150), (2, 100))
    encoder = Encoder(network, Settings())
    queues, car = Queues(network.stations, encoder.chargers, ()), encoder.car(Vehicle(charge_kw=100))
    assert queues.plug_in(car, 0, 0, 0, 50_000) == (0, 30)
    assert queues.free_ports(10).tolist() == [0, 0]
    assert queues.expected_run(car, 1, 10, 0, 50_000) == (30, 60)
    queues.enter(0, 5, 20, 100_000)
    assert queues.expected_run(car, 1, 10, 0, 50_000) == (50, 80)


def test_the_optimum_keeps_to_the_cap():
    """Only one car can charge at a time, so the best order is the quickest first."""
    network, cars, rules = site(150, (2, 150)), trips(60, 140), Settings(slot_min=1, lcb=(100,))
    optimum = system_optimum(network, cars, rules)
    assert optimum.total_min == simulate(network, cars[::-1], "ocp", rules).totals().total_min
    assert optimum.total_min < simulate(network, cars, "ocp", rules).totals().total_min


@pytest.mark.parametrize("way", WAYS, ids=" ".join)
@settings(max_examples=8)
@given(st.integers(0, 10_000), st.sampled_from([("caps", "groups"), FEATURES]), st.just(RealDay()) | DAYS)
def test_no_site_exceeds_its_cap_on_any_day(way, seed, features, day):
    network, rules, requests = random_case(seed, features, stations=5, trips=20)
    run = simulate(network, requests, way[0], replace(rules, lookahead=3, max_paths=5), queue=way[1], day=day)
    assert_no_port_is_shared(network, [path for trip in run.trips if (path := trip.path or trip.driven)])
    for station in network.stations:
        assert peak_kw(run, station.id) <= (station.cap_kw or station.installed_kw) + 1e-5
