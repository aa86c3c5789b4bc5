"""What a run comes to: one sentence and a few figures."""

from dashboard.shared.text import plain
from perp_core.io.text import plural
from perp_core.model.clock import duration
from perp_core.report.wording import mishaps_sentence
from perp_core.results.figures import Figures
from perp_core.results.run import Run
from perp_core.results.usage import station_use
from perp_core.strategies.registry import strategy_info


def sentence(run: Run) -> str:
    """The page's sentence, as Markdown."""
    totals, name = run.totals(), f"**{strategy_info(run.strategy).label}**"
    if not totals.served:
        if totals.no_show == len(run.trips):
            return f"With {name}, no driver left: every trip is a no-show."
        return f"With {name}, no trip can be made. The reasons are below."
    if not all(trip.adopted for trip in run.trips):
        name += f" for {run.day.adoption_percent:g}% of drivers"
    cars = plural(totals.served, "car")
    if totals.served < len(run.trips):
        cars = f"the {cars} served (of {len(run.trips):,})"
    if not totals.wait_min:
        return f"With {name}, {cars} got there with **no waiting** for a charger."
    uses = station_use(run)
    worst = max(uses, key=lambda use: use.wait_min)
    share = worst.wait_min / sum(use.wait_min for use in uses)
    waited = sum(bool(trip.path and trip.path.wait_min) for trip in run.trips)
    return (
        f"With {name}, **{waited:,}** of {cars} waited for a charger, for "
        f"**{duration(totals.wait_min / waited)}** on average. "
        f"{plain(worst.station.label)} had the most waiting: {share:.0%} of it."
    )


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
        ("Mean wait", duration(figures.a_trip("wait_min")), "From ready to plugged in, over all stops."),
        ("95% wait at most", duration(figures.p95_wait_min or 0), "One driver in twenty waits longer."),
        ("Longest wait", worst, "The most that any one driver waits, over all stops."),
    ]
