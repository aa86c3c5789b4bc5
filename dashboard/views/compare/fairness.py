"""The price of fairness, worked out on request because it takes a run for each tolerance."""

from dataclasses import dataclass, field, replace

import streamlit as st

from dashboard.shared import state, text, work
from dashboard.shared.widgets import labels, linked_choice, show_figure, show_table
from perp_core.model import RealDay
from perp_core.report.pages.fairness import EXPLANATION, fairness_chart, fairness_table
from perp_core.results.intervals import ONE_DAY
from perp_core.strategies.registry import STRATEGIES
from perp_core.studies.compare.fairness import TOLERANCES_MIN, fairness
from perp_core.studies.scenario.scenario import Scenario

_TOLERANT = labels(info.name for info in STRATEGIES.values() if info.uses_tolerance)


@dataclass
class _Asked:
    """What this visitor has asked for. A moved slider must not start the work again by itself."""

    studies: set[tuple[Scenario, str]] = field(default_factory=set)


def show(scenario: Scenario) -> None:
    """Offer the study, and draw it once it is asked for."""
    st.subheader("The price of fairness", anchor=False)
    st.markdown(EXPLANATION)
    if not scenario.real_day.is_ideal:
        st.caption("This is measured on an ideal day on which everybody books, whatever the sidebar says.")
    asked = state.kept(_Asked).studies
    with st.container(horizontal=True, vertical_alignment="bottom"):
        why = "These strategies can use a tolerance."
        strategy = linked_choice("Strategy", _TOLERANT, "compare.fairness", "ocp-price", why, width=260)
        study = replace(scenario, real_day=RealDay()).with_values(tolerance_min=0, queue="booked"), strategy
        st.button(
            f"Try {len(TOLERANCES_MIN)} tolerances",
            on_click=asked.add,
            args=(study,),
            disabled=study in asked,
            help="Plans every trip again for each one.",
        )
    if study not in asked:
        return
    result = work.cached(
        ("fairness", *study), "Trying tolerances", lambda report: fairness(*study, progress=report)
    )
    st.markdown(text.plain(f"{result.summary()} {ONE_DAY}"))
    left, right = st.columns((2, 3), gap="medium")
    with left:
        show_figure(fairness_chart(result), key="compare_fairness")
    with right:
        show_table(fairness_table(result))
