"""The Trip page as its links describe it, run without a browser."""

import json
from html import unescape

import pytest

from dashboard.shared import uploads
from tests.dashboard.test_app import labelled, offline, rerun, said, start  # noqa: F401

NAME, OPERATOR = '<img src=x> "A, b"', "<i>Volt</i>"
TRIP = {"trip.from": "l1", "trip.to": "l2", "trip.at": "600", "trip.car": "49 kWh, 100 kW"}


def html(app):
    return "".join(element.proto.body for element in app.get("html") if "<style" not in element.proto.body)


@pytest.fixture
def two_stations():
    """Two ways with no coordinates. The one by `slow` takes ten minutes more."""
    stations = [
        {"id": "fast, one", "name": NAME, "operator": OPERATOR, "power_kw": 100, "ports": 2},
        {"id": "slow", "power_kw": 100, "ports": 1, "busy": [{"from_min": 700, "to_min": 720, "ports": 1}]},
    ]
    legs = [
        {"from": start, "to": end, "minutes": minutes, "km": 125}
        for station, minutes in (("fast, one", 60), ("slow", 65))
        for start, end in (("l1", station), (station, "l2"), ("l2", station), (station, "l1"))
    ]
    network = {"format": "perp-network", "version": 1, "places": [{"id": "l1"}, {"id": "l2"}]}
    files = {
        "network": ("n.json", json.dumps(network | {"stations": stations, "legs": legs})),
        "trips": ("t.csv", "id,depart_min,origin,destination\na,0,l1,l2\n"),
    }
    tokens = {
        key: uploads.token_of(uploads.store(name, text.encode())) for key, (name, text) in files.items()
    }
    return tokens | TRIP


def test_a_stop_in_another_time_zone_shows_its_own_time_and_the_price_can_be_changed():
    app = start("trip", TRIP | {"trip.from": "Chicago", "trip.to": "Detroit", "trip.at": "0"})
    hours, minutes = map(int, said(app.markdown).split("takes **")[1].split(" min")[0].split(" h "))
    assert f"<time>{hours + 1:02}:{minutes:02}<small>EST</small>" in html(app)
    assert "Unmarked ones are Chicago's (CST)" in said(app.caption)

    app = rerun(labelled(app.number_input, "Assumed price ($ a kWh)").set_value(0.0))
    assert "$0.00 at an assumed $0.00 a kWh" in said(app.caption)
    assert app.session_state["perp.visit"].view["trip.price"] == "0"


def test_names_stay_text_and_a_network_without_coordinates_has_no_zones(two_stations):
    app = start("trip", two_stations | {"trip.station": "fast, one"})
    assert not any(tag in html(app) for tag in ("<img", "<i>Volt"))
    assert f"Stops at slow instead of {NAME}" in unescape(html(app))
    assert "This car, 11:05 to 11:20" in html(app)
    assert "local" not in said(app.caption)


@pytest.mark.parametrize(("key", "name"), [("trip.avoid", "fast, one"), ("trip.avoid_networks", OPERATOR)])
def test_an_avoided_station_or_network_is_not_used(two_stations, key, name):
    app = start("trip", two_stations | {key: json.dumps([name, "gone"])})
    assert "takes **2 h 30 min**" in said(app.markdown)
    assert "adds 10 min to the fastest path" in html(app)
    assert f"A part of the link's {key} was left out" in said(app.warning)


def test_avoiding_every_way_says_so_and_offers_the_way_back(two_stations):
    app = start("trip", two_stations | {"trip.avoid": '["slow","fast, one"]', "trip.station": "slow"})
    assert "No path is left without the stations that you avoid" in said(app.warning)
    assert 'data-perp-action="allow slow"' in html(app)
    assert "This car does not stop here" in html(app)


def test_bad_values_of_the_page_fall_back_with_a_notice(two_stations):
    bad = {"trip.avoid": "slow", "trip.station": "gone", "trip.price": "nan", "trip.path": "99"}
    app = start("trip", two_stations | bad)
    assert all(f"link's {key} was left out" in said(app.warning) for key in bad)
    assert "takes **2 h 20 min**" in said(app.markdown)


def test_a_round_trip_calls_at_one_station_twice_and_avoids_it_both_ways(two_stations):
    there_and_back = two_stations | {
        "trip.back": "45",
        "trip.station": "fast, one",
        "trip.car": "Kia Niro EV",
    }
    app = start("trip", there_and_back)
    assert "l1 to l2 and back, leaving at 10:00" in said(app.markdown)
    assert "2 charging stops and a stay of 45 min" in said(app.markdown)
    assert html(app).count('data-perp-action="station fast, one"') == 2

    app = start("trip", there_and_back | {"trip.avoid": '["fast, one"]'})
    assert html(app).count('data-perp-action="station slow"') == 2


def test_waypoints_leave_out_traffic_by_the_hour_and_say_so(two_stations):
    in_traffic = two_stations | {"speed_by_hour": ",".join(["50"] * 12 + ["60"] * 12)}
    assert "takes **2 h 20 min**" not in said(start("trip", in_traffic).markdown)
    app = start("trip", in_traffic | {"trip.via": '["l1=10"]'})
    assert "takes **2 h 30 min**" in said(app.markdown)
    assert "roads flow freely" in said(app.warning)


def test_waypoints_can_be_reordered_and_removed_and_bad_ones_are_left_out(two_stations):
    app = start("trip", two_stations | {"trip.via": '["l2=5","l1","l3","l1=soon","l1=99999"]'})
    assert said(app.warning).count("trip.via was left out") == 3
    view = app.session_state["perp.visit"].view
    app = rerun(app.button(key="trip-via-Earlier-1").click())
    assert view["trip.via"] == '["l1=0","l2=5"]'
    rerun(app.button(key="trip-via-Remove-0").click())
    assert view["trip.via"] == '["l2=5"]'
