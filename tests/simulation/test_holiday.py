from collections import Counter
from itertools import permutations

import numpy as np
import pytest

from perp_core.model import Place
from perp_core.network.build import builtin_network
from perp_core.network.explicit import ExplicitNetwork
from perp_core.simulation.gravity import LONG_TRIP_KM
from perp_core.simulation.holiday import DAY_PROFILE, MOST_TOWNS, holiday
from perp_core.studies.scenario.scenario import Scenario


@pytest.fixture(scope="module")
def demand():
    return holiday(builtin_network(), 5000)


def test_all_cars_leave_within_one_day_by_the_profile(demand):
    hours = Counter(trip.depart_min // 60 for trip in demand.trips(1))
    assert sum(DAY_PROFILE) == pytest.approx(100)
    assert sum(hours[hour] for hour in range(24)) == 5000
    assert [hours[hour] / 50 for hour in range(24)] == pytest.approx(DAY_PROFILE, abs=1.5)


def test_the_peak_keeps_the_three_busiest_hours_of_any_profile(tmp_path):
    peak = Scenario().with_values(demand="peak", vehicles=300)
    assert {trip.depart_min // 60 for trip in peak.requests()} == {9, 10, 11}
    evening = tmp_path / "evening.csv"
    evening.write_text("hour,value\n" + "".join(f"{hour},{1 + (hour > 20)}\n" for hour in range(24)))
    assert {trip.depart_min // 60 for trip in peak.with_values(profile=str(evening)).requests()} == {
        21,
        22,
        23,
    }


def test_long_trips_run_between_a_moderate_number_of_towns(demand):
    network, towns = builtin_network(), {destination for _, destination in demand.shares}
    assert len(towns) == MOST_TOWNS
    assert {hub.id for hub in network.hubs} | {"Toledo"} <= towns
    assert min(network.direct_leg(*map(network.place, pair)).km for pair in demand.shares) >= LONG_TRIP_KM


def test_a_seed_repeats_and_a_forecast_is_another_day(demand):
    assert demand.trips(1) == demand.trips(1) != demand.forecast(1)
    assert len(demand.forecast(1)) == 5000


def test_a_small_network_without_coordinates_uses_its_places():
    network = ExplicitNetwork([], [Place("a"), Place("b"), Place("c")], {("a", "b"): (5, 5)})
    trips = holiday(network, 3, profile=[0] * 23 + [1], days=2).trips(1)
    assert [(trip.origin, trip.destination, trip.depart_min // 60) for trip in trips] == [
        ("a", "b", hour) for hour in (23, 23, 23, 47, 47, 47)
    ]


def test_one_long_pair_does_not_take_all_of_a_small_regions_trips():
    legs = {(a, b): (60, 200 if {a, b} == {"a", "b"} else 90) for a, b in permutations("abcde", 2)}
    assert holiday(ExplicitNetwork([], list(map(Place, "abcde")), legs)).shares.keys() == legs.keys()


def test_towns_across_a_border_are_not_in_the_region():
    detroit, windsor, denver = (-83.05, 42.34), (-83.02, 42.30), (-104.99, 39.74)
    assert builtin_network().covers(np.array([detroit, windsor, denver])).tolist() == [True, False, False]
