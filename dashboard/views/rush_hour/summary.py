"""What a run comes to: one sentence and a few figures."""

from dashboard.shared.text import finding, plain
from perp_core.io.text import plural
from perp_core.model.clock import duration
from perp_core.report.wording import mishaps_sentence
from perp_core.results.amounts import saving_phrase
from perp_core.results.difference import Difference
from perp_core.results.figures import Figures
from perp_core.results.run import Run
from perp_core.results.usage import station_use
from perp_core.strategies.registry import strategy_info


def needs_live(run: Run) -> bool:
    """Whether the page holds a run against today's apps: where drivers book, or only some take part."""
    return strategy_info(run.strategy).ports == "booked" or not all(trip.adopted for trip in run.trips)


def sentence(run: Run, live: Run | None = None) -> str:
    """The page's sentence, as Markdown."""
    totals, name = run.totals(), strategy_info(run.strategy).label
    if not totals.served:
        if totals.no_show == len(run.trips):
            return f"With {name}, no driver left: every trip is a no-show."
        return f"With {name}, no trip can be made. The reasons are below."
    if not all(trip.adopted for trip in run.trips):
        name += f" for {run.day.adoption_percent:g}% of drivers"
    cars = plural(totals.served, "car")
    if totals.served < len(run.trips):
        cars = f"the {cars} served (of {len(run.trips):,})"
    if waited := _waited(run):
        wait = duration(totals.wait_min / waited)
        told = f"With {name}, **{waited:,}** of {cars} waited for a charger, for **{wait}** on average."
    else:
        told = f"With {name}, {cars} got there with **no waiting** for a charger."
    if live is not None and (gain := Difference.between(live, run)).compared:
        saving = finding(saving_phrase(gain.saved_a_trip_min))
        return f"{told} Against today's apps, with which **{_waited(live):,}** waited, this {saving}."
    if not waited:
        return told
    uses = station_use(run)
    worst = max(uses, key=lambda use: use.wait_min)
    share = worst.wait_min / sum(use.wait_min for use in uses)
    return f"{told} {plain(worst.station.label)} had the most waiting: {share:.0%} of it."


def _short(minutes: float) -> str:
    return f"{minutes:.1f} min" if minutes < 10 else duration(minutes)


def _waited(run: Run) -> int:
    return sum(bool(trip.path and trip.path.wait_min) for trip in run.trips)


def headlines(run: Run) -> list[tuple[str, str, str]]:
    """The main figures, each as its label, its value and what it means. Times are over the served trips."""
    figures = Figures.of(run)
    about = f"Trips that arrived, of {len(run.trips):,}. {mishaps_sentence(figures)}"
    served = ("Served", f"{figures.served:,}", about.strip())
    if not figures.served:
        return [served]
    worst = duration(figures.worst_wait_min or 0)
    return [
        served,
        ("Mean trip", duration(figures.a_trip("total_min")), "Driving, stopping, waiting and charging."),
        ("Mean wait", _short(figures.a_trip("wait_min")), "From ready to plugged in, over all stops."),
        ("95% wait at most", duration(figures.p95_wait_min or 0), "One driver in twenty waits longer."),
        ("Longest wait", worst, "The most that any one driver waits, over all stops."),
    ]
