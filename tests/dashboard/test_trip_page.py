from urllib.parse import parse_qs, urlparse

import pytest
from playwright.sync_api import expect

from dashboard.shared.presets import BUSY_MORNING
from dashboard.shared.trip.desk import Desk
from dashboard.shared.trip.routes import stations_of
from perp_core.model import Request, Vehicle
from tests.dashboard.browser import choose, idle, press, rerunning, sentence, slide
from tests.dashboard.map_helpers import click_at, colours_drawn, map_frame

CROWD = {"vehicles": 150, "one_port": 1}
TRIP = {"trip.from": "Chicago", "trip.to": "Detroit", "trip.at": 30, "trip.car": "49 kWh, 100 kW"}


def itinerary(page):
    return page.locator(".perp-itinerary").inner_text()


def in_link(page, name):
    return parse_qs(urlparse(page.url).query).get(name, [None])[0]


def test_each_slider_changes_the_trip_and_its_link_reopens_it(open_page):
    page = open_page("trip", CROWD)
    assert "the next 20 drivers" in sentence(page)
    slide(page, "lookahead", "Home")
    assert "the next" not in sentence(page)
    for slider, key in (("lcb", "Home"), ("slot_min", "End")):
        before = itinerary(page)
        slide(page, slider, key)
        assert itinerary(page) != before

    copy = open_page(page.url)
    assert (sentence(copy), itinerary(copy)) == (sentence(page), itinerary(page))


def test_a_booking_turns_the_next_car_aside_for_one_visitor_until_it_is_cancelled(open_page):
    page = open_page("trip", CROWD | TRIP)
    first = itinerary(page)
    press(page, "Book this path")
    expect(page.get_by_text("around your bookings")).to_be_visible()
    second = itinerary(page)
    assert second != first

    other = open_page(page.url)
    assert itinerary(other) == first
    slide(other, "slot_min", "End")
    other.close()

    with rerunning(page):
        page.get_by_role("radio", name="Miles").click()
    assert itinerary(page) == second
    press(page, "Cancel booking 1")
    assert itinerary(page) == first


@pytest.fixture
def other_stop():
    """A station that only an alternative stops at, as far as can be from those of the chosen path."""
    scenario = BUSY_MORNING.with_values(vehicles=150, one_port=True)
    desk, station = Desk(scenario.run("ocp-po"), TRIP["trip.at"]), scenario.network().station
    request = Request("Chicago", "Detroit", TRIP["trip.at"], Vehicle(charge_kw=100))
    plan, shown = desk.alternatives(desk.answer(request, "ocp-po", scenario.requests()[desk.earlier :]))
    chosen = [station(name) for name in stations_of(plan.chosen)]
    others = [station(name) for number in shown for name in stations_of(plan.paths[number])]
    assert set(others) > set(chosen)
    return max(others, key=lambda at: min(abs(at.lat - to.lat) + abs(at.lon - to.lon) for to in chosen))


def test_clicks_inspect_a_path_avoid_a_station_and_move_both_ends(open_page, other_stop):
    page = open_page("trip", CROWD | TRIP)
    first = itinerary(page)
    assert colours_drawn(map_frame(page, "trip_map")) > 50
    click_at(map_frame(page, "trip_map"), other_stop.lat, other_stop.lon)
    expect(page.locator(".perp-station")).to_contain_text("This car, ", timeout=60_000)
    assert int(in_link(page, "trip.path")) > 1
    assert other_stop.label in itinerary(page)

    press(page, "Avoid")
    assert in_link(page, "trip.avoid")
    with rerunning(page):
        page.get_by_title("Allow it again").click()
    assert (in_link(page, "trip.avoid"), itinerary(page)) == (None, first)

    for end, lat, lon in (("trip.from", 41.3, -86.4), ("trip.to", 41.9, -84.3)):
        idle(page)
        click_at(map_frame(page, "trip_map"), lat, lon)
        page.wait_for_url(lambda _, end=end: "," in in_link(page, end))
        assert [float(part) for part in in_link(page, end).split(",")] == pytest.approx([lat, lon], abs=0.1)
    idle(page)
    assert "snapped" in itinerary(page)


def test_a_waypoint_with_a_stay_is_planned_and_kept_in_the_link(open_page):
    page = open_page("trip", TRIP | {"vehicles": 10})
    press(page, "Via")
    with rerunning(page):
        choose(page, "Add a waypoint", "Indianapolis")
    with rerunning(page):
        page.get_by_label("Stay at Indianapolis (min)").fill("90")
        page.keyboard.press("Enter")
    assert "Chicago to Detroit via Indianapolis" in sentence(page)
    assert "stay 1 h 30 min" in itinerary(page)
    assert in_link(page, "trip.via") == '["Indianapolis=90"]'
    expect(page.locator(".perp-plot b")).to_have_text("B")
