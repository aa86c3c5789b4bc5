"""The tour's charts: a few wide bars, which can be read from the back of a room."""

from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from dashboard.views.tour.answers import Ceiling, Gains, Stress
from perp_core.report.charts.theme import Mode, error_bars, palette
from perp_core.results.intervals import Interval, interval
from perp_core.strategies.registry import strategy_info

_SAVED = "Minutes a trip saved, against everybody using today's apps"


class Bar(NamedTuple):
    """A row of a chart. `about` stands in smaller letters under its `name`."""

    name: str
    about: str
    minutes: Interval
    colour: str


_ABOUT = {
    "live": "Drivers see which ports are free now",
    "csdb": "Drivers announce their stops (CSDB-style)",
    "ocp": "Each driver books their fastest route",
    "ocp-po": "Each booking spares the next drivers",
    "ocp-price": "Each booking spares the day's scarcest ports",
}


def gains_chart(found: Gains, mode: Mode) -> go.Figure:
    """What each strategy saves on today's apps."""
    bars = [_strategy_bar(name, each.saved_a_trip_min) for name, each in found.on_apps.items()]
    return _chart(bars, _SAVED, mode, ("saved", "lost"))


def ceiling_chart(found: Ceiling, mode: Mode) -> go.Figure:
    """Each strategy's delay from crowding, down to the least that is possible."""
    colours = palette(mode)
    bars = [_strategy_bar(name, interval([minutes])) for name, minutes in found.delay_min.items()]
    bars.append(
        Bar("The proven limit", "No booking can do better", interval([found.least_min]), colours.text)
    )
    figure = _chart(bars, "Minutes a trip beyond booking at empty stations", mode, ("", "less"))
    return figure.add_vline(
        found.least_min, line={"color": colours.text, "width": 1.5, "dash": "dot"}, opacity=1
    )


def stress_chart(found: Stress, mode: Mode) -> go.Figure:
    """What is left of the gain as more goes wrong."""
    own, rough = strategy_info(found.planner).colour, "Late drivers and dead chargers"
    bars = [
        Bar("Everybody books", "An ideal day", found.ideal, own),
        Bar("Everybody books", rough, found.rough.saved_a_trip_min, own),
    ]
    for group in found.groups:
        share = found.few_percent if group.adopted else 100 - found.few_percent
        name = f"The {share:g}% who {'book' if group.adopted else 'do not'}"
        if group.saved_a_trip_min:
            colour = own if group.adopted else strategy_info("live").colour
            bars.append(
                Bar(name, f"That day, if only {found.few_percent:g}% book", group.saved_a_trip_min, colour)
            )
    return _chart(bars, _SAVED, mode, ("saved", "lost"))


def _strategy_bar(strategy: str, minutes: Interval) -> Bar:
    info = strategy_info(strategy)
    return Bar(info.label, _ABOUT[strategy], minutes, info.colour)


def _chart(bars: Sequence[Bar], title: str, mode: Mode, words: tuple[str, str]) -> go.Figure:
    """A bar that may be noise is pale. `words` follow a figure that is above zero, and one that is below."""
    colours, minutes, rows = palette(mode), [bar.minutes for bar in bars], list(range(len(bars)))
    figure = go.Figure(
        go.Bar(
            y=rows,
            x=[each.mean for each in minutes],
            orientation="h",
            width=0.55,
            error_x=error_bars(minutes) | {"color": colours.text},
            marker_color=[bar.colour for bar in bars],
            marker_opacity=[0.4 if each.verdict == "noise" else 1 for each in minutes],
            hoverinfo="skip",
        )
    )
    ends = [max(0, each.mean if each.high is None else each.high) for each in minutes]
    for row, each, end in zip(rows, minutes, ends, strict=True):
        text = f"<b>{abs(each.mean):,.1f} min</b> {words[each.mean < 0]}"
        figure.add_annotation(
            x=end, y=row, text=text, xanchor="left", xshift=8, showarrow=False, font_size=17
        )
    low = min(0, *(each.mean if each.low is None else each.low for each in minutes))
    span = max(ends) - low or 1
    small = f'<span style="font-size:13px;color:{colours.muted}">'
    names = [f"<b>{bar.name}</b><br>{small}{bar.about}</span>" for bar in bars]
    return figure.update_layout(
        xaxis={"title": {"text": title, "font_size": 15}, "range": (1.1 * low, max(ends) + 0.27 * span)},
        yaxis={
            "tickvals": rows,
            "ticktext": names,
            "autorange": "reversed",
            "showgrid": False,
            "zeroline": False,
        },
        font_size=16,
        margin_t=4,
    )
