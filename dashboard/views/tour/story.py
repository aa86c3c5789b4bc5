"""The tour's sentences as Markdown, and its small print as plain text. They stay true whoever wins."""

from collections.abc import Callable

import numpy as np

from dashboard.shared.text import plain
from dashboard.views.tour.answers import PLAIN, SHARED, Ceiling, Gains, Stress
from perp_core.io.text import plural
from perp_core.model import Plan
from perp_core.model.clock import duration
from perp_core.network.base import Network
from perp_core.results.amounts import interval_note, saving_phrase
from perp_core.results.difference import Difference
from perp_core.results.figures import LIVE, percentile
from perp_core.results.intervals import Interval
from perp_core.results.run import Run
from perp_core.strategies.registry import strategy_info
from perp_core.studies.capacity.advice import Advice
from perp_core.studies.capacity.costs import money
from perp_core.studies.scenario.scenario import Scenario

_NOTHING_SHARED = "No trip can be made under every strategy, so there is nothing to compare."
_NEARLY = 0.8
_CROWD = 50


def cannot(error: str) -> str:
    """A step whose study cannot run. `error` is Markdown."""
    return f"This question cannot be answered for this scenario. {error}"


def long_trip(network: Network, plan: Plan | None, distance: Callable[[float], str]) -> str:
    """One car, and what charging adds to its trip."""
    if plan is None:
        return "This scenario has no trips."
    request, path = plan.request, plan.chosen
    start, end = (plain(network.place(name).label) for name in (request.origin, request.destination))
    if path is None:
        return f"With these stations, this car **cannot get** from {start} to {end}."
    trip = f"From {start} to {end}, {distance(path.km)}, this electric car takes {duration(path.total_min)}"
    if not path.stops:
        return f"{trip}, with **no need to charge**."
    stops, stopped = plural(len(path.stops), "charging stop"), duration(path.total_min - path.drive_min)
    return f"{trip}, of which **{stopped} go on {stops}**, even with no other car about."


def todays_apps(run: Run) -> str:
    """The rush with no coordination."""
    opening = (
        f"When {plural(len(run.trips), 'car')} set out with apps that show free ports, "
        "but not where the others are heading,"
    )
    paths = [trip.path for trip in run.trips if trip.path is not None]
    if not paths:
        return f"{opening} **none arrives**."
    failed = sum(trip.unserved or trip.stranded for trip in run.trips)
    lost = f"; {plural(failed, 'trip')} cannot be finished" * bool(failed)
    if not (waits := [path.wait_min for path in paths if path.wait_min]):
        return f"{opening} there is room for all who come: **nobody waits**{lost}."
    # In a crowd the single longest wait is an oddity, and would overstate the case.
    long_wait = duration(percentile(np.array(waits, float), 90 if len(waits) >= _CROWD else 100) or 0)
    worst = (
        f"**one in ten of them for {long_wait} or more**"
        if len(waits) >= _CROWD
        else f"**up to {long_wait}**"
    )
    mean = duration(sum(waits) / len(waits))
    return f"{opening} **{len(waits):,} must wait for a port**, for {mean} on average and {worst}{lost}."


def gains(found: Gains, scenario: Scenario) -> str:
    """Booking, then looking ahead, then the best that drivers do without booking."""
    if not found.on_sharing.compared:
        return _NOTHING_SHARED
    plain_booking, ahead, shared = (
        found.on_apps[name].saved_a_trip_min for name in (PLAIN, found.planner, SHARED)
    )
    share = scenario.real_day.adoption_percent
    against = "Against today's apps" + f", and with {share:g}% taking part" * (share < 100)
    is_off = strategy_info(found.planner).looks_ahead and not scenario.settings.lookahead
    looking = (
        "looking ahead is switched off"
        if is_off
        else f"if bookings look ahead it {_saving(ahead, brief=True)}"
    )
    return (
        f"{against}, booking {_saving(plain_booking)}, and {looking}; "
        f"merely sharing plans, with no booking, {_standing(found)}: it {saving_phrase(shared, brief=True)}."
    )


def gains_note(found: Gains, scenario: Scenario) -> str:
    """What the bars cover, and what looking ahead asks of drivers."""
    tolerance = scenario.settings.tolerance_min
    notes = [
        interval_note(found.on_apps[PLAIN].saved_a_trip_min),
        f"Looking ahead may send a driver up to {tolerance} min slower to spare others." * bool(tolerance),
        "In this scenario a booking holds no port." * (scenario.queue != "booked"),
        _lost_trips(found.on_apps[found.planner]),
    ]
    return " ".join(filter(None, notes))


