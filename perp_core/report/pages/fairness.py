"""The price of fairness as a chart and a page."""

import plotly.graph_objects as go

from perp_core.network.base import Network
from perp_core.report.pages.page import Page, chart, table
from perp_core.report.provenance import add_sources, notices, trips_notice
from perp_core.report.tables import TextTable
from perp_core.results.amounts import minutes_text
from perp_core.results.intervals import ONE_DAY
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.fairness import Fairness
from perp_core.studies.compare.who_pays import YARDSTICKS

EXPLANATION = (
    "A tolerance lets the planner send a driver up to that many minutes slower than their best, to spare "
    "those who come later. A driver's loss is against the fastest path they could have booked at that moment."
)


def fairness_chart(result: Fairness) -> go.Figure:
    """The saving a trip against the worst individual loss, with a point for each tolerance."""
    # Tolerances that change nothing fall on one point, and share its label.
    tolerances: dict[tuple[int, int], list[str]] = {}
    for point in result.points:
        tolerances.setdefault((point.worst_loss_min, point.saved_min), []).append(str(point.tolerance_min))
    line = go.Scatter(
        x=[loss for loss, _ in tolerances],
        y=[saved / max(result.served, 1) for _, saved in tolerances],
        text=[f"{', '.join(minutes)} min" for minutes in tolerances.values()],
        mode="lines+markers+text",
        textposition="top right",
        cliponaxis=False,
        line={"color": strategy_info(result.strategy).colour, "width": 2.5},
        marker_size=10,
        hovertemplate="Tolerance %{text}: %{y:,.2f} min a trip saved, worst loss %{x} min<extra></extra>",
    )
    return go.Figure(line).update_layout(
        xaxis={"title": "Worst loss of one driver (min). Labels give the tolerance.", "zeroline": False},
        yaxis={"title": f"Minutes a trip saved on {strategy_info('ocp').label}", "rangemode": "tozero"},
        margin_r=48,
    )


def fairness_table(result: Fairness) -> TextTable:
    """A row for each tolerance."""
    rows = [
        [
            f"{each.tolerance_min} min",
            minutes_text(each.saved_a_trip_min),
            f"{each.worst_loss_min} min",
            *(f"{drivers:,}" for drivers in (each.losers, each.later_than_ocp, each.later_than_live)),
        ]
        for each in result.points
    ]
    later = (f"Later than with {strategy_info(name).label}" for name in YARDSTICKS)
    return TextTable(["Tolerance", "Saved a trip", "Worst loss", "Asked to go slower", *later], rows)


def fairness_page(result: Fairness, network: Network, generated_trips: str = "") -> Page:
    """The report. `generated_trips` says how the trips were made up, where they were."""
    labels = notices(network) + trips_notice(generated_trips)
    page = Page(f"{network.name}: the price of fairness", f"{result.summary()} {ONE_DAY}", labels)
    blocks = EXPLANATION, chart(fairness_chart(result)), table(*fairness_table(result))
    return add_sources(page.section(strategy_info(result.strategy).label, *blocks), network)
