"""What a budget should build: a search on forecast days, then a trial on other days."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from perp_core.io.candidate_sites import read_sites
from perp_core.model import InputError
from perp_core.model.checks import Checks
from perp_core.model.station import MAX_POWER_KW
from perp_core.results.figures import LIVE
from perp_core.simulation.stream import Progress
from perp_core.studies.capacity.advice import Advice, Check, Rival, Saving, Site
from perp_core.studies.capacity.changes import DEFAULT_POWER_KW
from perp_core.studies.capacity.conditions import STRATEGY, Conditions
from perp_core.studies.capacity.confirmation import FINALISTS, Confirmation
from perp_core.studies.capacity.costs import MAX_MONEY, Costs
from perp_core.studies.capacity.days import period_note, split_days
from perp_core.studies.capacity.estimate import MAX_STEPS
from perp_core.studies.capacity.rivals import BUSIEST_RULES
from perp_core.studies.capacity.search import CONTESTANTS, Effort, rounds_for, search_plan
from perp_core.studies.capacity.sites import Plan, Sites, highway_sites
from perp_core.studies.capacity.work import Work
from perp_core.studies.scenario.scenario import Scenario

MAX_BUDGET = MAX_STEPS

THOROUGH = Effort(rounds=6, width=2, sample=250, sites=600, contest=True, points=4, seeds=5, rivals=True)
QUICK = Effort(rounds=3, width=1, sample=100, sites=400, contest=False, points=2, seeds=3, rivals=False)

# Where the next dollar stops paying is read off the curve, so money gets more points than ports need.
_MONEY_POINTS = 4


def advise(
    scenario: Scenario,
    *,
    budget: float | None = None,
    ports: int | None = None,
    costs: Costs | None = None,
    strategy: str = STRATEGY,
    power_kw: float = DEFAULT_POWER_KW,
    new_sites: bool | str | Path = True,
    quick: bool = False,
    draft: bool = False,
    progress: Progress | None = None,
) -> Advice:
    """Propose what to build with a `budget` in dollars, or where a number of `ports` should go.

    `new_sites` is true for highway towns and junctions, false for none, or the path of a file of sites.
    The search plans with `ocp` on an ideal day. The proposal is then confirmed with `strategy` on the
    scenario's own kind of day. `quick` searches less, and runs no baselines. A `draft` has the same plan and
    saving, but no curve and no checks under other conditions until it is `completed`.
    """
    with Checks("Advisor") as check:
        check.require(
            (budget is None) != (ports is None), "give either a budget in dollars or a number of ports."
        )
        check.require(
            costs is None or ports is None, "costs need a budget in dollars, not a number of ports."
        )
        if ports is not None:
            check.whole("ports", ports, 1, MAX_BUDGET)
        if budget is not None:
            check.number("budget (dollars)", budget, 1, MAX_MONEY)
        check.number("port power (kW)", power_kw, 1, MAX_POWER_KW)
    effort, under = QUICK if quick else THOROUGH, Conditions.of(scenario, strategy)
    if budget is not None:
        costs, effort = costs or Costs(), effort._replace(points=_MONEY_POINTS)
    if draft:
        effort = effort._replace(points=1)
    limit, network = budget or ports or 0, scenario.network()

    rounds = rounds_for(Sites(network, (), power_kw, costs), limit, effort)
    days = split_days(scenario, rounds * effort.width, effort.seeds)
    if isinstance(new_sites, bool):
        trips = [trip for day in days.searching for trip in day]
        candidates = highway_sites(network, trips, effort.sites) if new_sites else ()
    else:
        candidates = read_sites(new_sites, network, scenario.travel.crs)
    sites = Sites(network, candidates, power_kw, costs)
    if not len(sites):
        raise InputError("This network has no station and no site for one. Add stations to the network file.")

    others = [] if draft else _other_conditions(scenario, under, priced=costs is not None)
    jobs = rounds * min(effort.width, len(days.searching)) * (1 + CONTESTANTS * effort.contest)
    jobs += len(days.confirming) * (1 + effort.points + 2 * len(others))
    jobs += effort.rivals * (BUSIEST_RULES + len(days.confirming) * (FINALISTS + (costs is None)))
    work = Work(scenario.settings, jobs, progress)

    plan = search_plan(work, sites, days.searching, limit, effort)
    confirm = Confirmation(work, sites, days.confirming, strategy)
    curve = confirm.of(_first_parts(sites, plan, effort.points))
    checks = [Check(under, curve[-1]), *_checks(work, sites, days.confirming, plan, others)]
    return Advice(
        scenario=scenario,
        budget=limit,
        sites=tuple(_sites(sites, plan, curve[-1])),
        curve=tuple(curve),
        rivals=_rivals(confirm, limit) if effort.rivals and plan and network.stations else (),
        under=under,
        checks=tuple(checks) if plan else (),
        seeds=days.seeds,
        independent=days.independent,
        confirmation=days.how + period_note([trip.request for trip in confirm.runs[0].trips]),
        choices=sites,
        plan=tuple(plan),
    )


def completed(draft: Advice, *, quick: bool, progress: Progress | None = None) -> Advice:
    """What `advise` would have given in place of a draft."""
    if not draft.plan:
        return draft
    scenario, sites = draft.scenario, draft.choices
    days = [scenario.with_values(seed=seed) for seed in draft.seeds] or [scenario]
    points = _MONEY_POINTS if draft.costs else (QUICK if quick else THOROUGH).points
    parts = _first_parts(sites, draft.plan, points)[:-1]
    others = _other_conditions(scenario, draft.under, priced=draft.costs is not None)
    work = Work(scenario.settings, len(days) * (1 + len(parts) + 2 * len(others)), progress)
    curve = Confirmation(work, sites, days, draft.under.strategy).of(parts)
    checks = _checks(work, sites, days, draft.plan, others)
    return replace(draft, curve=(*curve, draft.saved), checks=(*draft.checks, *checks))


def _other_conditions(scenario: Scenario, under: Conditions, *, priced: bool) -> list[Conditions]:
    """What the search assumed and, where money is at stake, today's drivers on the scenario's day."""
    wanted = [Conditions(), *[Conditions.of(scenario, LIVE)] * priced]
    return [conditions for conditions in wanted if conditions != under]


def _checks(
    work: Work, sites: Sites, days: Sequence[Scenario], plan: Plan, others: list[Conditions]
) -> Iterator[Check]:
    for other in others if plan else ():
        confirm = Confirmation(work, sites, [other.scenario(day) for day in days], other.strategy)
        yield Check(other, *confirm.of([plan]))


def _first_parts(sites: Sites, plan: Plan, points: int) -> list[Plan]:
    """The plan's first steps, up to about equal shares of its cost. The last is all of it."""
    shares = (math.ceil(sites.cost(plan) * point / points) for point in range(1, points))
    lengths = {len(sites.within(share, plan)) for share in shares} - {0}
    return [plan[:length] for length in sorted(lengths | {len(plan)})]


def _sites(sites: Sites, plan: Plan, saved: Saving) -> Iterator[Site]:
    for station, ports, faster, grid_kw, cost in sites.works(plan).values():
        cars = saved.cars.get(station.id, 0.0)
        yield Site(
            station, ports, station.ports - ports, cars, faster, grid_kw, cost if sites.costs else None
        )


def _rivals(confirm: Confirmation, limit: float) -> tuple[Rival, ...]:
    """Money spent at random would go on opening sites, which makes no baseline worth beating."""
    busiest = confirm.busiest(limit)
    return (busiest,) if confirm.sites.costs else (busiest, confirm.at_random(int(limit)))
