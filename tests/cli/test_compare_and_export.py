import pytest

from perp_core.report.exports.registry import FORMATS
from tests.cli.runner import perp, perp_json
from tests.report.samples import valley_file


@pytest.fixture
def flags(tmp_path):
    return "--network", valley_file(tmp_path), "--vehicles", 10


@pytest.fixture
def saved(flags, tmp_path):
    def save(strategy):
        path = tmp_path / f"{strategy}.perp"
        assert perp("simulate", *flags, "--strategy", strategy, "--out", path).exit_code == 0
        return path

    return save


def test_compare_gives_the_totals_of_simulate(flags, tmp_path):
    found = perp_json("compare", "csdb,ocp", *flags, "--seeds", 3, "--csv", tmp_path / "trips.csv")
    totals = perp_json("simulate", *flags, "--seed", 2)["totals"]
    assert totals.items() <= found["seeds"][1]["strategies"][1].items()
    (difference,) = found["differences"]
    csdb, ocp = found["strategies"]
    assert difference["saved_min"]["mean"] == pytest.approx(csdb["total_min"] - ocp["total_min"])
    assert difference["saved_min"]["n"] == 3
    assert len((tmp_path / "trips.csv").read_text().splitlines()) == 1 + 3 * 2 * 10


def test_compare_for_people_claims_no_gain_from_one_seed(flags, tmp_path):
    result = perp("compare", "uncoordinated", "ocp", *flags, "--report", tmp_path / "report.html")
    for words in (
        "are a worst case, not today",
        "Delay from crowding",
        "95th percentile",
        "Planned time",
        "Untested",
    ):
        assert words in result.stdout
        assert words in (tmp_path / "report.html").read_text()


def test_compare_needs_two_strategies(flags):
    result = perp("compare", "ocp", *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "two or more" in result.stderr


def test_export_writes_every_format_of_a_saved_run(saved, tmp_path):
    run = saved("ocp")
    for name, chosen in FORMATS.items():
        result = perp(
            "export", run, "--format", name, "--out", tmp_path / name, "--trip", "t1", "--trip", "t2"
        )
        assert chosen.description in result.stdout
        assert (tmp_path / name).stat().st_size > 100
    assert len((tmp_path / "csv").read_text().splitlines()) == 3


def test_export_compares_several_saved_runs(saved, tmp_path):
    perp("export", saved("csdb"), saved("ocp"), "--format", "report", "--out", tmp_path / "both.html")
    assert "2 strategies compared" in (tmp_path / "both.html").read_text()


def test_export_never_overwrites_the_run_or_an_earlier_export(saved, tmp_path):
    run, earlier = saved("ocp"), tmp_path / "earlier.csv"
    content = run.read_bytes()
    assert perp("export", run, "--format", "csv", "--out", run).exit_code == 2
    assert run.read_bytes() == content
    run.write_bytes(content[:-30])
    earlier.write_text("kept")
    result = perp("export", run, "--format", "csv", "--out", earlier)
    assert (result.exit_code, earlier.read_text()) == (2, "kept")
    assert "damaged" in result.stderr
