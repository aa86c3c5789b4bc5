import csv
import json

import pytest

from tests.cli.runner import perp, perp_json
from tests.studies.capacity import planted


@pytest.fixture
def flags(tmp_path):
    scenario = planted.queue(tmp_path, names={"narrow": planted.ODD_NAME})
    return "--network", scenario.source.network, "--vehicles", 60


def test_plain_capacity_gives_the_bottlenecks(flags):
    assert f"the worst, {planted.ODD_NAME}," in perp("capacity", *flags).stdout
    answer = perp_json("capacity", *flags)
    assert answer["bottlenecks"]["stations"][0]["id"] == "narrow"
    assert "advice" not in answer


def test_every_question_in_one_call(flags):
    questions = ("--add-ports", f"{planted.ODD_NAME}=2", "--raise-power", "wide=350", "--close", "wide")
    questions += ("--ports", 3, "--try-outages", 2, "--wait-limit", 20)
    answer = perp_json("capacity", *flags, *questions)

    assert len(answer["what_if"]["changes"]) == 3
    assert answer["what_if"]["saved_min"] > 0 < answer["what_if"]["unserved_after"]
    assert answer["advice"]["saved"]["saved_h"]["low"] > 0
    assert set(answer["advice"]["rivals"]) == {"busiest", "random"}
    assert len(answer["outages"]["stations"]) == 2
    assert answer["headroom"]["passed_at"]["scale"] < 1
    text = perp("capacity", *flags, *questions).stdout
    assert answer["advice"]["confirmation"] in text
    assert "95th percentile wait passes 20 min" in text


def test_names_stay_text_in_every_export(flags, tmp_path):
    files = {suffix: tmp_path / f"proposal.{suffix}" for suffix in ("csv", "geojson", "html")}
    outs = [part for path in files.values() for part in ("--out", path)]
    others = ("--try-outages", 1, "--wait-limit", 20, "--add-ports", "narrow=1")
    assert perp("capacity", *flags, "--ports", 2, "--quick", *others, *outs).exit_code == 0

    (row,) = csv.DictReader(files["csv"].read_text("utf-8-sig").splitlines())
    assert (row["name"], row["ports_added"]) == (f"'{planted.ODD_NAME}", "2")
    (feature,) = json.loads(files["geojson"].read_text("utf-8"))["features"]
    assert feature["properties"]["name"] == planted.ODD_NAME
    report = files["html"].read_text("utf-8")
    assert "Power drawn" in report
    assert "On the same day, the region" in report
    assert "Where the next ports should go" in report
    assert "The trips are generated" in report
    assert "=Café &lt;b&gt;x" in report
    assert "<b>x</b>" not in report


def test_a_budget_gives_a_priced_plan_for_the_drivers_that_were_asked_for(flags, tmp_path):
    question = ("--budget", "$0.5M", "--quick", "--port-cost", 10_000, "--booking-worth")
    question += ("--strategy", "live", "--day", "ordinary", "--out", tmp_path / "plan.html")
    answer = perp_json("capacity", *flags, *question)
    advice = answer["advice"]

    assert (advice["budget"], advice["cost"], advice["sites"][0]["ports_added"]) == (500_000, 500_000, 5)
    assert (answer["strategy"], advice["under"]["label"]) == ("live", "Today's apps, ordinary day")
    assert answer["booking_worth"]["under"]["label"] == "Plain booking, ordinary day"
    for text in (perp("capacity", *flags, *question).stdout, (tmp_path / "plan.html").read_text("utf-8")):
        assert "spending $500,000 at 1 site" in text
        assert "ordinary day: the plan " in text


def test_flags_that_change_nothing_are_named(flags):
    result = perp("capacity", *flags, "--day", "ordinary", "--port-kw", 50, "--json")
    assert "The strategy and the day change only" in result.stderr
    assert "--port-kw changes nothing" in result.stderr


def test_a_corridor_rule_by_flag(tmp_path):
    flags = "--stations", planted.desert(tmp_path).source.stations, "--region", "40,-87.6,41.7,-86"
    rule = "--spacing", "afir-2025", "--spacing-km", "50mi", "--site-cost", 0
    out = tmp_path / "rule.geojson"
    answer = perp_json("capacity", *flags, "--vehicles", 5, *rule, "--out", out, "--out", tmp_path / "a.html")
    found = answer["spacing"]

    assert (round(found["rule"]["spacing_km"]), found["rule"]["rule_site_kw"]) == (80, 400)
    assert found["cost"] == len(found["sites"]) * 3 * 120_000 > 0
    kinds = {feature["geometry"]["type"] for feature in json.loads(out.read_text("utf-8"))["features"]}
    assert kinds == {"Point", "LineString"}


def test_a_new_station_by_flag(tmp_path):
    scenario = planted.desert(tmp_path)
    flags = "--stations", scenario.source.stations, "--region", "Midwest", "--trips", scenario.travel.trips
    answer = perp_json("capacity", *flags, "--new-station", "Lafayette=2")

    assert answer["bottlenecks"]["gaps"][0]["trips"] == 6
    assert (answer["what_if"]["unserved_before"], answer["what_if"]["unserved_after"]) == (6, 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--ports", 0), "--ports must be"),
        (("--quick",), "--ports N"),
        (("--budget", "lots"), "6000000, 6M or 500k"),
        (("--budget", "-5"), "must be a number from 1"),
        (("--budget", "1M", "--ports", 2), "Give one"),
        (("--budget", "1M", "--years", 0), "years must be"),
        (("--ports", 2, "--site-cost", 5), "only with --budget"),
        (("--ports", 2, "--booking-worth"), "--budget MONEY"),
        (("--ports", 2, "--sites", "a.csv"), "need roads"),
        (("--spacing", "nevi"), "needs roads"),
        (("--spacing", "nevi", "--ports", 2, "--out", "a.csv"), "holds one proposal"),
        (("--raise-site-power", "narrow=600"), "no limit on its site power"),
        (("--out", "a.csv"), "--ports N"),
        (("--ports", 2, "--out", "a.txt"), ".html, .geojson, .csv"),
        (("--add-ports", "narrow"), "as in --add-ports STATION=4"),
        (("--raise-power", "narrow=nan"), "power_kw must be"),
        (("--close", "wid"), "Did you mean wide?"),
        (("--new-station", "A=2"), "needs roads"),
        (("--wait-limit", -1), "--wait-limit must be"),
    ],
)
def test_bad_input_gets_a_remedy(flags, arguments, message):
    result = perp("capacity", *flags, *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
