"""How many dollars of ports booking replaces.

That is the budget at which drivers with today's apps are as fast as drivers who book on today's stations.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from perp_core.model import InputError
from perp_core.model.settings import RECOMMENDED
from perp_core.network.base import Network
from perp_core.results.amounts import minutes_a_trip
from perp_core.results.difference import Difference, saved_a_trip
from perp_core.results.figures import LIVE
from perp_core.results.intervals import Interval, interval
from perp_core.simulation.stream import Progress
from perp_core.strategies.registry import strategy_info
from perp_core.studies.capacity.advice import Advice
from perp_core.studies.capacity.conditions import STRATEGY, Conditions
from perp_core.studies.capacity.costs import money
from perp_core.studies.capacity.effects import effect_of, worth_h
from perp_core.studies.capacity.estimate import MAX_STEPS
from perp_core.studies.capacity.rivals import longest_queues
from perp_core.studies.capacity.sites import Plan, Step
from perp_core.studies.capacity.work import Work
from perp_core.studies.scenario.scenario import Scenario

_HALVINGS = 3


class Lead(NamedTuple):
    """The hours a day by which booking on today's stations beats today's apps with `cost` spent.

    `a_trip_min` is the same lead as minutes a trip.
    """

    cost: float
    hours: Interval
    more_served: Interval
    a_trip_min: Interval


@dataclass(frozen=True)
class BookingWorth:
    """Booking's `leads` by rising cost, from nothing spent. `under` are the conditions of those who book."""

    budget: float
    leads: tuple[Lead, ...]
    under: Conditions

    @property
    def verdict(self) -> Literal["no_lead", "matched", "beyond_budget"]:
        """Whether booking is clearly faster at all and, if so, whether the budget makes up for that."""
        today = self.leads[0].hours
        if today.mean <= 0 or today.verdict == "noise":
            return "no_lead"
        return "matched" if any(lead.hours.mean <= 0 for lead in self.leads) else "beyond_budget"

    @property
    def between(self) -> tuple[Lead, Lead] | None:
        """The two simulated budgets between which booking's lead ends, if it does."""
        if self.verdict != "matched":
            return None
        ended = next(number for number, lead in enumerate(self.leads) if lead.hours.mean <= 0)
        return self.leads[ended - 1], self.leads[ended]

    @property
    def dollars(self) -> float | None:
        """The budget at which today's apps match booking, to two digits. None unless it was found."""
        if not self.between:
            return None
        low, high = self.between
        share = low.hours.mean / (low.hours.mean - high.hours.mean)
        return min(float(f"{low.cost + share * (high.cost - low.cost):.2g}"), self.budget)

    def summary(self) -> str:
        """One or two sentences for people."""
        today, last = self.leads[0].a_trip_min, self.leads[-1]
        if self.verdict == "no_lead":
            how = "is not clearly faster than today's apps here"
            if today.mean < 0 and today.verdict != "noise":
                how = f"is slower than today's apps here, by {minutes_a_trip(today.scaled(-1))}"
            return f"Booking {how}, so it replaces no ports."
        text = f"With nothing built, booking saves {minutes_a_trip(today)} on today's apps."
        if self.dollars is not None:
            return f"Booking replaces about {money(self.dollars)} of ports. {text}"
        if not last.cost:
            return f"{text} A budget of {money(self.budget)} buys nothing to set against that."
        left = minutes_a_trip(last.a_trip_min, brief=True)
        if last.hours.verdict == "noise":
            return (
                f"Booking replaces roughly {money(last.cost)} of ports, or more. {text} "
                "With that much spent for today's apps, what is left of its lead may be chance."
            )
        return (
            f"Booking replaces more than {money(last.cost)} of ports. {text} "
            f"With that much spent for today's apps, it still saves {left}."
        )

    def method(self) -> str:
        """How the figure was found, and what the times leave out."""
        text = (
            f"{self.under.note()} Booking follows the recommended rules (--rules recommended), and is taken "
            "to cost nothing. At each budget, today's apps (live) get the better of the advisor's plan and "
            "ports at their own longest queues."
        )
        if self.between:
            low, high = self.between
            text += f" The figure is interpolated between {money(low.cost)} and {money(high.cost)}."
        if served := round(self.leads[0].more_served.mean):
            text += (
                f" Times cover the trips that both finish; booking finishes {abs(served):,} "
                f"{'more' if served > 0 else 'fewer'} a day."
            )
        return text

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `perp capacity --booking-worth`."""
        leads = [
            {"cost": cost, "lead_h": hours.to_dict(), "more_served": served.to_dict()}
            | {"lead_a_trip_min": a_trip.to_dict()}
            for cost, hours, served, a_trip in self.leads
        ]
        head = {"verdict": self.verdict, "dollars": self.dollars, "under": self.under.to_dict()}
        return head | {"rules": RECOMMENDED, "leads": leads}


def booking_worth(advice: Advice, *, progress: Progress | None = None) -> BookingWorth:
    """Find how much of the advice's budget today's apps need to match booking with nothing built.

    Those who book use the advice's strategy if it books, and otherwise `ocp`. Both kinds of driver meet the
    advice's confirming days, with the scenario's disturbances.
    """
    if not advice.costs:
        raise InputError("What booking is worth is a sum of money. Give the advisor a budget in dollars.")
    strategy = advice.under.strategy if strategy_info(advice.under.strategy).ports == "booked" else STRATEGY
    scenario = advice.scenario.with_values(**RECOMMENDED)
    race = _Race(
        advice, [scenario.with_values(seed=seed) for seed in advice.seeds] or [scenario], strategy, progress
    )
    result = BookingWorth(advice.budget, (race.today,), Conditions.of(scenario, strategy))

    def with_lead(budget: float) -> BookingWorth:
        leads = {lead.cost: lead for lead in (race.lead_at(budget), *result.leads)}
        return replace(result, leads=tuple(leads[cost] for cost in sorted(leads)))

    if result.verdict != "no_lead":
        result = with_lead(advice.budget)
    for _ in range(_HALVINGS):
        if result.between:
            result = with_lead(sum(lead.cost for lead in result.between) / 2)
    return result


class _Race:
    """Today's apps on a growing network, against booking on today's."""

    def __init__(
        self, advice: Advice, days: Sequence[Scenario], strategy: str, progress: Progress | None
    ) -> None:
        self._sites, self._plan, self._days = advice.choices, advice.plan, days
        self._work = work = Work(
            days[0].settings, 2 * len(days) + (1 + _HALVINGS) * (len(days) + 1), progress
        )
        self._booked = work.map(lambda day: work.drive(day, strategy, advice.network), days)
        self._live = work.map(lambda day: work.drive(day, LIVE, advice.network), days)
        self.today = _lead(0, list(map(effect_of, self._live, self._booked)))

    def lead_at(self, budget: float) -> Lead:
        """The first day chooses between the two plans, and all days then measure the better one."""
        sites = self._sites
        queues = longest_queues(self._live, min(sites.ports_for(budget, with_grid=False), MAX_STEPS))
        plans: list[Plan] = [sites.within(budget, self._plan), sites.within(budget, map(Step, queues))]
        if not (plans := [plan for plan in plans if plan]):
            return self.today
        networks = [sites.built(plan) for plan in plans]
        firsts = self._work.map(self._against_booking, [(network, 0) for network in networks])
        best = min(range(len(plans)), key=lambda number: worth_h(firsts[number]))
        others = self._work.map(
            self._against_booking, [(networks[best], day) for day in range(1, len(self._days))]
        )
        return _lead(sites.cost(plans[best]), [firsts[best], *others])

    def _against_booking(self, job: tuple[Network, int]) -> Difference:
        network, day = job
        return effect_of(self._work.drive(self._days[day], LIVE, network), self._booked[day])


def _lead(cost: float, effects: Sequence[Difference]) -> Lead:
    hours = interval(effect.saved_h for effect in effects)
    return Lead(cost, hours, interval(effect.newly_served for effect in effects), saved_a_trip(effects))
