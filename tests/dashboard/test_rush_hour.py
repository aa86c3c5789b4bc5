"""The Rush hour page, the replay and the still map, in Chromium."""

import json
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.shared import uploads
from dashboard.shared.maps.geography import Geography
from dashboard.shared.presets import BUSY_MORNING
from perp_core.io.network_file import read_network
from perp_core.io.run_file import run_bytes
from perp_core.model.clock import clock
from perp_core.planning.prices.prices import Prices
from perp_core.results.usage import station_use
from tests.dashboard.browser import sentence, slide
from tests.dashboard.map_helpers import click_at, colours_drawn, hover_at, map_frame, picture_of, pixel_of

SMALL = {"vehicles": 150, "one_port": 1}
HOSTILE = "@@=Zürich <b>x</b></script> {{ 1+1 }} ${2+2} *y*"


def small_run():
    return BUSY_MORNING.with_values(vehicles=150, one_port=True).run("ocp")


def minute_of(frame):
    return int(frame.locator("body").get_attribute("data-minute"))


def assert_totals(frame, run):
    """The panel's counts are the run's at the replay's minute, and the heatmap is at that minute too."""
    now, overhead = minute_of(frame), run.settings.overhead_min
    paths = [trip.path for trip in run.trips if trip.path]
    spans = [(stop.arrive_min + overhead, stop.start_min, stop.leave_min) for p in paths for stop in p.stops]
    waiting = sum(ready <= now < start for ready, start, _ in spans)
    charging = sum(start <= now < leave for _, start, leave in spans)
    expected = {
        "driving": sum(path.depart_min <= now < path.arrive_min for path in paths) - waiting - charging,
        "waiting": waiting,
        "charging": charging,
        "arrived": sum(path.arrive_min <= now for path in paths),
        "waited": sum(max(0, min(start, now) - ready) for ready, start, _ in spans),
        "heatMinute": now,
    }
    shown = frame.locator(".panel").evaluate("panel => ({ ...panel.dataset })")
    assert {name: int(shown[name]) for name in expected} == expected
    return expected


def check_clock(page, frame, run):
    body = frame.locator("body")
    expect(body).to_have_attribute("data-playing", "false")
    opening, busiest = minute_of(frame), assert_totals(frame, run)

    cars = frame.locator(".surface + canvas")
    before = cars.evaluate("canvas => canvas.toDataURL()")
    frame.get_by_role("button", name="Play").click()
    frame.wait_for_function(
        "start => document.querySelector('.panel').dataset.heatMinute > start", arg=opening
    )
    frame.get_by_role("button", name="Pause").click()
    expect(body).to_have_attribute("data-playing", "false")
    assert cars.evaluate("canvas => canvas.toDataURL()") != before
    assert_totals(frame, run)

    slider = frame.get_by_role("slider", name="Time")
    slider.click(position={"x": slider.bounding_box()["width"] * 0.6, "y": 10})
    scrubbed, later = minute_of(frame), assert_totals(frame, run)
    assert scrubbed > opening
    assert later["waiting"] + later["charging"] < busiest["waiting"] + busiest["charging"]
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Shift+ArrowRight")
    assert minute_of(frame) == scrubbed - run.settings.slot_min + 60
    page.keyboard.press("+")
    expect(frame.get_by_label("Speed")).to_have_value("30")
    page.keyboard.press("End")
    last = assert_totals(frame, run)
    assert (last["arrived"], last["waited"]) == (run.totals().served, run.totals().wait_min)
    page.keyboard.press("Space")
    expect(body).to_have_attribute("data-playing", "true")
    page.keyboard.press("Space")
    frame.get_by_role("button", name="busiest").click()
    assert minute_of(frame) == opening


