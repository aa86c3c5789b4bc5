"""The outages that cost most, and how much more demand the network takes."""

import streamlit as st

from dashboard.shared import text, work
from dashboard.shared.maps import Map, Marker
from dashboard.shared.proposal import (
    MAP_HEIGHT,
    SPLIT,
    for_drivers,
)
from dashboard.shared.widgets import linked_number, mode, show_figure
from dashboard.views.capacity import layout
from dashboard.views.capacity.delay_map import travelled
from perp_core.report.charts.capacity import GAP, headroom_chart, outages_chart
from perp_core.report.maps.symbols import shade
from perp_core.results.amounts import minutes_a_trip
from perp_core.results.intervals import interval
from perp_core.results.run import Run
from perp_core.studies.capacity.headroom import find_headroom
from perp_core.studies.capacity.outages import Outages, worst_outages
from perp_core.studies.capacity.study import Study
from perp_core.studies.scenario.scenario import Scenario

_TRIED, _LIMITS = (1, 50), (1, 240)


def show(scenario: Scenario) -> None:
    """Draw the view."""
    page = layout.Top("What could go wrong", scenario)
    with page.controls:
        st.space("stretch")
        strategy = layout.drivers_control()
        why = "Each is one more simulation, starting with the stations that trips rely on most."
        tried = linked_number("Outages to try", _TRIED, "capacity.outages", 8, why, width=130)
        why = "The longest that 19 trips in 20 should wait for ports, over all their stops."
        limit = linked_number("Wait limit (min)", _LIMITS, "capacity.wait_limit", 30, why, step=5, width=130)
    scenario = for_drivers(scenario, strategy)
    found = layout.bottlenecks_in(scenario)
    outages = work.cached(
        ("outages", scenario, strategy, tried),
        "Closing stations one at a time",
        lambda progress: worst_outages(scenario, tried, strategy=strategy, progress=progress),
    )
    page.say(outages.summary())

    left, right = st.columns(SPLIT)
    with left:
        _map(found.run, outages)
        st.caption(text.plain(outages.method()))
    with right:
        if outages.outages:
            st.subheader("Single outages", anchor=False)
            figure = outages_chart(outages).update_layout(margin_t=0)
            show_figure(figure, key="capacity_outages", height=60 + 21 * len(outages.outages))
        st.subheader("Room for more demand", anchor=False)
        headroom = work.cached(
            ("headroom", scenario, strategy, limit),
            "Scaling the departure rate",
            lambda progress: find_headroom(scenario, limit, strategy=strategy, progress=progress),
        )
        st.markdown(text.plain(headroom.summary()))
        show_figure(
            headroom_chart(headroom, mode()).update_layout(margin_t=8), key="capacity_headroom", height=220
        )
    layout.downloads(Study(found, outages=outages, headroom=headroom), "resilience")


def _map(run: Run, result: Outages) -> None:
    chart = Map(run.network)
    chart.stations()
    most = max((-outage.effect.saved_a_trip_min.mean for outage in result.outages), default=0)
    markers = []
    for number, outage in enumerate(result.outages, 1):
        station, effect = outage.station, outage.effect
        share = max(-effect.saved_a_trip_min.mean / most, 0) if most > 0 else 0
        colour = GAP if effect.newly_served else shade(share)
        tip = f"{station.label}\nLosing it {effect.phrase()}"
        markers.append(Marker(station.id, station, "", colour, str(number), tip=tip))
    chart.markers(markers[::-1])
    if most > 0:
        chart.ramp("Time lost if it closes", high=minutes_a_trip(interval([most])))
    if any(outage.effect.newly_served for outage in result.outages):
        chart.key("Closing it leaves trips unserved", GAP)
    chart.show(key="outages_map", height=MAP_HEIGHT, fit=travelled(run))
