"""`perp compare`: several strategies on the same trips."""

from typing import Annotated

from typer import Argument, Option

from perp_core.cli.options import Json, ScenarioFlags, split
from perp_core.cli.output import err, out, print_json, print_network, print_table, progress_bar
from perp_core.report.tables.comparison import definitions, differences_table, figures_table
from perp_core.report.tables.findings import WORDING
from perp_core.report.tables.real_day import curve_table, groups_tables, promises_note, promises_table
from perp_core.strategies.registry import STRATEGIES
from perp_core.studies.compare.compare import compare as compare_strategies
from perp_core.studies.compare.comparison import Comparison
from perp_core.studies.compare.findings import with_findings

_DEFAULT = ("live", "csdb", "ocp", "ocp-po")


def compare(
    strategies: Annotated[
        list[str] | None,
        Argument(
            metavar="STRATEGY...",
            help=f"Two or more of {', '.join(STRATEGIES)}. The first is the baseline.",
            show_default=" ".join(_DEFAULT),
        ),
    ] = None,
    *,
    scenario: ScenarioFlags,
    seeds: Annotated[
        int, Option(help="Days of trips, from --seed up. Two or more give intervals over days.")
    ] = 1,
    curve: Annotated[
        list[str] | None,
        Option(
            metavar="KIND",
            help="Also run each strategy over a range of `adoption` or `disturbance`. Repeat for both.",
        ),
    ] = None,
    bound: Annotated[bool, Option("--bound", help="Split the delay by a proven bound.")] = False,
    who_pays: Annotated[bool, Option("--who-pays", help="Count the drivers who lose time.")] = False,
    like_for_like: Annotated[bool, Option("--like-for-like", help="Show what each rule is worth.")] = False,
    report: Annotated[str, Option(metavar="FILE.html", help="Write a report that opens offline.")] = "",
    csv: Annotated[
        str, Option(metavar="FILE.csv", help="Write a row for each seed, strategy and trip.")
    ] = "",
    json: Json = False,
) -> None:
    """Show which strategy wins on the same trips, by how much, and for whom."""
    names = split(",".join(strategies or _DEFAULT))
    scenario.network()
    with progress_bar("Comparing") as progress:
        comparison = compare_strategies(scenario, names, seeds, curves=curve or (), progress=progress)
        asked = {"delay_split": bound, "who_pays": who_pays, "like_for_like": like_for_like}
        comparison = with_findings(comparison, scenario, filter(asked.get, asked), progress)
    if json:
        print_json(comparison.to_dict())
    else:
        _print_comparison(comparison)
    for kind, path in (("report", report), ("csv", csv)):
        if path:
            from perp_core.report.exports.registry import export

            export(comparison, kind, path)
            err.print(f"Wrote {path}.")


def _print_comparison(comparison: Comparison) -> None:
    out.print(comparison.summary(), style="bold")
    out.print(comparison.source())
    print_table(*figures_table(comparison))
    if comparison.common_trips:
        print_table(*differences_table(comparison))
        if any(figures.planned_total_min is not None for figures in comparison.figures.values()):
            print_table(*promises_table(comparison))
            out.print(promises_note(comparison), style="dim")
    for groups in groups_tables(comparison):
        print_table(*groups)
    for curve in comparison.curves:
        out.print(curve.sentence(), style="bold")
        print_table(*curve_table(curve))
        out.print(curve.note())
    for finding in comparison.findings:
        out.print(f"{WORDING[finding.key].title}. {finding.summary()}", style="bold")
        print_table(*WORDING[finding.key].table(finding))
    if not comparison.findings:
        out.print("Add --bound, --who-pays or --like-for-like to go deeper.")
    if len(comparison.trials) == 1 and comparison.trials[0].seed is not None:
        out.print("Add --seeds 5 for intervals over days.")
    for note in comparison.notes():
        out.print(note)
    out.print(definitions(comparison), style="dim")
    print_network(comparison.network)
