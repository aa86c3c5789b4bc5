"""Capacity results as Plotly figures."""

from collections.abc import Sequence

import plotly.graph_objects as go

from perp_core.report.charts.theme import PARTS, Mode, error_bars, palette, plot_text
from perp_core.report.wording import shortened
from perp_core.studies.capacity.advice import Advice, Saving
from perp_core.studies.capacity.bottlenecks import Delay
from perp_core.studies.capacity.headroom import Headroom
from perp_core.studies.capacity.outages import Outages

QUEUE, DETOUR = PARTS["wait_min"].colour, "#F0B060"
PROPOSED, GAP = "#0072B2", "#AA4499"


def delay_chart(entries: Sequence[Delay]) -> go.Figure:
    """Stations or corridors, worst first, each split into queues and detours."""
    figure = _ranking([each.label for each in entries])
    for name, colour, part in (("In queues", QUEUE, "queue_min"), ("In detours", DETOUR, "detour_min")):
        figure.add_bar(
            x=[getattr(each, part) / 60 for each in entries],
            name=name,
            marker_color=colour,
            orientation="h",
            hovertemplate="%{x:,.1f} h",
        )
    return figure.update_layout(barmode="stack", xaxis_title="Delay caused (hours)")


def outages_chart(result: Outages) -> go.Figure:
    """The minutes a trip that each outage costs, and the trips that it strands."""
    effects = [outage.effect for outage in result.outages]
    lost = [effect.saved_a_trip_min.scaled(-1) for effect in effects]
    figure = _ranking([outage.station.label for outage in result.outages])
    figure.add_bar(
        x=[each.mean for each in lost],
        error_x=error_bars(lost) | {"color": palette().muted},
        text=[f"{-effect.newly_served:,} unserved" if effect.newly_served else "" for effect in effects],
        marker_color=[GAP if effect.newly_served else QUEUE for effect in effects],
        cliponaxis=False,
        orientation="h",
        hovertemplate="%{x:,.2f} min a trip<extra></extra>",
    )
    return figure.update_layout(xaxis_title="Minutes a trip lost if it closes")


def savings_chart(advice: Advice, mode: Mode = "light") -> go.Figure:
    """Hours saved against ports or money, with 95% intervals, and the rivals at the full budget."""
    colours, figure = palette(mode), go.Figure()
    figure.add_scatter(
        x=[0, _spent(advice.curve[0])],
        y=[0, advice.curve[0].hours.mean],
        mode="lines",
        line={"color": colours.accent, "width": 3},
        showlegend=False,
        hoverinfo="skip",
    )
    series = [("Advisor", advice.curve, colours.accent, "circle")]
    for rival, colour, symbol in zip(
        advice.rivals, (colours.loss, colours.muted), ("diamond", "square"), strict=False
    ):
        series.append((rival.label, (rival.saved,), colour, symbol))
    for name, points, colour, symbol in series:
        figure.add_scatter(
            x=[_spent(point) for point in points],
            y=[point.hours.mean for point in points],
            error_y=error_bars([point.hours for point in points]),
            name=name,
            mode="lines+markers+text" if len(points) > 1 else "markers+text",
            text=[_served(point) for point in points],
            textposition="top left",
            line={"color": colour, "width": 3},
            marker={"color": colour, "size": 10, "symbol": symbol},
            hovertemplate=("%{x:$,.0f}" if advice.costs else "%{x} ports") + ": %{y:,.0f} h",
        )
    title, ticks = ("Money spent", "$~s") if advice.costs else ("Ports added", "d")
    figure.update_layout(
        showlegend=bool(advice.rivals or advice.costs),
        xaxis={"title": title, "rangemode": "tozero", "tickformat": ticks, "showgrid": False},
        yaxis={"title": "Hours saved a day", "rangemode": "tozero"},
    )
    _mark_payback(figure, advice, colours.muted)
    return figure


def _mark_payback(figure: go.Figure, advice: Advice, colour: str) -> None:
    """The hours at which money just pays back, and the point beyond which the next dollar does not."""
    if not advice.costs or not (value := advice.costs.lifetime_value(1)):
        return
    # The line ends where it would leave the curve too small to read.
    top_h = 1.3 * max(point.hours.mean for point in advice.curve)
    end = min(advice.cost or 0, top_h * value) if top_h > 0 else advice.cost or 0
    figure.add_scatter(
        x=[0, end],
        y=[0, end / value],
        name=f"Pays back in {advice.costs.years:g} years",
        mode="lines",
        line={"color": colour, "width": 1.5, "dash": "dot"},
        hoverinfo="skip",
    )
    if (best := advice.pays_up_to) and best != advice.cost:
        figure.add_vline(
            best,
            line_color=colour,
            line_width=1,
            annotation_text="Stops paying",
            annotation_position="bottom right",
        )


def headroom_chart(result: Headroom, mode: Mode = "light") -> go.Figure:
    """The 95th percentile wait against demand, and the limit."""
    colours = palette(mode)
    figure = go.Figure()
    figure.add_scatter(
        x=[load.scale for load in result.loads],
        y=[load.p95_wait_min for load in result.loads],
        customdata=[load.trips for load in result.loads],
        mode="lines+markers",
        line={"color": colours.accent, "width": 3},
        marker_size=8,
        hovertemplate="%{customdata:,} trips: %{y:.0f} min<extra></extra>",
    )
    line = {"line_dash": "dot", "line_width": 1.5, "opacity": 1, "annotation_position": "top left"}
    figure.add_hline(result.limit_min, line_color=colours.loss, annotation_text="Limit", **line)
    figure.add_vline(1, line_color=colours.muted, annotation_text="This scenario", **line)
    return figure.update_layout(
        xaxis={"title": "Departures in the same hours", "tickformat": ".0%"},
        yaxis={"title": "95th percentile wait (min)", "rangemode": "tozero"},
    )


def _spent(saving: Saving) -> float:
    return saving.ports if saving.cost is None else saving.cost


def _served(saving: Saving) -> str:
    return f"{saving.trips_gained:+,} trips" if saving.trips_gained else ""


def _ranking(names: Sequence[str]) -> go.Figure:
    """Numbered rows from the top down, so that two stations of one name keep a bar each."""
    ticks = [plot_text(f"{number}. {shortened(name)}") for number, name in enumerate(names, 1)]
    axis = {"tickvals": list(range(len(names))), "ticktext": ticks, "autorange": "reversed"}
    return go.Figure(layout={"yaxis": axis | {"showgrid": False, "zeroline": False}, "bargap": 0.3})
