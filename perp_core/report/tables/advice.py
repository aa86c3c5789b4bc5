"""Proposals as tables and sentences, for the terminal, the report and the dashboard alike."""

from perp_core.io.text import plural
from perp_core.report.tables import TextTable
from perp_core.report.wording import shortened
from perp_core.results.amounts import amount, minutes_a_trip, minutes_text, saving_phrase
from perp_core.results.intervals import interval
from perp_core.studies.capacity.advice import Advice, Check, Saving, Site
from perp_core.studies.capacity.booking_worth import BookingWorth
from perp_core.studies.capacity.costs import money
from perp_core.studies.capacity.estimate import MAX_STEPS
from perp_core.studies.capacity.spacing import IN_KM, Distance, Spacing

_VERDICTS = {"holds": "Holds", "unclear": "Unclear", "fails": "Does not hold"}
_LONGEST_PAYBACK_YEARS = 100


def headline(advice: Advice) -> list[tuple[str, str]]:
    """A proposal in a few (value, label) pairs."""
    saved = advice.saved
    figures = [(money(advice.cost), "Cost")] if advice.cost is not None else []
    figures.append((f"{saved.ports:,}", "New ports"))
    if advice.costs:
        figures.append((_power(advice.grid_kw), "New grid power"))
    if saved.trips_gained:
        figures.append((f"{saved.trips_gained:+,}", "Trips served"))
    if saved.is_clear:
        figures.append((minutes_a_trip(interval([saved.a_trip_min.mean]), brief=True), "Saved a trip"))
    if saved.is_clear and advice.costs:
        figures.append((amount(60 * saved.hours.mean), "Saved a day"))
    if advice.cost_per_hour is not None:
        figures.append((money(advice.cost_per_hour), "For each hour saved"))
    if advice.payback_years is not None:
        figures.append((_years(advice.payback_years), "Payback"))
    if not advice.costs and advice.rivals and (times := advice.times(advice.rivals[0])):
        figures.append((f"{times:.1f}×", "Against “busiest”"))
    return figures


def findings(advice: Advice) -> list[str]:
    """Whether the money pays, and whether the proposal holds for other drivers than it was searched for."""
    checked = [_check_sentence(check) for check in advice.checks if not check.under.as_searched]
    return [*_paying(advice), *checked]


def works(ports: int, faster: int) -> str:
    """'4 new ports, 1 faster port'. Works with neither are more site power."""
    counts = {"new port": ports, "faster port": faster}
    return ", ".join(plural(count, kind) for kind, count in counts.items() if count) or "More site power"


def sites_table(advice: Advice, most: int | None = None) -> TextTable:
    """The proposal. With `most`, it has no more rows than that, and the last sums up the rest."""
    sites = advice.sites
    listed = len(sites) if most is None or len(sites) <= most else most - 1

    def row(where: str, today: str, these: tuple[Site, ...]) -> tuple[str, ...]:
        ports, faster, grid_kw, cost, cars = (
            sum(getattr(site, name) or 0 for site in these)
            for name in ("ports", "faster", "grid_kw", "cost", "cars")
        )
        if not advice.costs:
            return where, today, f"+{ports:,}", f"{cars:,.0f}"
        return where, today, works(ports, faster), f"+{grid_kw:,.0f} kW", f"${cost:,.0f}", f"{cars:,.0f}"

    rows = [
        row(
            f"{number}. {shortened(site.station.label, 40) if most else site.station.label}",
            "New site" if site.is_new else f"Has {site.ports_before:,}",
            (site,),
        )
        for number, site in enumerate(sites[:listed], 1)
    ]
    if rest := sites[listed:]:
        rows.append(row(f"{len(rest):,} more sites", "", rest))
    if advice.costs:
        return TextTable(("Where", "Today", "Build", "Grid", "Cost", "Cars a day"), rows, 3)
    return TextTable(("Where", "Today", "Ports", "Cars a day"), rows, 2)


def savings_table(advice: Advice) -> TextTable:
    """The curve, then the rivals. Trips made possible get a column where there are any."""
    entries = [("Advisor", point, "") for point in advice.curve]
    entries += [
        (each.label, each.saved, minutes_text(advice.saved.lead_a_trip_over(each.saved)))
        for each in advice.rivals
    ]
    costs = advice.costs

    def row(label: str, saving: Saving, lead: str) -> dict[str, str]:
        cells = {"Placed by": label} | ({"Cost": money(saving.cost or 0)} if costs else {})
        cells |= {"Ports": f"{saving.ports:,}", "Saved a trip": minutes_text(saving.a_trip_min)}
        cells["Saved a day"] = f"{saving.hours.mean:z,.0f} h"
        if costs:
            each = costs.per_hour_saved(saving.cost or 0, saving.hours.mean) if saving.is_clear else None
            cells["For each hour"] = "" if each is None else money(each)
        if any(other.newly_served.mean for _, other, _ in entries):
            cells["More trips served"] = f"{saving.newly_served.mean:z,.0f}"
        return cells | ({"Advisor's lead": lead} if advice.rivals else {})

    rows = [row(*entry) for entry in entries]
    return TextTable(tuple(rows[0]), [tuple(cells.values()) for cells in rows])


