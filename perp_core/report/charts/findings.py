"""Charts of the further studies of a comparison."""

import plotly.graph_objects as go

from perp_core.report.charts.theme import Mode, palette
from perp_core.report.tables.findings import SPLIT_PARTS
from perp_core.strategies.registry import strategy_info
from perp_core.studies.compare.delay_split import DelaySplit
from perp_core.studies.compare.finding import Finding
from perp_core.studies.compare.like_for_like import LikeForLike

_SPLIT_COLOURS = ("#0072B2", "#A9D3EC", "#5B6470")
_SPLIT_TEXT_COLOURS = ("#FFFFFF", "#1B2733", "#FFFFFF")


def finding_chart(finding: Finding, mode: Mode = "light") -> go.Figure | None:
    """A finding's chart, or None where it has none or nothing to show."""
    if isinstance(finding, DelaySplit) and finding.delay_min.mean > 0:
        return _split_chart(finding)
    if isinstance(finding, LikeForLike) and finding.common_trips:
        return _rungs_chart(finding, mode)
    return None


def _split_chart(split: DelaySplit) -> go.Figure:
    """A strategy that adds to the delay removes none, and its bar runs past the others'."""
    labels, figure = [strategy_info(row.strategy).label for row in split.strategies], go.Figure()
    parts = zip(
        *((row.removed_min, row.routing_min, split.ports_min) for row in split.strategies), strict=True
    )
    for name, colour, ink, minutes in zip(
        SPLIT_PARTS, _SPLIT_COLOURS, _SPLIT_TEXT_COLOURS, parts, strict=True
    ):
        figure.add_bar(
            y=labels,
            x=[max(split.a_trip(each).mean, 0) for each in minutes],
            text=[f"{split.percent(each):.0f}%" if each.mean > 0 else "" for each in minutes],
            name=name,
            marker_color=colour,
            orientation="h",
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont_color=ink,
            hovertemplate="%{x:,.1f} min a trip",
        )
    return figure.update_layout(
        barmode="stack",
        uniformtext={"minsize": 11, "mode": "hide"},
        xaxis_title="Delay from crowding (minutes a trip)",
        yaxis_autorange="reversed",
        height=110 + 44 * len(labels),
    )


def _rungs_chart(found: LikeForLike, mode: Mode) -> go.Figure:
    colours, (first, *changes) = palette(mode), found.rungs
    extra = [-rung.saved_min.mean for rung in changes]
    steps = go.Waterfall(
        x=[*(rung.name for rung in changes), "All together"],
        y=[*extra, 0],
        measure=["relative"] * len(extra) + ["total"],
        text=[f"{minutes:+z.1f}" if minutes else "same" for minutes in (*extra, sum(extra))],
        textposition="outside",
        cliponaxis=False,
        increasing_marker_color=colours.loss,
        decreasing_marker_color=colours.accent,
        totals_marker_color=colours.muted,
        connector_line={"color": colours.muted, "width": 1},
        hovertemplate="%{x}: %{text}<extra></extra>",
    )
    return go.Figure(steps).update_layout(
        yaxis_title=f"Minutes against {first.name.lower()}", showlegend=False
    )
