import re

import numpy as np
import pytest

from perp_core.report.charts.comparison import gains_chart, time_split_chart
from perp_core.report.charts.run import heatmaps, queue_chart, waits_chart
from perp_core.report.charts.timeline import timeline_chart
from perp_core.report.pages.fairness import fairness_chart, fairness_page
from perp_core.report.pages.page import Page, table
from perp_core.report.pages.run import run_html
from perp_core.results.intervals import interval
from perp_core.studies.compare.compare import compare_runs
from perp_core.studies.compare.fairness import Fairness, FairnessPoint
from tests.report.samples import valley, valley_run


@pytest.fixture
def comparison():
    return compare_runs([valley_run("uncoordinated"), valley_run()])


def test_the_time_split_stacks_up_to_the_mean_trip(comparison):
    stacked = np.sum([trace.x for trace in time_split_chart(comparison).data], axis=0)
    assert stacked == pytest.approx([run.totals().total_min / 6 for run in comparison.runs.values()])


def test_the_gains_chart_counts_every_driver_on_the_right_side(comparison):
    later, earlier = gains_chart(comparison, "ocp", "uncoordinated").data
    difference = comparison.difference("ocp")
    assert difference.earlier > 0
    assert (sum(earlier.y), sum(later.y)) == (difference.earlier, difference.later)
    assert all(earlier.x > 0)
    assert all(later.x < 0)


def test_the_queue_chart_holds_every_minute_of_waiting(comparison):
    runs = list(comparison.runs.values())
    for trace, run in zip(queue_chart(runs).data, runs, strict=True):
        assert 5 * sum(trace.y) == pytest.approx(run.totals().wait_min, abs=1)
        assert sum(waits_chart(run).data[0].y) == 6


def test_heatmaps_share_their_stations_and_clock(comparison):
    first, second = heatmaps(list(comparison.runs.values()))
    assert (first.layout.xaxis, first.layout.yaxis) == (second.layout.xaxis, second.layout.yaxis)
    assert first.data[0].z.any(axis=1).tolist() == [True, False, False], "sat-navs all pick one station"
    assert second.data[0].z.max(axis=1).tolist() == [50, 100, 100], "one port of the first fits these cars"


def test_a_timeline_has_no_gap(comparison):
    run = comparison.runs["uncoordinated"]
    figure, path = timeline_chart([run], 5), run.trips[5].path
    assert [sum(trace.x) for trace in figure.data] == [path.drive_min, 5, path.wait_min, path.charge_min]


def test_the_fairness_chart_plots_minutes_saved_a_trip_against_the_worst_loss():
    points = [(0, 900, 30, 0, 0, 0), (5, 810, 120, 4, 9, 3), (10, 810, 120, 4, 9, 3)]
    result = Fairness(
        "ocp-price",
        6,
        tuple(FairnessPoint(*point, saved_a_trip_min=interval([point[2] / 6])) for point in points),
    )
    (line,) = fairness_chart(result).data
    assert (line.x, line.y, line.text) == ((0, 4), (5, 20), ("0 min", "5, 10 min"))
    assert "The trips are generated: at random." in fairness_page(result, valley(), "at random").notices


def test_a_page_escapes_text_and_carries_plotly_only_for_charts():
    page = Page("<a>", 'class="chart"').section("<b>", "<c>", table(["<d>"], [["<e>"]])).section("Empty", "")
    html = page.html()
    assert all(f"&lt;{letter}&gt;" in html for letter in "abcde")
    assert "Empty" not in html
    assert "<script" not in html


def test_a_report_ends_with_its_assumptions_and_credits():
    assert re.findall("<h2>(.*?)</h2>", run_html(valley_run()))[-2:] == ["Assumptions", "Data credits"]
