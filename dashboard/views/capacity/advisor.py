"""What to build: with a budget, with a number of ports, or to meet a corridor rule."""

import streamlit as st

from dashboard.shared import state, text, work
from dashboard.shared.proposal import (
    BUDGET,
    MAP_HEIGHT,
    SPLIT,
    draft_advice,
    proposal_map,
    show_figures,
    whole_advice,
)
from dashboard.shared.widgets import linked_choice, linked_number, mode, show_figure, show_table
from dashboard.views.capacity import corridor_rule, layout, options
from perp_core.network.road_network import RoadNetwork
from perp_core.report.charts.capacity import savings_chart
from perp_core.report.tables import advice as tables
from perp_core.studies.capacity.advice import Advice
from perp_core.studies.capacity.booking_worth import BookingWorth, booking_worth
from perp_core.studies.capacity.bottlenecks import Bottlenecks
from perp_core.studies.capacity.study import Study
from perp_core.studies.scenario.scenario import Scenario

_GOAL, _PORTS_LINK, _BOOKING = "capacity.goal", "capacity.ports", "capacity.booking"
_THOROUGH = "capacity.thorough"
_GOALS = {"money": "Money", "ports": "Ports", "rule": "Corridor rule"}
_MILLIONS, _PORTS = (0.01, 100.0), (1, 500)
_DEFAULT_PORTS = 20


def show(scenario: Scenario) -> None:
    """Draw the view."""
    page = layout.Top("Where the next chargers should go", scenario)
    goals = {
        key: name for key, name in _GOALS.items() if key != "rule" or isinstance(page.network, RoadNetwork)
    }
    with page.controls:
        # A link that gives only a number of ports means a plan for them.
        usual = "ports" if _PORTS_LINK in state.visit().view else "money"
        why = "Save the most time with money or with ports, or leave no main road far from a fast charger."
        goal = linked_choice("Plan by", goals, _GOAL, usual, why, width=135)
    if goal == "rule":
        corridor_rule.show(page, scenario)
        return

    advice = _advice(page, scenario, in_money=goal == "money")
    found = layout.bottlenecks_in(scenario)
    page.say(advice.summary())
    advice = _proposal(advice, found)
    if advice.sites:
        worth = _booking(advice) if advice.costs else None
        layout.downloads(Study(found, advice=advice, booking_worth=worth), "advisor")
        show_table(tables.sites_table(advice), scroll=True)
        with st.expander("The figures, and what they assume"):
            for table in (tables.savings_table(advice), tables.checks_table(advice)):
                if table.rows:
                    show_table(table, scroll=True)
            st.caption(text.plain(" ".join(tables.advice_notes(advice)[1:])))


def _proposal(draft: Advice, found: Bottlenecks) -> Advice:
    """Draw the map and the figures, and only then work out the curve and the checks."""
    left, right = st.columns(SPLIT)
    with left:
        proposal_map(draft, "advisor_map", MAP_HEIGHT, found)
        note = st.caption if draft.independent else st.warning
        note(text.plain(f"{draft.under.note()} {draft.confirmation}"))
    with right:
        if not draft.sites:
            more = "Raise the budget, or add" if draft.costs else "These trips need no more chargers. Add"
            st.success(f"{more} cars in the sidebar to see what a busier day needs.")
            return draft
        show_figures(tables.headline(draft))
        advice = whole_advice(draft, thorough=state.view(_THOROUGH, False))
        show_figure(savings_chart(advice, mode()), key="advisor_curve", height=230 if advice.costs else 340)
        if sentences := tables.findings(advice):
            st.markdown("\n".join(f"- {text.plain(sentence)}" for sentence in sentences))
    return advice


def _advice(page: layout.Top, scenario: Scenario, *, in_money: bool) -> Advice:
    """Draw the controls, and answer them."""
    millions, ports = BUDGET / 1e6, None
    with page.controls:
        if in_money:
            tie = state.linked("capacity.budget", millions, between=_MILLIONS)
            millions = st.number_input(
                "Budget ($ million)", *_MILLIONS, step=0.5, format="%g", width=125, **tie
            )
        else:
            why = "The most ports to add."
            ports = linked_number("Budget (ports)", _PORTS, _PORTS_LINK, _DEFAULT_PORTS, why, width=125)
        strategy = layout.drivers_control()
    with page.details():
        costs = options.costs(with_value=True) if in_money else None
        layout.power_control()
        thorough = st.toggle(
            "Thorough, with baselines",
            help="Searches longer, and measures the proposal against building at the busiest stations. "
            "It takes a minute or two.",
            **state.linked(_THOROUGH, False),
        )
        new_sites = options.new_sites(page.network)
    return draft_advice(
        scenario,
        budget=round(millions * 1e6),
        ports=ports,
        costs=costs,
        strategy=strategy,
        power_kw=layout.power_kw(),
        new_sites=new_sites,
        thorough=thorough,
    )


def _booking(advice: Advice) -> BookingWorth | None:
    """It takes about as long again as the proposal, so it waits to be asked for."""
    with st.container(border=True):
        if not st.toggle("How many dollars of ports would booking replace?", **state.linked(_BOOKING, False)):
            return None
        sites = advice.choices
        key = ("booking worth", advice.scenario, advice.under, advice.budget, advice.seeds, advice.plan)
        worth = work.cached(
            (*key, sites.candidates, sites.power_kw, sites.costs and sites.costs.prices()),
            "Weighing booking against ports",
            lambda progress: booking_worth(advice, progress=progress),
        )
        st.markdown(f"**{text.plain(worth.summary())}**")
        st.caption(text.plain(worth.method()))
    return worth
