"""Opening hours, as (from, to) minutes within a week that starts on Monday at 00:00."""

from collections.abc import Iterable

from perp_core.model.clock import DAY_MIN

WEEK_MIN = 7 * DAY_MIN

Hours = tuple[tuple[int, int], ...]


def merged_hours(periods: Iterable[tuple[int, int]]) -> Hours:
    """The periods in order, joined where they touch. The whole week is (), which means always open."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(periods):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return () if merged == [(0, WEEK_MIN)] else tuple(merged)
