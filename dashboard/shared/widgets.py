"""Charts, tables and controls that look the same on every page."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.shared import state, text
from perp_core.report.charts.theme import Mode, themed
from perp_core.report.tables import TextTable
from perp_core.strategies.registry import STRATEGIES

T = TypeVar("T")


def mode() -> Mode:
    """The theme's name for `perp_core.report` figures."""
    return "dark" if text.is_dark() else "light"


def show_figure(figure: go.Figure, *, key: str, height: int = 340) -> None:
    """Draw a figure in PERP's look. A height that the figure sets itself is kept."""
    st.plotly_chart(themed(figure, mode(), height), theme=None, key=key, config={"displayModeBar": False})


def show_table(table: TextTable, *, scroll: bool = False) -> None:
    """Draw a table in which every cell stays text. With `scroll`, a long one keeps to a box."""
    import pandas as pd

    header, rows, text_columns = table
    if scroll:
        right = {name: st.column_config.TextColumn(alignment="right") for name in header[text_columns:]}
        st.dataframe(pd.DataFrame(rows, columns=header), hide_index=True, column_config=right)
    else:
        cells = [[text.plain(cell) for cell in row] for row in rows]
        frame = pd.DataFrame(cells, columns=[f"**{name}**" if name else " " for name in header])
        st.table(frame, border="horizontal", hide_index=True)


def choice(label: str, names: Mapping[T, str], tie: dict[str, Any], why: str, **options: Any) -> T:
    """A select box of the keys of `names`, with `why` as its help."""
    chosen: T = st.selectbox(label, list(names), format_func=names.__getitem__, help=why, **tie, **options)
    return chosen


def linked_choice(label: str, names: Mapping[T, str], link: str, default: T, why: str, **options: Any) -> T:
    """A `choice` that the link holds under the name `link`."""
    return choice(label, names, state.linked(link, default, names), why, **options)


def linked_number(label: str, span: tuple[int, int], link: str, default: int, why: str, **more: Any) -> int:
    """A box for a whole number that the link holds under the name `link`."""
    options = state.linked(link, default, between=span) | more
    return int(st.number_input(label, span[0], span[1], help=why, **options))


def labels(strategies: Iterable[str] = STRATEGIES) -> dict[str, str]:
    """Strategies with their plain names, to choose from."""
    return {name: STRATEGIES[name].label for name in strategies}


def switch(label: str, names: Mapping[Any, str], tie: dict[str, Any], **options: Any) -> None:
    """A row of buttons of which one is always on. Its label is hidden unless the options say otherwise."""
    options = {"label_visibility": "collapsed"} | options | tie
    st.segmented_control(label, list(names), format_func=names.__getitem__, required=True, **options)


def current_step(name: str, count: int) -> int:
    """The step on show, counted from 0."""
    return state.view(name, 1, between=(1, count)) - 1


def stepper(name: str, titles: Sequence[str]) -> DeltaGenerator:
    """Back and Next through some steps, with the position in the link. Returns their row."""
    step, last = current_step(name, len(titles)), len(titles) - 1
    with (row := st.container(horizontal=True, vertical_alignment="center", key="perp-stepper")):
        st.button("Back", key=f"{name}-back", disabled=step == 0, on_click=state.set_view, args=(name, step))
        st.button(
            "Next",
            key=f"{name}-next",
            type="primary",
            disabled=step == last,
            on_click=state.set_view,
            args=(name, min(step, last - 1) + 2),
        )
        dots = ":primary[" + "●" * (step + 1) + "]" + "○" * (last - step)
        ahead = "The end." if step == last else f"Next: {titles[step + 1]}"
        st.caption(f"{dots} &nbsp; Step {step + 1} of {len(titles)}. {ahead}")
    return row