def ceiling(found: Ceiling) -> str:
    """The planner against the bound."""
    name = strategy_info(found.planner).label
    if not found.trips:
        return "No trip can be booked with these stations and rules, so there is no best to measure against."
    if found.planner not in found.delay_min:
        return f"{name} cannot finish every trip that the proof covers, so it cannot be measured against it."
    delay = found.delay_min[found.planner]
    gap, least = max(round(delay, 1) - found.least_min, 0.1), found.least_min
    close = f"is **within {gap:,.1f} min a trip** of" if delay > least else "**reaches**"
    text = f"{name} {close} the best that any booking could do, even knowing every trip in advance"
    if delay <= 0:
        text += ", as crowding delays nobody who books"
    elif least > 0:
        text += f"; **{least:,.1f} min** of delay from crowding would remain even then"
    unbooked = {other: found.delay_min.get(other, least) for other in (LIVE, SHARED)}
    if unbooked[best := min(unbooked, key=unbooked.__getitem__)] < least - 0.05:
        text += f"; {strategy_info(best).label} does better still, free of timeslots and charge levels"
    return f"{text}."


def ceiling_note(found: Ceiling) -> str:
    """What the proof covers."""
    text = (
        f"The limit is proven for these {plural(found.trips, 'trip')} on an ideal day, so has no interval. "
        "It holds for bookings that keep to the sidebar's timeslots and charge levels, and the true best may "
        "lie above it."
    )
    return " ".join([text, *found.notes])


def stress(found: Stress) -> str:
    """A rough day with everybody booking, and then with only a few."""
    if not found.rough.compared:
        return _NOTHING_SHARED
    name = strategy_info(found.planner).label
    text = (
        f"With late drivers and dead chargers, {name} {_saving(found.rough.saved_a_trip_min)} "
        "against today's apps"
    )
    if (lost := -found.rough.newly_served) > 0:
        text += f", but finishes {plural(lost, 'fewer trip')}"
    groups = " and ".join(_strong(group.phrase(brief=True)) for group in found.groups)
    return text + f"; if only {found.few_percent:g}% book, {groups}" * bool(groups) + "."


def stress_note(found: Stress) -> str:
    """What goes wrong, and what the bars cover."""
    notes = (
        found.scenario.real_day.describe(),
        _lost_trips(found.rough),
        interval_note(found.rough.saved_a_trip_min),
    )
    return " ".join(filter(None, notes))


def ports(advice: Advice) -> str:
    """Where, at what cost, and whether it pays. It speaks only of drivers who book: no others were tried."""
    if not advice.sites:
        budget = plain(money(advice.budget))
        return f"For drivers who book, **nothing that {budget} can buy** was found to save time."
    first, *others = (plain(site.station.label) for site in advice.sites)
    where = first + (
        f" and {others[0]}" if len(others) == 1 else f" and {len(others)} more sites" * bool(others)
    )
    served = advice.saved.trips_gained
    more = f" makes {plural(served, 'more trip')} a day possible and" * (served > 0)
    text = (
        f"For drivers who book, spending **{plain(money(advice.cost or 0))}** at {where}{more} "
        f"{_saving(advice.saved.a_trip_min)}"
    )
    if served < 0:
        text += f", but leaves {plural(-served, 'more trip')} a day unfinished"
    if advice.costs is None or (years := advice.payback_years) is None:
        return f"{text}, so in time saved it is **not shown to pay**."
    life = f"{advice.costs.years:g} years"
    if years > advice.costs.years:
        return f"{text}, which in time saved alone **does not pay back** within the chargers' {life}."
    return f"{text}, which **pays back** within the chargers' {life}."


def ports_note(advice: Advice) -> str:
    """What the plan was tested on, and what its price assumes."""
    tested = "days that its search never saw" if advice.independent else "the trips that it was made from"
    return (
        f"The plan was tested on {tested}, with plain booking and nothing going wrong. What it does for "
        "drivers on today's apps is not shown here. The costs are assumptions. "
        f"{advice.costs.value_note() if advice.costs else ''}"
    )


def _standing(found: Gains) -> str:
    """How sharing plans stands to the planner."""
    lead = found.on_sharing.saved_a_trip_min
    if lead.verdict == "noise" or abs(lead.mean) < 0.05:
        return "does **as well**"
    if lead.mean < 0:
        return "does **better**"
    own, ahead = (found.on_apps[name].saved_a_trip_min.mean for name in (SHARED, found.planner))
    return "does **nearly as well**" if own >= _NEARLY * ahead > 0 else "does **worse**"


def _lost_trips(difference: Difference) -> str:
    before, after = difference.unserved_before, difference.unserved_after
    text = f"Unfinished trips are left out: {before:,.0f} with today's apps, and {after:,.0f} with booking."
    return text * bool(before or after)


def _saving(saved: Interval, *, brief: bool = False) -> str:
    return _strong(saving_phrase(saved, brief=brief))


def _strong(phrase: str) -> str:
    """A finding in bold, and its interval not."""
    finding, bracket, rest = phrase.partition(" (")
    return f"**{finding}**{bracket}{rest}"
