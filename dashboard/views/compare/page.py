"""Compare: which strategy is better, and for whom?"""

from dataclasses import replace

import streamlit as st

from dashboard.shared import state, text, work
from dashboard.shared.downloads import comparison_downloads
from dashboard.shared.replay import let_the_maps_go_first, show_replay
from dashboard.views.compare import controls, fairness, findings, one_trip, real_day, sections
from perp_core.studies.compare.comparison import Comparison

scenario = state.scenario()
top = st.container()
wide, narrow = st.columns((8, 3), vertical_alignment="bottom")
with wide:
    strategies = controls.strategies()
with (row := narrow.container(horizontal=True, vertical_alignment="bottom")):
    seeds = controls.seeds(scenario)


def with_delays() -> Comparison:
    """The comparison with the two further runs that delay is measured from."""
    return controls.comparison_of(scenario, strategies, seeds, lower_bounds=True)


def with_studies() -> Comparison:
    """All that the visitor has asked for, for the report."""
    curves = real_day.asked_curves(scenario, strategies, seeds)
    return replace(findings.added(with_delays(), scenario), curves=curves)


if len(strategies) < 2:
    with top:
        text.header(
            "Compare", "Choose two or more strategies to run on the same trips.", work.network_of(scenario)
        )
else:
    comparison = controls.comparison_of(scenario, strategies, seeds, lower_bounds=False)
    with top:
        text.header("Compare", text.finding(comparison.sentence()), comparison.network)
    pair = controls.chosen_pair(comparison)
    show_replay([comparison.runs[name] for name in pair], key="compare_replay")
    controls.pair_pickers(comparison, pair)
    sections.caveats(comparison)
    with row:
        comparison_downloads(with_studies)
    if comparison.common_trips:
        real_day.groups(comparison)
    let_the_maps_go_first()
    match controls.section() if comparison.common_trips else "figures":
        case "time":
            sections.time_split(comparison, pair)
        case "drivers":
            sections.gains(comparison, pair)
            sections.tails(with_delays())
        case "trip":
            one_trip.show(comparison, pair)
        case "day":
            real_day.promises(comparison)
            real_day.show_curves(scenario, strategies, seeds)
        case "studies":
            findings.show(findings.added(comparison, scenario), scenario)
            fairness.show(scenario)
        case _:
            sections.all_figures(with_delays())
