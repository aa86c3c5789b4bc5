"""The tour's step on late drivers, dead ports, and most people not booking."""

import plotly.graph_objects as go
import streamlit as st

from dashboard.shared import text, work
from dashboard.shared.widgets import mode, show_figure
from dashboard.views.tour import story
from perp_core.report.charts.theme import palette
from perp_core.results.difference import Difference
from perp_core.results.figures import LIVE
from perp_core.results.groups import groups_in
from perp_core.results.intervals import ONE_DAY
from perp_core.studies.scenario.scenario import Scenario

_SOME_PERCENT = 25.0


def show(scenario: Scenario) -> str:
    """Draw what booking saves on each kind of day, and give the sentence. The sidebar's own day is kept."""
    day, everybody = scenario.real_day, scenario.with_values(adoption_percent=100.0)
    share = day.adoption_percent if 0 < day.adoption_percent < 100 else _SOME_PERCENT
    ideal = everybody.with_values(day="ideal")
    real = everybody if day.is_disturbed else everybody.with_values(day="ordinary")
    live, booked = work.run_of(real, LIVE), work.run_of(real, "ocp")
    some_book = work.run_of(real.with_values(adoption_percent=share), "ocp")
    pairs = {"Ideal day": (work.run_of(ideal, LIVE), work.run_of(ideal, "ocp")), "Real day": (live, booked)}
    saved = {
        f"{name}, everybody books": Difference.between(*pair).saved_a_trip_min.mean
        for name, pair in pairs.items()
    }
    for group in groups_in(some_book, live):
        if group.saved_a_trip_min:
            saved[f"Real day, {share:g}% book: {group.label.lower()}"] = group.saved_a_trip_min.mean
    show_figure(_bars(saved), key="tour_real_day", height=400)
    stranded = (
        f"Stranded cars are left out: {live.totals().stranded:,} with today's apps, "
        f"and {booked.totals().stranded:,} when everybody books."
    )
    st.caption(text.plain(f"{real.real_day.describe()} {stranded} {ONE_DAY}"))
    return story.real_day(live, booked, some_book)


def _bars(saved: dict[str, float]) -> go.Figure:
    colours = palette(mode())
    bars = go.Bar(
        y=list(saved),
        x=list(saved.values()),
        orientation="h",
        width=0.55,
        marker_color=[colours.accent if minutes >= 0 else colours.loss for minutes in saved.values()],
        text=[f"{abs(minutes):,.1f} min {'less' if minutes >= 0 else 'more'}" for minutes in saved.values()],
        textposition="outside",
        hoverinfo="skip",
    )
    low, high = min(0, *saved.values()), max(0, *saved.values())
    room = 0.18 * (high - low) or 1
    across = {"title": "Minutes a trip saved on today's apps", "range": (low - room * (low < 0), high + room)}
    return go.Figure(bars, {"xaxis": across, "yaxis_autorange": "reversed", "font_size": 15})
