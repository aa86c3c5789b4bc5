import json
from pathlib import Path

from tests.dashboard.browser import choose, idle, press, rerunning, sentence, turn_to, upload
from tests.dashboard.map_helpers import click_at, colours_drawn, map_frame

SMALL = {"vehicles": 100, "one_port": 1}
# In pixels. A4 is the narrower paper, and Letter the shorter.
A4_INSIDE_MARGINS, LETTER_HEIGHT_INSIDE_MARGINS = {"width": 688, "height": 1009}, 942


def test_from_the_bottlenecks_to_a_downloaded_proposal(open_page):
    page = open_page(
        "capacity", {"capacity.ports": 4, "capacity.outages": 2, "capacity.wait_limit": 10}, **SMALL
    )
    assert "full stations cost these 100 trips" in sentence(page)
    assert colours_drawn(map_frame(page, "capacity_map")) > 50

    press(page, "Where should we build?")
    assert sentence(page).startswith("With Plain booking, adding 4 ports")
    assert page.get_by_text("that the search never saw").is_visible()
    map_frame(page, "advisor_map")
    with page.expect_download() as download:
        page.get_by_role("button", name="GeoJSON").click()
    features = json.loads(Path(download.value.path()).read_text("utf-8"))["features"]
    assert sum(feature["properties"]["ports_added"] for feature in features) == 4

    turn_to(page, "Resilience")
    assert "The worst single outage" in sentence(page)
    assert page.get_by_text("The 95th percentile wait").is_visible()


def test_from_a_budget_to_a_report_whose_summary_fits_one_sheet(open_page, tmp_path):
    page = open_page("capacity", {"capacity.view": "advisor", "capacity.budget": 0.01}, **SMALL)
    assert sentence(page).startswith("Nothing that $10,000 can buy")
    with rerunning(page):
        page.get_by_label("Budget ($ million)").fill("1.5")
        page.keyboard.press("Enter")
    said = sentence(page)
    assert said.startswith("With Plain booking, spending $")
    assert page.get_by_text("Today's apps, ideal day: the plan").is_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").click()
    download.value.save_as(tmp_path / "report.html")

    page.set_viewport_size(A4_INSIDE_MARGINS)
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_selector("body[data-drawn]")
    page.emulate_media(media="print")
    assert page.locator(".lead").inner_text() == said
    assert "For each hour saved" in page.locator("section").first.inner_text()
    summary = page.locator(".sheet").bounding_box()
    assert summary["y"] + summary["height"] < LETTER_HEIGHT_INSIDE_MARGINS
    page.emulate_media(media="null")


def test_a_corridor_rule_is_screened_and_closed_from_your_own_sites(open_page, tmp_path):
    page = open_page("capacity", {"capacity.view": "advisor", "capacity.goal": "rule"}, vehicles=20)
    assert "fail the NEVI rule" in sentence(page)
    assert page.get_by_text("a screening on approximate roads").is_visible()
    assert sentence(page).endswith("would close every gap.")

    (tmp_path / "mine.csv").write_text("name\nLima\n")
    page.get_by_role("button", name="Details").filter(visible=True).first.click()
    upload(page, "sites", tmp_path / "mine.csv")
    assert "would close all but" in sentence(page)
    assert "capacity.sites" in page.url


def test_a_click_on_the_map_builds_a_station_and_undo_takes_it_away(open_page):
    page = open_page("capacity", {"capacity.view": "what-if"}, **SMALL)
    click_at(map_frame(page, "what_if_map"), 40.75, -87.08)
    page.get_by_text("Build 4 ports of 150 kW at Site near").wait_for()
    idle(page)
    assert sentence(page).startswith("This change ")
    assert "capacity.changes" in page.url

    press(page, "Apply")
    assert sentence(page).startswith("This set of changes")
    press(page, "Undo")
    assert sentence(page).startswith("This change ")
    with rerunning(page):
        choose(page, "Drivers", "Today's apps")
    assert page.get_by_text("Simulated with Today's apps").is_visible()
