"""The `report` export of a comparison."""

from perp_core.model.clock import duration
from perp_core.report.charts import comparison as charts
from perp_core.report.charts import curves
from perp_core.report.charts.run import has_stops, heatmaps, queue_chart
from perp_core.report.maps.run import run_maps
from perp_core.report.maps.static_map import NO_MAP
from perp_core.report.pages.findings import add_findings
from perp_core.report.pages.load import add_load
from perp_core.report.pages.page import Block, Page, bullets, chart, columns, key_figures, table
from perp_core.report.pages.run import FAILURES, HEATMAP_CAPTION, unserved_table
from perp_core.report.provenance import add_sources, comparison_notices
from perp_core.report.tables.comparison import definitions, differences_table, figures_table
from perp_core.report.tables.real_day import curve_table, groups_tables, promises_note, promises_table
from perp_core.report.wording import strategy_sentence
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.comparison import Comparison

_HALF_WIDTH_PX = 470
_HEATMAP_ROWS = 14
_CLOCK = "Queues that last far longer than another strategy's run off the right edge."


def comparison_html(comparison: Comparison) -> str:
    """The report as one HTML file."""
    network, runs = comparison.network, list(comparison.runs.values())
    page = Page(
        f"{network.name}: {len(runs)} strategies compared",
        comparison.summary(),
        comparison_notices(comparison),
    )
    page.section("Summary", *_summary(comparison), bullets(map(strategy_sentence, comparison.strategies)))
    first_seed = "These show the first day." if len(comparison.trials) > 1 else ""
    maps = run_maps(runs, _HALF_WIDTH_PX)
    page.section("Where cars drove and waited", first_seed, NO_MAP if NO_MAP in maps else columns(*maps))
    page.section("The figures", table(*figures_table(comparison)), definitions(comparison))
    if comparison.common_trips:
        page.section("Who gains and who loses", table(*differences_table(comparison)), _gains(comparison))
        page.section("Queues and the unluckiest drivers", _tails(comparison))
        _add_real_day(page, comparison)
    add_findings(page, comparison.findings)
    if has_stops(runs):
        figures = heatmaps(runs, "print", _HEATMAP_ROWS)
        drawn = (
            chart(each, strategy_info(run.strategy).label) for each, run in zip(figures, runs, strict=True)
        )
        page.section("Stations through the day", f"{HEATMAP_CAPTION} {_CLOCK} {first_seed}", *drawn)
    add_load(page, runs, first_seed)
    page.section(FAILURES, *map(unserved_table, runs))
    return add_sources(page, network, runs).html()


def _summary(comparison: Comparison) -> list[Block]:
    if not comparison.common_trips:
        return []
    means = (
        (duration(figures.mean_min or 0), f"a trip with {strategy_info(name).label}")
        for name, figures in comparison.figures.items()
    )
    return [
        key_figures(means),
        comparison.source(),
        columns(
            chart(charts.time_split_chart(comparison), "Where the time goes."),
            chart(charts.savings_chart(comparison, "print"), comparison.interval_note()),
        ),
    ]


def _add_real_day(page: Page, comparison: Comparison) -> None:
    if late := charts.lateness_chart(comparison):
        promises = table(*promises_table(comparison))
        page.section("Promised against actual arrival", promises, chart(late, promises_note(comparison)))
    if groups := groups_tables(comparison):
        sentence = comparison.groups_sentence()
        page.section("Those who take part, and the others", sentence, *(table(*each) for each in groups))
    for curve in comparison.curves:
        time = chart(curves.time_chart(curve), "The mean trip of all drivers.")
        saved = chart(curves.saving_chart(curve, "print"), "Against the same trips on today's apps.")
        blocks = curve.sentence(), columns(time, saved), table(*curve_table(curve)), curve.note()
        page.section(curves.TITLES[curve.kind], *blocks)


def _gains(comparison: Comparison) -> Block:
    blocks = []
    for each in comparison.differences():
        if each.earlier or each.later:
            figure = charts.gains_chart(comparison, each.strategy, each.baseline, "print")
            blocks.append(chart(figure, strategy_info(each.strategy).label))
    return columns(*blocks)


def _tails(comparison: Comparison) -> Block:
    runs = list(comparison.runs.values())
    blocks = [chart(charts.tails_chart(comparison), "Every trip, in order.")]
    if has_stops(runs):
        blocks.append(chart(queue_chart(runs), "Queues at all stations together."))
    return columns(*blocks)
