"""Rush hour: what happens when everyone leaves at once?"""

import streamlit as st

from dashboard.shared import saved, state, text, work
from dashboard.shared.downloads import run_downloads
from dashboard.shared.replay import show_replay
from dashboard.shared.widgets import labels, linked_choice
from dashboard.views.rush_hour import sections, summary
from perp_core.files import WEB_ASSETS
from perp_core.report.wording import mishaps_sentence, strategy_sentence
from perp_core.results.figures import LIVE, Figures
from perp_core.strategies.registry import STRATEGIES

st.html(WEB_ASSETS / "rush_hour.css")
header = st.container()
bar = st.container(key="perp-rush-figures", horizontal=True, vertical_alignment="center")

# The chooser is drawn before any planning, so that a slow strategy can be abandoned for another.
if (run := saved.opened_run()) is None:
    about = "\n".join(f"- {text.plain(strategy_sentence(name))}" for name in STRATEGIES)
    with bar:
        strategy = linked_choice("Strategy", labels(), "rush.strategy", state.planner(), about, width=200)
    shown = work.run_so_far(state.scenario(), strategy)
else:
    shown = work.SoFar(run, len(run.trips))
run, live = shown.run, None
if shown.is_whole and saved.opened_run() is None and summary.needs_live(run):
    live = work.run_of(state.scenario(), LIVE)

with header:
    text.header("Rush hour", summary.sentence(run, live) if shown.is_whole else shown.warning, run.network)
for label, value, meaning in summary.headlines(run):
    bar.metric(label, value, help=meaning, width="content")
if shown.is_whole:
    with bar:
        run_downloads(run, key="rush")
show_replay([run], key="rush_replay")

if shown.is_whole:
    for note in filter(None, (*run.notes, mishaps_sentence(Figures.of(run)))):
        st.caption(text.plain(note))
    sections.groups(run, live)
    sections.failed_trips(run)
    sections.planned_against_actual(run)
    sections.whole_stream(run)
