from pathlib import Path

from playwright.sync_api import expect

from dashboard.shared import presets, uploads
from perp_core.io.run_file import load_run
from perp_core.studies.compare.compare import compare
from perp_core.studies.compare.fairness import fairness
from tests.dashboard.browser import choose, press, rerunning, sentence, turn_to
from tests.dashboard.map_helpers import map_frame
from tests.report.samples import TOWN, valley_file


def shown(page):
    return " ".join(sentence(page).replace("\u2060", "").split())


def downloaded(page, button, path):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).filter(visible=True).first.click()
    download.value.save_as(path)
    return path


def test_two_strategies_are_compared_on_the_same_trips(open_page, tmp_path):
    names, scenario = ("live", "ocp"), presets.BUSY_MORNING.with_values(vehicles=60, one_port=True)
    expected = compare(scenario, names, seeds=2)
    page = open_page(
        "compare", {"compare.strategies": ",".join(names), "compare.seeds": 2}, vehicles=60, one_port=1
    )
    assert shown(page) == expected.sentence()

    replay = map_frame(page, "compare_replay")
    assert tuple(panel.get_attribute("data-strategy") for panel in replay.locator(".panel").all()) == names
    assert page.locator(".st-key-compare_replay").bounding_box()["y"] < 300
    page.locator(".st-key-compare_savings .errorbar").wait_for(state="attached")
    turn_to(page, "A real day")
    page.locator(".st-key-compare_lateness .trace").first.wait_for(state="attached")
    turn_to(page, "All figures")
    assert (
        f"{expected.figures['ocp'].avoidable_min / expected.common_trips:,.1f} min"
        in page.locator(".st-key-compare_figures").inner_text()
    )

    turn_to(page, "One trip")
    press(page, "Best off")
    trips = expected.trips().query("seed == 1 and strategy == 'ocp'")
    best = trips.loc[trips.saved_min.idxmax()]
    assert f"compare.trip={best.id}" in page.url
    hours, minutes = divmod(int(best.total_min), 60)
    assert (
        f"Plain booking: {hours} h {minutes:02} min"
        in page.locator(".st-key-compare_trip_outcomes").inner_text()
    )

    press(page, "Download")
    assert "2 strategies compared" in downloaded(page, "Report", tmp_path / "report.html").read_text()
    assert load_run(downloaded(page, "Saved run", tmp_path / "a.perp")).trips == expected.runs[names[0]].trips


def test_a_winter_run_with_real_cars_shows_on_compare(open_page):
    winter = {"vehicles": 30, "fleet": "real", "cold_factor": 1.4, "reserve_percent": 10.0}
    names, scenario = ("ocp-f", "ocp"), presets.BUSY_MORNING.with_values(**winter)
    page = open_page("compare", {"compare.strategies": ",".join(names)}, **winter)
    assert shown(page) == compare(scenario, names).sentence()
    assert shown(page) != compare(scenario.with_values(cold_factor=1.0), names).sentence()
    page.locator(".st-key-compare_split .bars").first.wait_for(state="attached")


def test_own_names_another_pair_and_the_price_of_fairness(open_page, tmp_path):
    network = uploads.store("valley.json", Path(valley_file(tmp_path)).read_bytes())
    query = {"compare.strategies": "ocp-f,ocp,csdb", "compare.section": "trip", "compare.fairness": "ocp-oc"}
    page = open_page("compare", query, network=uploads.token_of(network), vehicles=12)
    assert TOWN in page.get_by_role("combobox", name="Trip, by what it gains").input_value()

    with rerunning(page):
        choose(page, "Left map", "Plain booking")
    assert "compare.left=ocp&" in page.url
    left = map_frame(page, "compare_replay").locator(".panel").first
    expect(left).to_have_attribute("data-strategy", "ocp", timeout=60_000)

    turn_to(page, "Further studies")
    assert page.locator(".st-key-compare_fairness").count() == 0
    press(page, "Try 5 tolerances")
    page.locator(".st-key-compare_fairness .point").first.wait_for(state="attached")
    expected = fairness(presets.BUSY_MORNING.with_values(network=network, vehicles=12), "ocp-oc")
    assert expected.summary() in page.get_by_test_id("stMain").inner_text()
