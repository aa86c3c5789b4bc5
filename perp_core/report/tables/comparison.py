"""A comparison's tables as text, the same in the terminal, the report and the dashboard."""

from collections.abc import Callable

from perp_core.model.clock import duration
from perp_core.report.tables import TextTable
from perp_core.report.tables.load import power
from perp_core.results.amounts import count, minutes_text
from perp_core.results.difference import Difference
from perp_core.results.figures import PART_LABELS
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.comparison import Comparison

_SUMS = {
    "Time": "total_min",
    **{label: part for part, label in PART_LABELS.items()},
    "Delay from crowding": "avoidable_min",
    "Above no waiting": "above_floor_min",
}
_MISHAPS = {"No-shows": "no_show", "Stranded": "stranded", "Rebookings": "rebookings"}
_VERDICTS = {"gain": "A gain", "loss": "A loss", "noise": "May be noise", "untested": "Untested"}


def figures_table(comparison: Comparison) -> TextTable:
    """Every figure of every strategy. A row that applies to none is left out."""
    trips = comparison.common_trips

    def mean(minutes: float) -> str:
        return f"{minutes / trips:z,.1f} min" if trips else "-"

    rows: list[tuple[str, str, Callable[[float], str]]] = [
        ("Served", "served", count),
        ("Unserved", "unserved", count),
        *((label, field, count) for label, field in _MISHAPS.items() if comparison.day.is_disturbed),
        *((f"{label}, a trip", field, mean) for label, field in _SUMS.items()),
        ("Trip, 95th percentile", "p95_min", duration),
        ("Longest trip", "worst_min", duration),
        ("Delay, 95th percentile", "p95_avoidable_min", duration),
        ("Worst delay", "worst_avoidable_min", duration),
        ("Planned time, a trip", "planned_total_min", mean),
        ("Later than planned", "late_trips", count),
        ("Worst overrun", "worst_late_min", duration),
        ("All trips together", "total_min", _hours),
        ("Peak load", "peak_kw", power),
        ("Planning took", "planning_s", "{:,.2f} s".format),
    ]
    cells = []
    for label, field, text in rows:
        values = [getattr(figures, field) for figures in comparison.figures.values()]
        if any(value is not None for value in values):
            cells.append([label, *("-" if value is None else text(value) for value in values)])
    return TextTable(["", *(strategy_info(name).full_label for name in comparison.strategies)], cells)


def differences_table(comparison: Comparison) -> TextTable:
    """Each strategy against the baseline."""
    labels = [
        "Saved a trip",
        "Share of the total",
        "Verdict",
        "Drivers earlier",
        "Drivers later",
    ]
    labels += ["Best gain", "Worst loss"]
    cells = [
        (
            minutes_text(each.saved_a_trip_min),
            f"{each.saved_percent:z.2f}%",
            _verdict(each),
            count(each.earlier),
            count(each.later),
            duration(each.best_gain_min),
            duration(each.worst_loss_min),
        )
        for each in comparison.differences()
    ]
    baseline, *others = (strategy_info(name).label for name in comparison.strategies)
    return TextTable([f"Against {baseline}", *others], list(zip(labels, *cells, strict=True)))


def definitions(comparison: Comparison) -> str:
    """What the figures mean."""
    seeds = len(comparison.trials)
    text = (
        "Delay from crowding is the time above what the same trip takes with empty stations; "
        "a strategy without timeslots can come in under it. “No waiting” has no queues, timeslots or "
        "charge levels"
    )
    text += (
        ". Both meet the same late starts, noise and no-shows, but no dead ports. On such a day a lucky trip "
        "can beat either."
        if comparison.day.is_disturbed
        else ", so none can beat that."
    )
    return text + f" Sums and counts are means, and intervals are paired, over {seeds} days." * (seeds > 1)


def _verdict(difference: Difference) -> str:
    saved = difference.saved_a_trip_min
    if not (difference.earlier or difference.later):
        return "The same"
    return _VERDICTS[saved.verdict] + " on this day" * (saved.over == "trips" and saved.verdict != "noise")


def _hours(minutes: float) -> str:
    return f"{minutes / 60:z,.1f} h"
