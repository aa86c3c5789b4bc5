"""The split of the delay, who pays, and like for like."""

import pytest

from perp_core import Scenario, compare, lower_bound
from perp_core.report.charts.findings import finding_chart
from perp_core.studies.compare.findings import STUDIES, with_findings
from tests.cli.runner import perp, perp_json
from tests.report.samples import valley_file


@pytest.fixture
def crowd(tmp_path):
    return Scenario().with_values(network=valley_file(tmp_path), vehicles=24, tolerance_min=30, lookahead=3)


def found(scenario, names, key, seeds=1):
    return with_findings(compare(scenario, names, seeds), scenario, [key]).findings[0]


def total(scenario, strategy, **values):
    return scenario.with_values(**values).run(strategy).totals().total_min


def test_the_three_parts_add_up_to_the_delay_of_plain_reservations(crowd):
    split = found(crowd, ["csdb", "ocp-price", "ocp-f"], "delay_split")
    empty, bound = total(crowd, "ocp-empty"), lower_bound(crowd.network(), crowd.requests(), crowd.settings)
    assert split.delay_min.mean == total(crowd, "ocp") - empty
    assert split.ports_min.mean == bound.bound_min - empty > 0
    assert [row.strategy for row in split.strategies] == ["ocp", "ocp-price", "ocp-f"]
    for row in split.strategies:
        assert row.routing_min.mean == total(crowd, row.strategy) - bound.bound_min >= 0
        assert row.removed_min.mean + row.routing_min.mean + split.ports_min.mean == split.delay_min.mean
    assert "Left out" in split.summary()
    assert sum(bar.x[0] for bar in finding_chart(split).data) == pytest.approx(
        split.delay_min.mean / split.trips
    )


def test_a_disturbed_scenario_is_split_for_its_ideal_day_and_says_so(crowd):
    ideal, real = (
        found(crowd.with_values(day=day), ["live", "ocp"], "delay_split") for day in ("ideal", "ordinary")
    )
    assert ideal.delay_min == real.delay_min
    assert ("ideal day" in ideal.summary(), "ideal day" in real.summary()) == (False, True)


def test_who_pays_counts_the_drivers_who_are_slower_or_later(crowd):
    (payers,) = found(crowd, ["ocp", "ocp-price"], "who_pays").strategies
    assert payers.asked.drivers > 0
    assert 0 < payers.asked.mean_min <= payers.asked.worst_min <= 30
    for name, lost in payers.later_than.items():
        difference = compare(crowd, [name, "ocp-price"]).difference("ocp-price")
        assert (lost.drivers, lost.worst_min) == (difference.later, difference.worst_loss_min)
    assert list(payers.later_than) == ["ocp", "live"]
    strict = found(crowd.with_values(tolerance_min=0), ["ocp-po", "ocp-price"], "who_pays")
    assert [each.asked.drivers for each in strict.strategies] == [0, 0]


def test_the_steps_lead_from_todays_apps_to_the_scenarios_own_rules(crowd):
    ladder = found(crowd, ["live", "ocp"], "like_for_like")
    totals = {rung.name: rung.mean_min.mean * ladder.common_trips for rung in ladder.rungs}
    assert totals["Today's apps"] == pytest.approx(total(crowd, "live"))
    assert totals["The last stop"] == pytest.approx(total(crowd, "ocp", slot_min=1))
    assert totals["Timeslots"] == pytest.approx(total(crowd, "ocp"))
    assert totals["The tolerance"] == pytest.approx(total(crowd, "ocp-price"))
    saved = sum(rung.saved_min.mean for rung in ladder.rungs) * ladder.common_trips
    assert saved == pytest.approx(totals["Today's apps"] - totals["The tolerance"])


def test_the_command_prints_them_and_puts_them_in_the_report(crowd, tmp_path):
    flags = "live", "ocp-price", "--network", crowd.source.network, "--vehicles", 8, "--rules", "recommended"
    every = "--bound", "--who-pays", "--like-for-like"
    assert not STUDIES.keys() & perp_json("compare", *flags).keys()
    result = perp_json("compare", *flags, *every, "--seeds", 2, "--lookahead", 2)
    assert result["delay_split"]["ports_min"]["n"] == 2
    assert result["who_pays"]["tolerance_min"] == 30
    same = [step["name"] for step in result["like_for_like"]["steps"] if step["saved_min"]["mean"] == 0]
    assert {"The last stop", "Timeslots"} <= {*same}
    printed = perp("compare", *flags, *every, "--lookahead", 2, "--report", tmp_path / "a.html").stdout
    for title in ("How much more is possible", "Who pays", "Like for like"):
        assert title in printed
        assert title in (tmp_path / "a.html").read_text()


def test_the_recommended_rules_give_way_to_a_value_beside_them():
    settings = Scenario().with_values(rules="recommended", slot_min=2).settings
    assert (settings.slot_min, settings.trim_last_stop, settings.tolerance_min) == (2, True, 30)
    assert Scenario().with_values(rules="recommended").with_values(rules="paper") == Scenario()
