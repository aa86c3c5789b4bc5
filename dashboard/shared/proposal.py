"""The advisor's proposal, on the Capacity page and at the end of the tour."""

import math
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.shared import text, work
from dashboard.shared.maps import Map, Marker, Route
from perp_core.model import Place, Station
from perp_core.report.charts.capacity import DETOUR, PROPOSED
from perp_core.report.tables.advice import works
from perp_core.results.amounts import amount
from perp_core.simulation.stream import Progress
from perp_core.strategies.registry import strategy_info
from perp_core.studies.capacity.advice import Advice, Site
from perp_core.studies.capacity.advisor import advise, completed
from perp_core.studies.capacity.bottlenecks import Bottlenecks
from perp_core.studies.capacity.changes import DEFAULT_POWER_KW
from perp_core.studies.capacity.conditions import STRATEGY, Conditions
from perp_core.studies.capacity.costs import Costs, money
from perp_core.studies.scenario.scenario import SETTINGS, Scenario

SPLIT = (3, 2)
MAP_HEIGHT = 500
CORRIDORS = 5
BUDGET = 3_000_000

_HUBS, _IN_A_ROW = 8, 4
EXISTING = "#00805F"


def for_drivers(scenario: Scenario, strategy: str) -> Scenario:
    """The scenario without what both `ocp` and the strategy ignore, so that moving that repeats no work."""
    ignored = strategy_info(strategy).ignores & strategy_info(STRATEGY).ignores
    return scenario.with_values(**{name: SETTINGS[name].default for name in ignored})


def booked(scenario: Scenario) -> Scenario:
    """The scenario as bottlenecks are found in it: every driver books, and nothing goes wrong."""
    return Conditions().scenario(for_drivers(scenario, STRATEGY))


def draft_advice(
    scenario: Scenario,
    *,
    budget: float = BUDGET,
    ports: int | None = None,
    costs: Costs | None = None,
    strategy: str = STRATEGY,
    power_kw: float = DEFAULT_POWER_KW,
    new_sites: bool | str = True,
    thorough: bool = False,
) -> Advice:
    """The advisor's plan for `ports`, or else for a `budget`, worked out once, with progress shown."""
    scenario, costs = for_drivers(scenario, strategy), costs or Costs()
    options: dict[str, Any] = {"ports": ports} if ports else {"budget": budget, "costs": costs.prices()}
    options |= {"strategy": strategy, "power_kw": power_kw, "new_sites": new_sites, "quick": not thorough}

    def search(progress: Progress) -> Advice:
        work.compile_planner(STRATEGY)
        return advise(scenario, draft=True, progress=progress, **options)

    label = "Searching for sites, then confirming them on other days"
    advice = work.cached(("advice", scenario, *options.items()), label, search)
    return advice if ports else replace(advice, choices=replace(advice.choices, costs=costs))


def whole_advice(draft: Advice, *, thorough: bool) -> Advice:
    """A draft with its curve and its checks, which take about as long again."""
    sites = draft.choices
    built = draft.plan, sites.candidates, sites.power_kw, sites.costs and sites.costs.prices()
    whole = work.cached(
        ("whole advice", draft.scenario, draft.under, thorough, *built),
        "Trying parts of the plan, and other drivers",
        lambda progress: completed(draft, quick=not thorough, progress=progress),
    )
    return replace(draft, curve=whole.curve, checks=whole.checks)


def proposal_map(advice: Advice, key: str, height: int, found: Bottlenecks | None = None) -> None:
    """The plan's sites among today's stations. With `found`, the worst corridors are drawn too."""
    chart = Map(advice.network)
    if found:
        draw_corridors(chart, found)
    chart.stations(legend="Station today")
    for is_new, legend in ((False, "Works at a station"), (True, "New site")):
        markers = [_marker(*entry) for entry in enumerate(advice.sites, 1) if entry[1].is_new == is_new]
        chart.markers(markers[::-1], layer=legend, legend=legend)
    fit: list[Place | Station] = [*advice.network.hubs[:_HUBS], *(site.station for site in advice.sites)]
    chart.show(key=key, height=height, fit=fit)


def show_figures(figures: list[tuple[str, str]]) -> None:
    """Large numbers from (value, label) pairs, in as many rows as they need."""
    row = st.container(
        horizontal=True, gap="medium" if len(figures) <= _IN_A_ROW else "small", key="perp-figures"
    )
    for value, label in figures:
        row.metric(label, text.plain(value), width="content")


def draw_corridors(chart: Map, found: Bottlenecks) -> None:
    """The worst corridors, as bands through their worst stations."""
    corridors = [
        Route(
            each.label,
            (each.start, each.stations[0].station, each.end),
            DETOUR,
            width=2 + 12 * math.sqrt(each.delay_min / found.corridors[0].delay_min),
            opacity=0.45,
            tip=f"{each.label}\nCauses {amount(each.delay_min)} of delay",
        )
        for each in found.corridors[:CORRIDORS]
        if each.start != each.end
    ]
    chart.routes(corridors, layer="corridors", legend="Corridor, by delay caused")


def _marker(number: int, site: Site) -> Marker:
    station = site.station
    where = "a new site" if site.is_new else f"a station that has {site.ports_before:,}"
    price = "" if site.cost is None else f", for {money(site.cost)}"
    what = f"{works(site.ports, site.faster)} at {where}{price}"
    tip = f"{station.label}\n{what}\nAbout {site.cars:,.0f} cars a day"
    colour = PROPOSED if site.is_new else EXISTING
    glyph = f"+{site.ports}" if site.ports else "kW"
    return Marker(station.id, station, f"{number}. {station.label}", colour, glyph, 13, tip)
