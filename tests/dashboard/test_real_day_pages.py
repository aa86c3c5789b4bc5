"""A real day in the sidebar, the replay and Compare."""

from pathlib import Path

from playwright.sync_api import expect

from dashboard.shared import link, uploads
from dashboard.shared.presets import BUSY_MORNING, OPENING, PRESETS
from dashboard.shared.replay.payload import payload
from perp_core.io.run_file import run_bytes
from perp_core.studies.compare.compare import compare
from tests.dashboard.browser import press, rerunning, sentence, slide, turn_to
from tests.dashboard.map_helpers import map_frame
from tests.report.samples import rough_run, valley_file


def words(locator):
    return " ".join(locator.inner_text().replace("\u2060", "").split())


def test_the_day_travels_in_links_and_survives_a_preset():
    ordinary = OPENING.with_values(day="ordinary", adoption_percent=40.0)
    assert link.to_query(ordinary) == {"v": "2", "day": "ordinary", "adoption_percent": "40"}
    for scenario in (ordinary, ordinary.with_values(no_show_percent=0.0, grace_min=20)):
        assert link.from_query(link.to_query(scenario)) == (scenario, [])
    assert PRESETS[1].applied_to(ordinary).real_day == ordinary.real_day


def test_the_replay_gets_first_bookings_and_stranded_cars():
    run, sent = rough_run(), payload(rough_run())
    day, totals = sent["day"], run.totals()
    assert len(sent["trips"]["id"]) == totals.served + totals.stranded
    assert len(day["stranded"]) == totals.stranded
    assert len(sent["legs"]) == len(sent["stops"]["wait"]) + totals.served
    booked = [trip for trip in run.trips if trip.booked]
    assert sum(day["bookings"]["charge"]) == sum(trip.planned.charge_min for trip in booked)
    assert day["bookings"]["trip"].count(-1) == sum(
        len(trip.planned.stops) for trip in booked if trip.no_show
    )


def test_moving_the_share_who_book_shows_both_groups(open_page, tmp_path):
    network = uploads.store("valley.json", Path(valley_file(tmp_path)).read_bytes())
    page = open_page(
        "compare", {"compare.strategies": "live,ocp"}, network=uploads.token_of(network), vehicles=20
    )
    before = sentence(page)
    assert page.locator(".st-key-compare_groups").count() == 0

    with rerunning(page):
        page.get_by_text("Ordinary day", exact=True).click()
    slide(page, "adoption_percent", "PageDown")
    assert {"day=ordinary", "adoption_percent=90"} <= set(page.url.split("&"))
    scenario = BUSY_MORNING.with_values(network=network, vehicles=20, day="ordinary", adoption_percent=90.0)
    expected = compare(scenario, ("live", "ocp"), curves=["adoption"])
    assert before != sentence(page)
    assert words(page.locator(".st-key-perp-sentence")) == expected.sentence()
    assert "the others" in expected.groups_sentence()
    assert expected.groups_sentence() in words(page.locator(".st-key-compare_groups"))

    turn_to(page, "A real day")
    press(page, "Vary the share who book")
    assert expected.curves[0].sentence() in words(page.locator(".st-key-compare_adoption"))


def test_the_heatmap_sets_what_happened_against_what_was_booked(open_page):
    run = rough_run()
    token = uploads.token_of(uploads.store("rough.perp", run_bytes(run)))
    page = open_page("rush_hour", {"saved.run": token})
    assert f"{run.totals().stranded} cars stranded" in words(page.get_by_test_id("stMain"))
    frame = map_frame(page, "rush_replay")
    frame.get_by_role("button", name="Against booked").click()
    expect(frame.locator(".heat")).to_have_attribute("data-mode", "gap")

    panel = frame.locator(".panel")
    every_minute = """panel => import("./replay/table.js").then(({ MODES }) => {
        const { run } = panel.traffic;
        const cells = (station) => MODES.gap.cells(run, station, { from: 0, size: 1, columns: 3000 }, 3000);
        return run.stations.flatMap(cells).reduce((sum, ports) => sum + ports);
    })"""
    used = sum(way.charge_min for trip in run.trips if (way := trip.path or trip.driven))
    assert panel.evaluate(every_minute) == used - sum(
        trip.planned.charge_min for trip in run.trips if trip.booked
    )

    frame.locator(".timeline input").press("End")
    expect(panel).to_have_attribute("data-arrived", str(run.totals().served))
    drawn = panel.evaluate("panel => panel.traffic.cars.filter((car) => car.state === 'stranded').length")
    assert drawn == run.totals().stranded
