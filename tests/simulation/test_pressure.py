"""Today's apps fear a crowd only as much as the day calls for."""

from unittest.mock import patch

import pytest

from perp_core import Request, Scenario, Settings, Vehicle
from perp_core.network.examples import two_cars
from perp_core.planning.encoder import Encoder
from perp_core.simulation.drivers.app_user import AppUser
from perp_core.simulation.pressure import pressure


def test_pressure_is_the_busiest_hours_charging_for_each_port():
    network = Scenario().network()
    km = network.direct_leg(network.place("Chicago"), network.place("Detroit")).km
    ports = sum(group.ports for station in network.stations for group in station.groups)
    trips = [Request("Chicago", "Detroit", minute, Vehicle(50, 100, 200)) for minute in (0, 60, 70, 119, 120)]
    short = Request("Chicago", "Joliet", 65)
    stream = sorted([*trips, short], key=lambda trip: trip.depart_min)
    hours_a_trip = (0.2 * km - 50) / 100
    assert pressure(Encoder(network, Settings()), stream) == pytest.approx(3 * hours_a_trip / ports, rel=1e-3)


def test_a_day_without_trips_has_no_pressure():
    network, settings, *_ = two_cars()
    assert pressure(Encoder(network, settings), []) == 0


def test_on_a_light_day_the_fear_that_suits_a_crush_would_slow_todays_apps():
    day = Scenario().with_values(demand="peak", vehicles=400, one_port=True)
    as_it_is = day.run("live").totals().total_min
    with patch.object(AppUser, "most_crowd", (50, 50)):
        assert day.run("live").totals().total_min > as_it_is + 400
