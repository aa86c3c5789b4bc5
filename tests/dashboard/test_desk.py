from dataclasses import replace
from itertools import combinations

import pytest

from dashboard.shared.presets import BUSY_MORNING
from dashboard.shared.trip.charts import table_row_chart
from dashboard.shared.trip.desk import Booked, Desk, influence
from dashboard.shared.trip.example import example_trip
from dashboard.shared.trip.routes import difference, levels_of, stations_of
from dashboard.views.trip import words
from perp_core import ExplicitNetwork
from perp_core.model import ChargingPath, Request, Stop, Vehicle
from perp_core.model.vehicle import avoiding
from perp_core.network.examples import two_cars
from perp_core.simulation.stream import simulate

NETWORK, SETTINGS, GREEN, (RED,) = two_cars()


def desk(minute=GREEN.depart_min, own=(), network=NETWORK, settings=SETTINGS):
    return Desk(simulate(network, [RED], "ocp-po", settings), minute, own)


def green(own=()):
    return desk(own=own).answer(GREEN, "ocp-po", [RED])


def test_earlier_trips_are_booked_and_later_ones_predicted():
    before = green()
    assert before.earlier == 0
    assert [(stations_of(path), influence(path)[0]) for path in before.plan.paths] == [
        (("CS2",), 0),
        (("CS1",), 20),
    ]
    assert "by **0 min**; another would cost them **20 min**" in words.choice(before)

    after = desk(RED.depart_min).answer(replace(GREEN, depart_min=RED.depart_min), "ocp-po")
    assert after.earlier == 1
    assert "No other path is as fast" in words.choice(after)


def test_a_second_car_goes_around_a_booking():
    first = green().plan.chosen
    second = green([Booked(GREEN, first)]).plan.chosen
    assert stations_of(second) == ("CS1",)
    assert "charges at CS1 instead, and arrives at the same time" in words.detour(NETWORK, first, second)


def test_a_booking_holds_when_the_day_moves_past_it():
    selfish = green().plan.paths[1]
    later = desk(10, [Booked(GREEN, selfish)]).answer(replace(RED, depart_min=10), "ocp-po").plan.chosen
    assert later.stops[0].start_min == selfish.stops[0].leave_min + selfish.charge_min


def test_a_path_that_is_not_the_fastest_says_by_how_much_and_shows_the_fastest():
    leg = NETWORK.legs["CS2", GREEN.destination]
    legs = NETWORK.legs | {("CS2", GREEN.destination): (leg.minutes + 4, leg.km)}
    network = ExplicitNetwork(NETWORK.stations, NETWORK.places, legs)
    tolerant = desk(network=network, settings=replace(SETTINGS, tolerance_min=10))
    answer = tolerant.answer(GREEN, "ocp-po", [RED])
    assert "**4 min** more than the fastest path, and spares the next driver **20 min**" in words.choice(
        answer
    )
    options = tolerant.alternatives(answer)
    assert [options.later(number) for number in options.shown] == ["same time", "\N{MINUS SIGN}4 min"]
    assert words.paths_note(answer, 2, 10).startswith("One path is the fastest, and 2 are within")


def test_avoiding_a_station_leaves_it_open_to_the_predicted_drivers():
    answer = desk().answer(replace(GREEN, vehicle=avoiding(GREEN.vehicle, ["CS2"])), "ocp-po", [RED])
    assert [(stations_of(path), influence(path)[0]) for path in answer.plan.paths] == [(("CS1",), 20)]
    assert desk().alternatives(answer).shown == (0,)


def test_a_stations_row_holds_the_bookings_made_by_then():
    (stop,) = simulate(NETWORK, [RED], "ocp-po", SETTINGS).trips[0].path.stops
    slots = range(RED.depart_min // SETTINGS.slot_min, 400)
    held = [int(stop.start_min <= slot * SETTINGS.slot_min < stop.leave_min) for slot in slots]
    assert desk(RED.depart_min).table_row(stop.station, slots) == [held]
    assert desk().table_row(stop.station, slots) == [[0] * len(slots)] != [held]


def test_the_cars_slots_are_drawn_on_top_of_the_others():
    chart = table_row_chart(2, [0, 1, 1, 0], [False, False, True, False], range(0, 20, 5), "green", "<b>")
    assert "50.00% 100.0%, 50.00% 0.0%, 75.00% 0.0%, 75.00% 100.0%" in chart
    assert "25.00% 100.0%, 25.00% 50.0%, 75.00% 50.0%, 75.00% 100.0%" in chart
    assert "<b>" not in chart


@pytest.mark.parametrize(
    ("stops", "said"),
    [
        ([("CS2", 50)], "Stops at CS2 instead of CS1"),
        ([("CS1", 75)], "Charges to 75% at CS1"),
        ([("CS1", 40), ("CS2", 50)], "Also stops at CS2; charges to 40% at CS1"),
        ([("CS1", 50), ("CS1", 50)], "Also stops at CS1"),
        ([], "Skips CS1"),
    ],
)
def test_a_difference_is_put_in_words(stops, said):
    def path(stops):
        return ChargingPath(0, 9, tuple(Stop(at, 1, 2, 3, 0, level * 1000) for at, level in stops), 1, 0, 0)

    request = replace(GREEN, vehicle=Vehicle(battery_kwh=100))
    assert difference(NETWORK, request, path([("CS1", 50)]), path(stops)) == said


def test_alternatives_on_real_roads_use_other_stations_and_can_all_be_booked():
    crowded = Desk(BUSY_MORNING.with_values(vehicles=40, one_port=True).run("ocp"), 30)
    answer = crowded.answer(Request("Chicago", "Detroit", 30), "ocp-po")
    plan, shown = crowded.alternatives(answer)
    paths = [plan.paths[number] for number in shown]
    assert plan.paths[: len(answer.plan.paths)] == answer.plan.paths  # Links count on this order.
    assert all(levels_of(one) != levels_of(other) for one, other in combinations(paths, 2))
    assert len(set(map(stations_of, paths))) >= 4
    assert [path.total_min for path in paths] == sorted(path.total_min for path in paths)
    for path in paths:
        crowded.cancel(crowded.book(path))


def test_a_day_that_serves_nobody_still_has_a_trip_to_open_on():
    trip = example_trip(NETWORK, [replace(GREEN, soc_percent=5)])
    assert "km short" in desk().answer(trip, "ocp-po").plan.reason
