"""The charts and tables under the maps."""

import streamlit as st

from dashboard.shared import text
from dashboard.shared.widgets import mode, show_figure, show_table
from dashboard.views.compare.controls import Pair, label
from perp_core.model.clock import duration
from perp_core.report.charts import comparison as charts
from perp_core.report.provenance import comparison_notices
from perp_core.report.tables.comparison import definitions, differences_table, figures_table
from perp_core.results.amounts import count
from perp_core.studies.compare.comparison import Comparison


def caveats(comparison: Comparison) -> None:
    """What the sentence on top leaves out."""
    if found := comparison.caveats():
        st.info(text.plain(" ".join(found)), icon=":material/info:")
    small_print = ["The maps show the first day."] if len(comparison.trials) > 1 else []
    small_print += [comparison.interval_note()] * bool(comparison.common_trips)
    small_print += [*comparison_notices(comparison), *comparison.notes()]
    if small_print:
        st.caption(text.plain(" ".join(dict.fromkeys(small_print))))


def time_split(comparison: Comparison, pair: Pair) -> None:
    """Where each strategy's time goes, and what it saves on the baseline."""
    st.markdown(text.plain(comparison.source_of(comparison.difference(pair.strategy, pair.baseline))))
    split, saved = st.columns((3, 2), gap="medium")
    with split:
        show_figure(charts.time_split_chart(comparison), key="compare_split")
    with saved:
        show_figure(charts.savings_chart(comparison, mode()), key="compare_savings")
    st.caption("Whiskers are 95% intervals. A pale bar may be noise.")


def gains(comparison: Comparison, pair: Pair) -> None:
    """Trip by trip, for the two strategies on the maps."""
    st.subheader("Who gains and who loses", anchor=False)
    difference = comparison.difference(pair.strategy, pair.baseline)
    st.markdown(text.plain(difference.sentence()))
    if not (difference.earlier or difference.later):
        return
    figures, chart = st.columns((1, 3), gap="medium")
    for title, drivers, most in (
        ("Arrive earlier", difference.earlier, difference.best_gain_min),
        ("Arrive later", difference.later, difference.worst_loss_min),
    ):
        figures.metric(f"{title}, by up to {duration(most)}" if drivers else title, count(drivers))
    figures.metric("No change", count(difference.same))
    with chart:
        show_figure(charts.gains_chart(comparison, pair.strategy, pair.baseline, mode()), key="compare_gains")


def tails(comparison: Comparison) -> None:
    """The worst-off drivers."""
    st.subheader("The unluckiest drivers", anchor=False)
    chart, words = st.columns(2, gap="medium")
    with chart:
        show_figure(charts.tails_chart(comparison), key="compare_tails")
    words.markdown("**Delay against empty stations**")
    for name, each in comparison.figures.items():
        if each.p95_avoidable_min is not None and each.worst_avoidable_min is not None:
            words.markdown(
                f"{label(name)}: 95% of drivers lose at most {duration(max(each.p95_avoidable_min, 0))}, "
                f"and the unluckiest {duration(max(each.worst_avoidable_min, 0))}."
            )


def all_figures(comparison: Comparison) -> None:
    """The same tables as `perp compare` prints."""
    with st.container(key="compare_figures"):
        show_table(figures_table(comparison))
        if comparison.common_trips:
            show_table(differences_table(comparison))
    st.caption(definitions(comparison))
