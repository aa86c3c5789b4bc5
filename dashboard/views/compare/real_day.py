"""Whether promises hold, how the two groups of drivers fare, and the curves that are drawn on request."""

from contextlib import suppress
from dataclasses import dataclass, field

import streamlit as st

from dashboard.shared import state, text, work
from dashboard.shared.widgets import mode, show_figure, show_table
from perp_core.io.text import plural
from perp_core.model import PerpError
from perp_core.report.charts import curves as charts
from perp_core.report.charts.comparison import lateness_chart
from perp_core.report.tables.real_day import curve_table, groups_tables, promises_note, promises_table
from perp_core.results.run import Run
from perp_core.simulation.stream import Progress
from perp_core.studies.compare.compare import days_of
from perp_core.studies.compare.comparison import Comparison
from perp_core.studies.compare.curves import (
    ADOPTION,
    DISTURBANCE,
    Curve,
    curve_runs,
    curve_strategies,
    curve_with,
)
from perp_core.studies.scenario.scenario import Scenario

_OFFERS = {
    ADOPTION: ("Vary the share who book", "From nobody to everybody, on the sidebar's kind of day."),
    DISTURBANCE: (
        "Vary the disturbances",
        "From an ideal day to three times an ordinary one's disturbances.",
    ),
}
_WITHOUT_AXIS: dict[str, dict[str, object]] = {
    ADOPTION: {"adoption_percent": 100.0},
    DISTURBANCE: {"day": "ideal"},
}

_Study = tuple[str, tuple[Scenario, ...], tuple[str, ...]]


@dataclass
class _Asked:
    """What this visitor has asked for. A moved slider must not start the work again by itself."""

    studies: set[_Study] = field(default_factory=set)


def groups(comparison: Comparison) -> None:
    """Where only some take part: whether it pays them, and whether it harms the others."""
    if not (tables := groups_tables(comparison)):
        return
    st.subheader("Those who book, and the others", anchor=False)
    with st.container(key="compare_groups"):
        st.markdown(text.plain(comparison.groups_sentence()))
        for first in range(0, len(tables), 3):
            columns = st.columns(min(max(len(tables), 2), 3), gap="medium")
            for column, table in zip(columns, tables[first : first + 3], strict=False):
                with column:
                    show_table(table)


def promises(comparison: Comparison) -> None:
    """What drivers were told on setting out, against what they got."""
    st.subheader("Promised against actual arrival", anchor=False)
    if (late := lateness_chart(comparison)) is None:
        st.markdown("Every car arrives when it was promised. Choose an ordinary day to put that to the test.")
        return
    left, right = st.columns(2, gap="medium")
    with left:
        show_figure(late, key="compare_lateness")
    with right:
        show_table(promises_table(comparison))
        st.caption(promises_note(comparison))


def show_curves(scenario: Scenario, strategies: tuple[str, ...], seeds: int) -> None:
    """Offer each curve, and draw those that were asked for."""
    asked = state.kept(_Asked).studies
    for study in _studies(scenario, strategies, seeds):
        offer, about = _OFFERS[study[0]]
        st.subheader(charts.TITLES[study[0]], anchor=False)
        if study in asked:
            with text.guarded():
                _draw(_curve(study))
            continue
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(offer, on_click=asked.add, args=(study,))
            st.caption(f"{about} It takes {plural(_runs_in(study), 'run')}.")


def asked_curves(scenario: Scenario, strategies: tuple[str, ...], seeds: int) -> tuple[Curve, ...]:
    """The curves that were asked for. One that cannot be worked out says so in its section."""
    found = []
    for study in _studies(scenario, strategies, seeds):
        if study in state.kept(_Asked).studies:
            with suppress(PerpError):
                found.append(_curve(study))
    return tuple(found)


def _studies(scenario: Scenario, strategies: tuple[str, ...], seeds: int) -> list[_Study]:
    names = curve_strategies(strategies)
    kinds = _WITHOUT_AXIS if len(names) > 1 else {}
    return [(kind, tuple(days_of(scenario.with_values(**kinds[kind]), seeds)), names) for kind in kinds]


def _runs_in(study: _Study) -> int:
    kind, days, names = study
    return len(days) * len(set(curve_runs(kind, days[0], names).values()))


def _curve(study: _Study) -> Curve:
    def work_out(report: Progress) -> Curve:
        runs, finished = _runs_in(study), 0

        def run(scenario: Scenario, strategy: str) -> Run:
            nonlocal finished
            start, finished = 100 * finished, finished + 1
            return work.run_of(
                scenario,
                strategy,
                lambda done, total: report(start + 100 * done // max(total, 1), 100 * runs),
            )

        return curve_with(run, *study)

    return work.cached(("curve", *study), f"Working out {plural(_runs_in(study), 'run')}", work_out)


def _draw(curve: Curve) -> None:
    with st.container(key=f"compare_{curve.kind}"):
        st.markdown(text.plain(curve.sentence()))
        left, right = st.columns(2, gap="medium")
        with left:
            show_figure(charts.time_chart(curve), key=f"compare_{curve.kind}_time")
        with right:
            show_figure(charts.saving_chart(curve, mode()), key=f"compare_{curve.kind}_saved")
        show_table(curve_table(curve))
        st.caption(text.plain(curve.note()))
