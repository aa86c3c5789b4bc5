"""The further studies of a comparison as text, the same in the terminal, the report and the dashboard."""

from collections.abc import Callable
from typing import Any, NamedTuple

from perp_core.model.clock import duration
from perp_core.report.tables import TextTable
from perp_core.results.amounts import count, minutes_text
from perp_core.results.intervals import Interval
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.delay_split import DelaySplit
from perp_core.studies.compare.like_for_like import LikeForLike
from perp_core.studies.compare.who_pays import Losers, WhoPays

SPLIT_PARTS = ("Removed by the strategy", "Better routing, at most", "Only more ports")


class Wording(NamedTuple):
    """A study's title, the question that it answers, and its finding as a table."""

    title: str
    question: str
    table: Callable[[Any], TextTable]


def _split_table(split: DelaySplit) -> TextTable:
    def part(minutes: Interval) -> str:
        return f"{split.percent(minutes):z.0f}%, {minutes_text(split.a_trip(minutes))}"

    rows = [
        [strategy_info(row.strategy).label, *map(part, (row.removed_min, row.routing_min, split.ports_min))]
        for row in split.strategies
    ]
    return TextTable(["Delay a trip", *SPLIT_PARTS], rows)


def _payers_table(found: WhoPays) -> TextTable:
    def row(strategy: str, who: str, lost: Losers) -> list[str]:
        sizes = [duration(minutes) if lost.drivers else "-" for minutes in (lost.mean_min, lost.worst_min)]
        return [strategy_info(strategy).label, who, f"{count(lost.drivers)} ({lost.percent:.0f}%)", *sizes]

    rows = []
    for each in found.strategies:
        rows.append(row(each.strategy, "Asked to go slower than they could", each.asked))
        for name, lost in each.later_than.items():
            rows.append(row(each.strategy, f"Later than with {strategy_info(name).label}", lost))
    return TextTable(["Strategy", "Who", "Drivers", "On average by", "At worst by"], rows, 2)


def _rungs_table(found: LikeForLike) -> TextTable:
    rows = [
        [
            rung.name,
            rung.description,
            rung.saved_min.scaled(-1).text("min", 1).removesuffix(" (one seed)") if number else "-",
            f"{rung.mean_min.mean:,.1f} min",
        ]
        for number, rung in enumerate(found.rungs)
    ]
    return TextTable(
        ["Step", "What changes", "Change in a trip", "Mean trip"], rows if found.common_trips else [], 2
    )


WORDING = {
    DelaySplit.key: Wording(
        "How much more is possible",
        "Crowding makes trips longer than with empty stations. A proven bound tells how much of that any "
        "routing could remove, even with every trip known in advance, and how much needs more ports.",
        _split_table,
    ),
    WhoPays.key: Wording(
        "Who pays",
        "With a tolerance, some drivers are asked to go slower than they could, so that others wait less. "
        "They may still arrive earlier than under another strategy, because the queues are shorter.",
        _payers_table,
    ),
    LikeForLike.key: Wording(
        "Like for like",
        "Strategies differ in several rules at once. Changing one at a time shows what each is worth, given "
        "the ones before it. In another order the parts would differ, but not their sum.",
        _rungs_table,
    ),
}