def checks_table(advice: Advice) -> TextTable:
    """The whole proposal for each kind of driver and day, where there is more than one."""
    rows = [
        (
            check.under.label,
            _VERDICTS[check.verdict],
            minutes_text(check.saved.a_trip_min),
            f"{check.saved.trips_gained:,}",
        )
        for check in advice.checks
    ]
    header = ("Drivers and day", "The plan", "Saved a trip", "More trips served")
    return TextTable(header, rows if len(rows) > 1 else [], 2)


def advice_notes(advice: Advice) -> list[str]:
    """How a proposal was checked, and against what. The first is the confirmation."""
    searched = "" if advice.under.as_searched else " The search planned for plain booking on an ideal day."
    notes = [advice.confirmation, advice.under.note() + searched]
    notes += [f"Every new port gives {advice.power_kw:g} kW and fits every car.", *cost_notes(advice)]
    if advice.saved.newly_served.mean:
        notes.append("Savings cover only the trips served before too. Newly served cars can slow those down.")
    return notes + _unspent(advice) + [f"{rival.label}: {rival.rule}." for rival in advice.rivals]


def cost_notes(advice: Advice) -> list[str]:
    """The assumptions behind the money, if there is any."""
    return [advice.costs.prices_note(advice.power_kw), advice.costs.value_note()] if advice.costs else []


def leads_table(worth: BookingWorth) -> TextTable:
    """Booking's lead at each budget that was simulated."""
    rows = [(money(lead.cost), minutes_text(lead.a_trip_min)) for lead in worth.leads]
    return TextTable(("Spent for today's apps", "Booking's lead a trip, with nothing spent"), rows)


def fixes_table(spacing: Spacing, distance: Distance = IN_KM) -> TextTable:
    """The sites that would meet a corridor rule."""
    rows = [
        (
            fix.station.label,
            "New site" if fix.is_new else f"Has {fix.station.ports - fix.ports:,}",
            f"+{fix.ports:,}",
            f"${fix.cost:,.0f}",
            distance(fix.closes_km),
        )
        for fix in spacing.sites
    ]
    return TextTable(("Where", "Today", "Ports", "Cost", "Failing road in reach"), rows, 2)


def stretches_table(spacing: Spacing, top: int, distance: Distance = IN_KM) -> TextTable:
    """The longest stretches that fail a corridor rule."""
    rows = [(stretch.near.label, distance(stretch.km)) for stretch in spacing.stretches[:top]]
    return TextTable(("Failing stretch near", "Length"), rows)


def _paying(advice: Advice) -> list[str]:
    if not (advice.costs and advice.sites):
        return []
    life, best = f"{advice.costs.years:g} years", advice.pays_up_to
    if not best:
        text = f"Not even the first {money(advice.curve[0].cost or 0)} pays back within {life} in time saved."
    elif best == advice.cost:
        text = f"The next dollar still pays at the end of this plan: all of it pays back within {life}."
    else:
        text = f"The next dollar stops paying at about {money(best)}: the rest takes over {life} to pay back."
    if advice.saved.trips_gained > 0:
        text += " The trips that it makes possible are given no value."
    return [text]


def _check_sentence(check: Check) -> str:
    saved = check.saved
    verdict = {"holds": "holds", "unclear": "may not hold", "fails": "does not hold"}[check.verdict]
    effect = saving_phrase(saved.a_trip_min, loses="adds")
    trips = abs(saved.trips_gained)
    served = f", and serves {plural(trips, 'more trip' if saved.trips_gained > 0 else 'fewer trip')}"
    return f"{check.under.label}: the plan {verdict}. It {effect}{served * bool(trips)}."


def _unspent(advice: Advice) -> list[str]:
    if len(advice.plan) >= MAX_STEPS and advice.costs:
        return [f"The search stops after {MAX_STEPS:,} steps, whatever is left of the budget."]
    if not advice.costs:
        unspent = 0 < advice.saved.ports < advice.budget
        return [f"The rest of the budget of {advice.budget:,} ports would save no more time."] * unspent
    left = advice.budget - (advice.cost or 0)
    unspent = left > 0 and bool(advice.sites)
    return [f"{money(left)} of the budget is left unspent."] * unspent


def _power(kw: float) -> str:
    return f"{kw / 1000:,.1f} MW" if kw >= 1000 else f"{kw:,.0f} kW"


def _years(years: float) -> str:
    if years > _LONGEST_PAYBACK_YEARS:
        return f"Over {_LONGEST_PAYBACK_YEARS} years"
    return f"{years:.1f} years" if years >= 0.1 else "Under 0.1 years"
