"""The report and the web map, opened from disk in Chromium."""

import re
import shutil
import subprocess

import folium
import pytest

from perp_core.report.exports.registry import export
from perp_core.studies.compare.compare import compare_runs
from tests.report.samples import NAMES, TITLE, TOWN, valley_run

pytestmark = pytest.mark.browser

NPM = "https://cdn.jsdelivr.net/npm/"
LEAFLET = re.search(r"leaflet@[\d.]+", dict(folium.Map.default_js)["leaflet"])[0]


@pytest.fixture(scope="session")
def leaflet(request):
    """The folder of the Leaflet release that folium links to, installed once into pytest's cache."""
    cache = request.config.cache.mkdir(LEAFLET)
    folder = cache / "node_modules" / "leaflet"
    if not (folder / "dist" / "leaflet.js").exists():
        if (npm := shutil.which("npm")) is None:
            pytest.skip("npm is not on PATH, so Leaflet cannot be installed")
        quiet = ["--ignore-scripts", "--no-audit", "--no-fund", "--no-package-lock", "--fetch-retries=0"]
        try:
            subprocess.run(
                [npm, "install", "--prefix", cache, *quiet, LEAFLET],
                check=True,
                capture_output=True,
                timeout=60,
            )
        except subprocess.SubprocessError:
            pytest.skip(f"npm could not install {LEAFLET}; is the registry in reach?")
    return folder


@pytest.fixture
def open_export(chromium, tmp_path):
    """Opens an export with the network blocked. Any other request or script error fails the test."""
    page, problems = chromium.new_page(viewport={"width": 1100, "height": 800}), []
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.route(re.compile("^https?:"), lambda route: (problems.append(route.request.url), route.abort()))

    def open_one(result, name, leaflet=None):
        base = f"{NPM}{LEAFLET}/"
        if leaflet:
            page.route(
                f"{base}**", lambda route: route.fulfill(path=leaflet / route.request.url[len(base) :])
            )
        export(result, name, tmp_path / "page.html")
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield open_one
    assert page.evaluate("window.hit") is None
    page.close()
    assert problems == []


def test_the_report_opens_offline_with_names_as_text(open_export):
    page = open_export(valley_run(), "report")
    page.wait_for_selector("body[data-drawn]")
    assert page.title() == page.locator("h1").inner_text() == f"{TITLE}: Plain booking"
    assert "trips are generated" in page.locator(".notice").inner_text()
    assert set(NAMES) <= set(page.locator("td").all_inner_texts())
    assert set(page.locator(".map circle title").all_text_contents()) == set(NAMES)
    assert TOWN in page.locator(".map text").all_text_contents()
    heatmap = page.locator(".chart").first
    assert heatmap.locator(".hm image").count() == 1
    rows = heatmap.locator(".ytick text").all_text_contents()
    assert sorted(row[:25] for row in rows) == sorted(name[:25] for name in NAMES)


def test_the_comparison_report_covers_every_strategy_and_fits_on_paper(open_export):
    page = open_export(compare_runs([valley_run("uncoordinated"), valley_run()]), "report")
    page.wait_for_selector("body[data-drawn]")
    assert page.locator(".map").count() == page.locator(".hm image").count() == 2
    assert set(page.locator(".chart").first.locator(".ytick").all_text_contents()) == {
        "No live data (worst case)",
        "Plain booking",
    }
    page.emulate_media(media="print")
    page.add_style_tag(content="html { width: 680px }")
    edges = "parts => parts.map(part => part.getBoundingClientRect().right)"
    assert max(page.locator("svg.main-svg, .map, table").evaluate_all(edges)) <= 681


def test_the_web_map_shows_names_as_text(open_export, leaflet):
    run = valley_run()
    page = open_export(run, "map", leaflet)
    assert page.locator("aside h1").inner_text() == TITLE
    assert TOWN in page.locator(".town").all_inner_texts()
    assert "Stations: <us>" in page.locator("aside").inner_text()
    layers = page.locator(".leaflet-control-layers-list").text_content()
    assert "Built-in map" in layers
    assert "OpenStreetMap" not in layers  # It would refuse a page that is opened from disk.
    where = "at => window[document.querySelector('.folium-map').id].latLngToContainerPoint(at)"
    for station in run.network.stations:
        point = page.evaluate(where, [station.lat, station.lon])
        tip = page.locator(".leaflet-tooltip b").get_by_text(station.name, exact=True)
        # Leaflet looks under the pointer at most every 32 ms, so a move may go unseen.
        for _ in range(100):
            page.locator(".folium-map").hover(position=point, force=True)
            if tip.is_visible():
                break
        assert tip.is_visible()