def check_station_and_car(page, frame, run):
    body, now = frame.locator("body"), minute_of(frame)
    frame.locator(".heat-names button").first.click()
    station = run.network.station(body.get_attribute("data-station"))
    assert max(station_use(run), key=lambda use: use.wait_min + use.charge_min / 100).station == station
    ahead = [
        trip
        for trip in run.trips
        for stop in trip.path.stops
        if stop.station == station.id and trip.path.depart_min <= now < stop.leave_min
    ]
    expect(frame.locator(".card .row:visible")).to_have_count(len(ahead))
    page.keyboard.press("Escape")
    expect(frame.locator(".card")).to_have_count(0)

    car = frame.evaluate(
        """() => {
            const { cars, sites } = document.querySelector(".panel").traffic;
            const clear = (car) => sites.every((site) => Math.hypot(site.x - car.x, site.y - car.y) > 15);
            const { x, y } = cars.find((car) => car.y > 150 && clear(car));
            return { x, y };
        }"""
    )
    view = frame.locator(".map").get_attribute("data-view")
    frame.locator(".surface").click(position=car)
    followed = next(trip for trip in run.trips if trip.request.id == body.get_attribute("data-car"))
    expect(frame.locator(".card")).to_contain_text(clock(followed.path.arrive_min))
    expect(frame.locator(".card .status")).to_contain_text("battery")
    expect(frame.locator(".card .row")).to_have_count(len(followed.path.stops))
    assert frame.locator(".map").get_attribute("data-view") != view
    frame.get_by_role("button", name="Close").click()
    expect(frame.locator(".map")).to_have_attribute("data-view", view)


def check_drag_and_zoom(page, frame):
    """The ground stays under the pointer, and a drag is no click."""
    box, chosen = frame.locator(".map").bounding_box(), frame.locator("body").get_attribute("data-car")
    lon, lat = frame.locator(".map").evaluate("map => map.mapView.camera.unproject(200, 150)")
    scale = frame.locator(".map").evaluate("map => map.mapView.camera.scale")
    page.mouse.move(box["x"] + 200, box["y"] + 150)
    page.mouse.down()
    page.mouse.move(box["x"] + 260, box["y"] + 120, steps=2)
    page.mouse.up()
    page.keyboard.down("Control")
    page.mouse.wheel(0, -120)
    page.keyboard.up("Control")
    frame.wait_for_function("scale => document.querySelector('.map').mapView.camera.scale > scale", arg=scale)
    assert pixel_of(frame, lat, lon) == pytest.approx({"x": 260, "y": 120}, abs=2)
    assert frame.locator("body").get_attribute("data-car") == chosen


def test_the_replay_shows_the_run_and_survives_a_rerun(open_page):
    run = small_run()
    page = open_page("rush_hour", SMALL | {"rush.strategy": "ocp"})
    page.set_viewport_size({"width": 1280, "height": 720})
    frame = map_frame(page, "rush_replay")
    waited = sum(trip.path.wait_min > 0 for trip in run.trips)
    assert f"{waited} of 150 cars waited" in sentence(page)
    assert "Against today's apps" in sentence(page)
    assert colours_drawn(frame) > 100
    expect(frame.locator(".badge")).to_have_text("Generated stations")
    for part in (".map", ".heat-plot image"):
        expect(frame.locator(part)).to_be_in_viewport(ratio=0.9)
    check_clock(page, frame, run)
    check_station_and_car(page, frame, run)

    frame.get_by_role("button", name="Zoom in").click()
    view = frame.locator(".map").get_attribute("data-view")
    waited = frame.locator(".panel").get_attribute("data-waited")
    frame.evaluate("performance.clearResourceTimings()")
    slide(page, "slot_min", "End")
    expect(frame.locator(".panel")).not_to_have_attribute("data-waited", waited, timeout=30_000)
    expect(frame.locator(".map")).to_have_attribute("data-view", view)
    # Only the run is fetched again: at most its first trips, and then the whole.
    assert frame.evaluate("performance.getEntriesByType('resource').length") <= 2
    check_drag_and_zoom(page, frame)
    view = frame.locator(".map").get_attribute("data-view")

    frame.locator(".surface").hover()
    page.mouse.wheel(0, 200)
    page.wait_for_function("document.querySelector('[data-testid=stMain]').scrollTop > 0")
    expect(frame.locator(".map")).to_have_attribute("data-view", view)


@pytest.fixture
def corridor():
    """One port between two places with no coordinates, three cars for it, and one that cannot reach it."""
    network = {
        "format": "perp-network",
        "version": 1,
        "places": [{"id": "a", "name": HOSTILE}, {"id": "b"}],
        "stations": [{"id": "c", "name": HOSTILE, "power_kw": 50, "ports": 1}],
        "legs": [
            {"from": "a", "to": "c", "minutes": 60, "km": 150},
            {"from": "c", "to": "b", "minutes": 60, "km": 150},
        ],
    }
    trips = (
        "id,depart_min,origin,destination,soc_percent\n1,0,a,b,100\n2,10,a,b,100\n3,20,a,b,100\n4,0,a,b,5\n"
    )
    return {
        "network": uploads.store("corridor.json", json.dumps(network).encode()),
        "trips": uploads.store("trips.csv", trips.encode()),
    }


