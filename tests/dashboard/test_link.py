import json
import os
from pathlib import Path

import pytest

from dashboard.shared import link, uploads
from dashboard.shared.presets import BUSY_MORNING, OPENING, PRESETS
from perp_core.model import InputError
from perp_core.studies.scenario.scenario import FILE_VALUES


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setattr(uploads, "cache_dir", lambda topic: tmp_path / topic)


def test_every_kind_of_value_survives_a_link():
    scenario = OPENING.with_values(
        stations=uploads.store("mine.csv", b"a"),
        profile=uploads.store("hours.csv", b"b"),
        matrix=uploads.store("matrix.csv", b"c"),
        demand="matrix",
        one_port=True,
        lcb=(40, 100),
        cold_factor=1.25,
        arrival_reserve_percent=0.0,
        speed_by_hour=(90,) * 24,
        operators=("Volta, Inc.", "Énergie"),
        columns=(("lat", "Nord"), ("lon", 'Ost, "x"')),
        fleet="vw-id4:2,bmw-i3",
    )
    query = link.to_query(scenario)
    assert link.from_query(query) == (scenario, [])
    assert link.from_query(dict(reversed(query.items()))) == (scenario, [])
    assert not any(os.sep in value for value in query.values())


@pytest.mark.parametrize("preset", PRESETS, ids=lambda preset: preset.label)
def test_a_preset_fits_a_link_and_keeps_the_visitors_data(preset):
    mine = OPENING.with_values(stations=uploads.store("mine.csv", b"a"), min_kw=100.0, slot_min=15)
    applied = preset.applied_to(mine)
    assert (applied.source.stations, applied.source.min_kw) == (mine.source.stations, 100)
    assert applied.settings.slot_min == preset.scenario.settings.slot_min
    assert link.from_query(link.to_query(applied)) == (applied, [])


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [
        ("lookahead", "500", "from 0 to 100"),
        ("slot_min", "five", "whole number"),
        ("lcb", "0,100", "lcb level"),
        ("cold_factor", "nan", "cold factor"),
        ("min_kw", "inf", "from 0 to 1,000"),
        ("one_port", "maybe", "0 or 1"),
        ("operators", "[1]", "list of names"),
        ("columns", '["lat"]', "list of names"),
        ("queue", "random", "booked or fcfs"),
        ("vehicle", "5", "Did you mean vehicles"),
        ("stations", "0" * 24, "Upload the file again"),
    ],
)
def test_a_bad_value_is_named_and_the_rest_is_kept(name, value, said):
    scenario, problems = link.from_query({"v": "2", name: value, "seed": "7"})
    assert scenario == OPENING.with_values(seed=7)
    assert len(problems) == 1
    assert name in problems[0]
    assert said in problems[0]


@pytest.mark.parametrize("name", FILE_VALUES)
def test_a_link_cannot_name_a_path(name, tmp_path):
    (tmp_path / "private.csv").write_text("x")
    uploads.store("mine.csv", b"a")
    for path in (str(tmp_path / "private.csv"), "..", "../private.csv", "*"):
        scenario, problems = link.from_query({"v": "2", name: path})
        assert scenario == OPENING
        assert "only name a file that was uploaded" in problems[0]


def test_an_uploads_name_cannot_leave_its_folder(tmp_path):
    for name in ("../../up.csv", ".hidden.csv", "..", "é" * 300 + ".csv"):
        path = uploads.store(name, b"a")
        assert os.path.dirname(os.path.dirname(path)) == str(tmp_path / "uploads")  # noqa: PTH120
        assert uploads.find(uploads.token_of(path)) == path


def test_an_upload_is_never_named_as_a_device_of_windows():
    names = [Path(uploads.store(name, b"a")).name for name in ("NUL", "con.csv", "a:b.csv", "console.csv")]
    assert names == ["_NUL", "_con.csv", "a_b.csv", "console.csv"]


@pytest.mark.parametrize(("limit", "value"), [("MAX_FILES", 2), ("MAX_BYTES", 25)])
def test_the_least_recently_used_upload_makes_room(monkeypatch, tmp_path, limit, value):
    monkeypatch.setattr(uploads, limit, value)
    first, second = (uploads.token_of(uploads.store(name, b"x" * 10)) for name in "ab")
    for age, token in enumerate((first, second)):
        os.utime(tmp_path / "uploads" / token, (age, age))
    uploads.find(first)
    uploads.store("c", b"x" * 10)
    assert uploads.find(first)
    with pytest.raises(InputError, match="no longer kept"):
        uploads.find(second)


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_link_still_means_the_same(version):
    """A link leaves out the opening scenario's values, so those must not drift either."""
    stored = json.loads((Path(__file__).parent / "fixtures" / f"link_v{version}.json").read_text())
    scenario, problems = link.from_query(stored["query"])
    assert problems == []
    assert json.loads(json.dumps(scenario.values())).items() >= stored["values"].items()


@pytest.mark.parametrize(
    ("query", "scenario", "planner"),
    [
        ({}, OPENING, None),
        ({"v": "2", "seed": "3"}, OPENING.with_values(seed=3), None),
        ({"v": "1"}, BUSY_MORNING, "ocp-po"),
        ({"seed": "3"}, BUSY_MORNING.with_values(seed=3), "ocp-po"),
        ({"trip.from": "Chicago"}, BUSY_MORNING, "ocp-po"),
    ],
)
def test_a_link_is_read_against_the_opening_of_its_version(query, scenario, planner):
    assert link.from_query(query) == (scenario, [])
    assert link.view_of(query).get(link.PLANNER) == planner
    assert link.from_query(link.to_query(scenario)) == (scenario, [])


@pytest.mark.parametrize(
    ("view", "name", "meant"),
    [
        ({}, "compare.strategies", "csdb,ocp,ocp-po"),
        ({"compare.strategies": "ocp,ocp-f"}, "compare.strategies", "ocp,ocp-f"),
        ({"compare.trip": "7"}, "compare.section", "trip"),
        ({}, "experiments.slot_min", "2,5,10,15"),
        ({}, "experiments.strategies", "csdb,ocp,ocp-f"),
        ({"experiments.vary": "lookahead"}, "experiments.strategies", None),
        ({"capacity.view": "advisor"}, "capacity.goal", "ports"),
        *(({"tour.step": old}, "tour.step", new) for old, new in zip("123456", "123336", strict=True)),
    ],
)
def test_a_link_of_version_1_keeps_the_pages_defaults_of_its_day(view, name, meant):
    assert link.view_of({"v": "1"} | view).get(name) == meant
    assert link.view_of({"v": "2"} | view) == view
