"""What holds across pages: the sliders, the tour, saved runs and users' text."""

import json

from playwright.sync_api import expect

from dashboard.shared import uploads
from dashboard.shared.presets import BUSY_MORNING
from perp_core.io.run_file import save_run
from tests.dashboard.browser import go_to, press, sentence, slide, upload
from tests.dashboard.map_helpers import drawn, map_frame

CROWD = {"vehicles": 150, "one_port": 1}
HOSTILE = "@@=Café <b>x</b></script><img src=x> {{ 1+1 }} ${2+2} **y** [z](w) :red[r] :smile: $a$ www.a.org"

# A picture has no size until its scripts have loaded, which may be after the page has stopped running.
ONE_PICTURE_FITS = """() => {
    const all = (parts) => [...document.querySelector('[data-testid=stMain]').querySelectorAll(parts)];
    const pictures = all('iframe, .js-plotly-plot');
    const boxes = [...pictures, all('[data-testid=stCaptionContainer]').at(-1)]
        .map((part) => part?.getBoundingClientRect());
    return pictures.length === 1 && boxes.every((box) => box?.height > 0 && box.bottom <= innerHeight);
}"""


def result(page):
    """The run's own sentence and figures. A saved run is not held against today's apps, as others are."""
    return sentence(page).split(". ")[0], page.get_by_test_id("stMetricValue").all_inner_texts()


def test_each_slider_changes_rush_hour(open_page):
    page = open_page("rush_hour", CROWD)
    for slider, key in (("lookahead", "Home"), ("lcb", "Home"), ("slot_min", "End")):
        before = result(page)
        slide(page, slider, key)
        assert result(page) != before, slider


def test_a_saved_run_shows_its_own_figures_until_it_is_closed(open_page, tmp_path):
    save_run(BUSY_MORNING.with_values(vehicles=60).run("ocp-po"), tmp_path / "day.perp")
    (tmp_path / "cut.perp").write_bytes((tmp_path / "day.perp").read_bytes()[:500])
    page = open_page("rush_hour", vehicles=60)
    planned = result(page)
    slide(page, "slot_min", "End")
    changed = result(page)

    page.get_by_text("Open a saved run").click()
    upload(page, "run", tmp_path / "cut.perp")
    expect(page.get_by_test_id("stAlert")).to_contain_text("Nothing was changed")
    upload(page, "run", tmp_path / "day.perp")
    assert result(page) == planned != changed

    copy = open_page(page.url)
    assert result(copy) == planned
    go_to(copy, "Trip")
    expect(copy.get_by_text("Trip, of 60 by departure")).to_be_visible()
    press(page, "Close the saved run")
    assert result(page) == changed


def test_the_tour_answers_six_questions_on_a_projector(open_page):
    page = open_page("how_it_works", vehicles=60, one_port=1)
    page.set_viewport_size({"width": 1280, "height": 720})
    told = []
    for button in ("Take the two-minute tour", *["Next"] * 5):
        press(page, button)
        told.append(sentence(page))
        page.wait_for_function(ONE_PICTURE_FITS, timeout=20_000)
    assert page.get_by_role("button", name="Next", exact=True).is_disabled()
    for said, words in zip(told, ("stop", "60 cars", "sharing", "best", "the others", "$"), strict=True):
        assert words in said
    # Step 5 of version 1 summed up the strategies.
    assert sentence(open_page("tour", {"tour.step": 5}, vehicles=60, one_port=1)) == told[2]


def test_hostile_names_stay_text_on_every_page(open_page):
    station, town = f"={HOSTILE}", f"{HOSTILE} town"
    network = {
        "format": "perp-network",
        "version": 1,
        "places": [{"id": "a", "name": town, "lat": 41, "lon": -88}, {"id": "b", "lat": 41, "lon": -85}],
        "stations": [{"id": "s", "name": station, "power_kw": 50, "ports": 1, "lat": 41.2, "lon": -86.5}],
        "legs": [
            {"from": start, "to": end, "minutes": 70, "km": 125} for start, end in ("as", "sb", "bs", "sa")
        ],
    }
    token = uploads.token_of(uploads.store("hostile.json", json.dumps(network).encode()))
    page = open_page("trip", network=token, vehicles=8)
    main = page.get_by_test_id("stMain")
    map_frame(page, "trip_map")
    press(page, "Book this path")
    assert town in sentence(page).replace("\u2060", "")
    assert station in page.locator(".perp-itinerary").inner_text()
    assert f"Holds {station}" in main.inner_text().replace("\u2060", "")

    for title in ("Trip", "Rush hour", "Compare", "Capacity", "Experiments", "Data", "Tour"):
        go_to(page, title)
        assert not main.get_by_test_id("stAlertContentError").count(), title
        if first_map := main.locator("iframe").element_handles()[:1]:
            drawn(*first_map)
        for frame in page.frames:
            made = frame.locator(
                'img[src="x"], a[href="w"], a[href*="a.org"], .katex, :is(b, strong):text-is("y")'
            )
            assert not made.count(), title
            assert not frame.locator('b:text-is("x")').count(), title