def test_a_first_come_run_on_a_schematic_keeps_names_as_text(open_page, corridor):
    tokens = {name: uploads.token_of(path) for name, path in corridor.items()}
    page = open_page("rush_hour", tokens | {"rush.strategy": "uncoordinated"})
    assert HOSTILE in sentence(page).replace("\u2060", "")
    expect(page.get_by_text("1 trip not served")).to_be_visible()
    expect(page.get_by_text("2 arrived late")).to_be_visible()

    network = read_network(corridor["network"])
    lon, lat = Geography(network).point(network.station("c"))
    frame = map_frame(page, "rush_replay")
    expect(frame.locator(".badge")).to_contain_text("Schematic")
    expect(frame.locator(".heat")).to_have_attribute("data-mode", "queue")
    expect(frame.locator(".heat-names")).to_have_text(HOSTILE)
    expect(hover_at(frame, lat, lon)).to_contain_text(HOSTILE)
    click_at(frame, lat, lon)
    expect(frame.locator(".card h3")).to_have_text(HOSTILE)
    expect(frame.locator(".card .status")).to_have_text("1 charging, 2 waiting")
    expect(frame.locator(".card .row").first).to_contain_text(f"{HOSTILE} → b")

    still = map_frame(page, "rush_flows")
    expect(hover_at(still, lat, lon)).to_contain_text(HOSTILE)
    expect(still.locator(".tip")).to_contain_text("3 stops")

    # With a GPU, deck.gl takes over from the plain canvas, and must draw the same map.
    on_canvas = picture_of(still)
    assert still.locator(".map").evaluate("map => map.mapView.useWebGl()")
    expect(still.locator(".picture")).to_have_attribute("data-painter", "webgl", timeout=60_000)
    with_deck = picture_of(still)
    inked = (on_canvas != on_canvas[0, 0]).any(axis=2).sum()
    assert (np.abs(on_canvas - with_deck).max(axis=2) > 80).sum() < inked / 5


def test_a_saved_run_fills_the_table_as_cars_leave_and_shows_its_prices(open_page, corridor):
    run = BUSY_MORNING.with_values(**corridor).run("ocp")
    priced = replace(run, strategy="ocp-price", prices=Prices(np.full((1, 10), 2.5, np.float32), 5))
    token = uploads.token_of(uploads.store("day.perp", run_bytes(priced)))
    page = open_page("rush_hour", {"saved.run": token})
    frame = map_frame(page, "rush_replay")
    heat = frame.locator(".heat")
    frame.get_by_role("slider", name="Time").press("Home")
    for now in (0, 5, 10, 15, 20):
        slots = (
            sum(trip.path.charge_min for trip in run.trips if trip.path and trip.path.depart_min <= now) / 5
        )
        assert float(heat.get_attribute("data-sum")) == slots
        page.keyboard.press("ArrowRight")

    frame.get_by_role("button", name="Prices").click()
    assert float(heat.get_attribute("data-sum")) == 10 * 2.5
    expect(frame.locator(".legend")).to_contain_text("Price now")


def test_runs_side_by_side_share_the_clock_the_view_and_the_choice(open_page, corridor):
    tokens = {name: uploads.token_of(path) for name, path in corridor.items()}
    frame = map_frame(
        open_page("compare", tokens | {"compare.strategies": "uncoordinated,ocp"}), "compare_replay"
    )

    def each(selector, attribute):
        return [part.get_attribute(attribute) for part in frame.locator(selector).all()]

    assert each(".heat", "data-mode") == ["queue", "load"]
    frame.get_by_role("slider", name="Time").press("Shift+ArrowRight")
    assert each(".panel", "data-heat-minute") == [str(minute_of(frame))] * 2
    before = each(".map", "data-view")
    frame.get_by_role("button", name="Zoom in").last.click()
    left, right = each(".map", "data-view")
    assert left == right != before[0]
    frame.locator(".heat-names button").first.click()
    expect(frame.locator(".card h3")).to_have_text([HOSTILE] * 2)
