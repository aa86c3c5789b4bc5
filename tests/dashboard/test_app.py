"""The frame, the sidebar and the Data page, run without a browser."""

import socket
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

import dashboard
from dashboard.shared import uploads
from dashboard.shared.presets import PRESETS
from perp_core.files import cache_dir
from perp_core.io import afdc_api
from perp_core.io.templates import template
from tests.io.afdc_server import afdc_server, record
from tests.studies.studies import network_text

APP = Path(dashboard.__file__).with_name("app.py")


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path):
    for module in (uploads, afdc_api):
        monkeypatch.setattr(module, "cache_dir", lambda topic: tmp_path / topic)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PERP_AFDC_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield


def start(page="trip", query=None):
    app = AppTest.from_file(APP, default_timeout=300)
    app.query_params.update({"vehicles": "40"} | (query or {}))
    app._page_hash = calc_hash(page)  # Before a first run, `switch_page` goes by the file's name.
    return rerun(app)


def rerun(element):
    app = element.run()
    assert not app.exception
    return app


def scenario(app):
    return app.session_state["perp.visit"].scenario


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def drop(app, label, name, content):
    return rerun(labelled(app.main.file_uploader, label).set_value((name, content.encode(), "text/plain")))


@pytest.mark.parametrize(
    ("route", "title"),
    [
        ("trip", "One trip"),
        ("rush_hour", "Rush hour"),
        ("compare", "Compare"),
        ("capacity", "Where the network falls short"),
        ("experiments", "Experiments"),
        ("data", "Your data"),
        ("how_it_works", "The problem"),
        ("tour", "What does a long electric trip look like?"),
    ],
)
def test_each_page_opens_at_its_route(route, title):
    app = start(route, {"vehicles": "10"})
    assert (app.title[0].value, said(app.error)) == (title, "")


def test_bad_link_values_fall_back_with_a_notice():
    app = start("trip", {"slot_min": "0", "seed": "3", "trip.from": "Chicgo", "trip.at": "-5"})
    assert (scenario(app).settings.slot_min, scenario(app).travel.seed) == (5, 3)
    assert all(words in said(app.warning) for words in ("slot_min", "Did you mean Chicago", "trip.at"))
    assert "takes" in said(app.markdown)
    assert not rerun(app).warning


def test_a_link_that_cannot_be_loaded_falls_back_but_keeps_its_files():
    token = uploads.token_of(uploads.store("mine.csv", template("stations").encode()))
    app = start("data", {"stations": token, "min_kw": "900", "fleet": "hovercraft"})
    assert all(words in said(app.warning) for words in ("min_kw", "hovercraft"))
    assert "**3 stations**" in said(app.markdown)
    assert (scenario(app).travel.fleet, scenario(app).travel.vehicles) == ("paper", 40)


def test_a_link_of_another_version_is_not_misread():
    app = start("how_it_works", {"v": "3", "seed": "3"})
    assert scenario(app).travel.seed == 1
    assert "another version" in said(app.warning)


@pytest.mark.parametrize(
    ("query", "strategies"),
    [
        ({"v": "2", "show.planner": "ocp-po"}, ["live", "csdb", "ocp-po"]),
        ({"v": "2"}, ["live", "csdb", "ocp-price"]),
        ({"v": "1"}, ["csdb", "ocp", "ocp-po"]),
    ],
)
def test_compare_opens_on_the_strategies_of_its_links_version(query, strategies):
    token = uploads.token_of(uploads.store("line.json", network_text().encode()))
    app = start("compare", query | {"network": token, "vehicles": "6", "demand": "rds"})
    assert app.multiselect[0].value == strategies
    assert "trip" in said(app.markdown)


def test_one_strategy_alone_asks_for_another():
    assert "Choose two or more" in said(start("compare", {"compare.strategies": "ocp"}).markdown)


def test_an_impossible_trip_says_why():
    app = start("trip", {"trip.from": "Chicago", "trip.to": "Detroit", "trip.charge": "0"})
    assert "cannot get from Chicago to Detroit" in said(app.markdown)
    assert "stuck at Chicago" in said(app.warning)


def test_presets_and_folded_controls_change_the_scenario():
    app = start("how_it_works")
    for preset in PRESETS:
        rerun(app.selectbox(key="preset").set_value(preset.label))
        assert scenario(app) == preset.scenario
        assert (app.select_slider(key="lookahead").value == "Whole day") == (preset.planner == "ocp-price")
    rerun(app.slider(key="arrival_reserve_percent").set_value(20.0))
    rerun(app.selectbox(key="speed_by_hour").select_index(1))
    rerun(app.selectbox(key="fleet").set_value("vw-id4"))
    values = scenario(app).values()
    assert (values["arrival_reserve_percent"], values["speed_by_hour"][7], values["fleet"]) == (
        20,
        75,
        "vw-id4",
    )
    assert app.selectbox(key="preset").value is None


def test_a_bad_upload_or_filter_loses_nothing():
    app = drop(start("data"), "Trips (CSV or XLSX, or MATSim's output_trips)", "trips.csv", template("trips"))
    before = scenario(app)
    assert "3 trips" in said(app.markdown)
    for label, name in (
        ("Station file", "a.json"),
        ("Trips (CSV or XLSX, or MATSim's output_trips)", "b.csv"),
        ("Outages", "c.csv"),
    ):
        drop(app, label, name, "{not what it should be")
        assert name in said(app.warning)
        assert "Nothing was changed" in said(app.warning)
    rerun(app.number_input(key="min_kw").set_value(999.0))
    assert "No station is left" in said(app.warning)
    assert (scenario(app), app.number_input(key="min_kw").value) == (before, 0)


def test_unknown_columns_can_be_named():
    table = template("stations").replace(",lat,lon,", ",up,across,")
    app = drop(start("data"), "Station file", "mine.csv", table)
    assert not scenario(app).source.stations
    labelled(app.selectbox, "Latitude").set_value("up")
    labelled(app.selectbox, "Longitude").set_value("across")
    rerun(labelled(app.button, "Read with these columns").click())
    assert "**3 stations** with 13 ports" in said(app.markdown)


def test_fetching_offline_says_so_and_the_app_goes_on():
    app = rerun(labelled(start("data").button, "Fetch real stations").click())
    assert "offline" in said(app.warning)
    assert "792 generated stations" in said(app.markdown)


def test_fetched_stations_are_planned_on_and_the_key_stays_out_of_the_link(monkeypatch):
    app = start("data")
    with afdc_server(monkeypatch, cache_dir("")) as server:
        server.records = [record(number, lon=-87 + number) for number in range(3)]
        app.text_input(key="afdc-key").set_value("my-key")
        rerun(labelled(app.button, "Fetch today's stations").click())
    assert [key for *_, key in server.requests] == ["my-key"]
    assert "**3 stations** with 6 ports" in said(app.markdown)
    assert "stations" in app.query_params
    assert "my-key" not in str(app.query_params)


@pytest.mark.parametrize("lesson", ["Two cars", "The paper's Example 4"])
def test_a_lesson_steps_through_to_the_choice(lesson):
    app, titles = start("how_it_works", {"lesson.name": lesson}), []
    while not app.button(key="lesson.step-next").disabled:
        titles.append(rerun(app.button(key="lesson.step-next").click()).title[0].value)
    assert titles[0].startswith("Forward pass")
    assert titles[-3:] == ["The routing table", "Backward pass", "The choice"]
