from collections import Counter

import pytest

from perp_core.model import InputError
from perp_core.network.build import builtin_network
from perp_core.simulation.demand import from_matrix, rds, sds
from perp_core.simulation.predictors import ForecastTrips, KnownTrips


@pytest.fixture(scope="module")
def network():
    return builtin_network()


def km(network, trip):
    return network.direct_leg(network.place(trip.origin), network.place(trip.destination)).km


def test_rds_follows_the_papers_rates_among_the_eight_cities(network):
    trips = rds(network, 4200).trips(1)
    phases = Counter(
        (trip.depart_min >= 400) + (trip.depart_min >= 430) + (trip.depart_min >= 455) for trip in trips
    )
    assert [phases[phase] for phase in range(3)] == pytest.approx([800, 2100, 1000], rel=0.1)
    assert len({trip.origin for trip in trips}) == 8
    assert {trip.vehicle.charge_kw for trip in trips} == {50, 60, 75, 80, 100}
    assert min(km(network, trip) for trip in trips) > 175


def test_fewer_vehicles_are_the_first_of_the_same_trips(network):
    assert rds(network, 100).trips(7) == rds(network, 900).trips(7)[:100] != rds(network, 100).trips(8)


def test_a_forecast_is_no_seeds_day(network):
    demand = rds(network, 50)
    assert all(demand.forecast(number) != demand.trips(seed) for number in range(4) for seed in range(4))


def test_more_days_repeat_the_rates(network):
    assert Counter(trip.depart_min // 1440 for trip in rds(network, 50, days=3).trips(1)) == {
        0: 50,
        1: 50,
        2: 50,
    }


def test_sds_keeps_its_distance(network):
    assert [km(network, trip) for trip in sds(network, 40, distance_km=300).trips(1)] == pytest.approx(
        [300] * 40, rel=0.05
    )
    with pytest.raises(InputError, match=r"Try [\d,]+ km"):
        sds(network, distance_km=5000)


def test_a_matrix_spreads_over_its_profile():
    profile = [hour in (7, 17) for hour in range(24)]
    trips = from_matrix({("a", "b"): 900, ("b", "a"): 100}, profile).trips(1)
    assert {trip.depart_min // 60 for trip in trips} == {7, 17}
    assert sum(trip.origin == "a" for trip in trips) == pytest.approx(900, rel=0.1)


def test_accuracy_replaces_exactly_the_rest(network):
    trips = rds(network, 301).trips(1)
    predicted = KnownTrips(trips, accuracy_percent=90).predict(-1, 0, 300)
    assert sum(guess != true for guess, true in zip(predicted, trips, strict=False)) == 30
    assert [guess.depart_min for guess in predicted] == [trip.depart_min for trip in trips[:300]]
    assert KnownTrips(trips).predict(4, 0, 3) == trips[5:8]


def test_a_forecast_predicts_from_the_time_of_day(network):
    predicted = ForecastTrips(rds(network, 2000).forecast(0)).predict(0, 410, 50)
    assert {trip.depart_min for trip in predicted} <= {410, 411}
    assert len(predicted) == 50
