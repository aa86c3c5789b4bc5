"""Phrases that several exports share."""

from collections import Counter

from perp_core.io.text import plural
from perp_core.model import Station
from perp_core.model.clock import duration
from perp_core.results.amounts import count
from perp_core.results.figures import Figures
from perp_core.results.run import Run
from perp_core.strategies.registry import strategy_info


def station_facts(station: Station) -> str:
    """'4 ports, up to 150 kW (estimated)'."""
    ports = " (estimated)" if any(group.ports_estimated for group in station.groups) else ""
    power = " (estimated)" if station.power_estimated else ""
    generated = ". Generated, not a real station" if station.generated else ""
    return f"{plural(station.ports, 'port')}{ports}, up to {station.power_kw:g} kW{power}{generated}"


def run_sentence(run: Run) -> str:
    """The run's summary, with the strategy's plain name."""
    return strategy_info(run.strategy).label + run.summary().removeprefix(run.strategy)


def lateness_sentence(figures: Figures) -> str:
    """What drivers planned on against what they got. It is empty where no plan could fail."""
    if figures.planned_total_min is None:
        return ""
    worst = f", the worst by {duration(figures.worst_late_min)}" if figures.worst_late_min else ""
    planned = figures.planned_total_min * (figures.mean_min or 0) / (figures.total_min or 1)
    return (
        f"Drivers planned on {duration(planned)} a trip and took {duration(figures.mean_min or 0)}; "
        f"{count(figures.late_trips or 0)} arrived later than planned{worst}."
    )


def mishaps_sentence(figures: Figures) -> str:
    """What a disturbed day did to one run. It is empty where nothing went wrong."""
    parts = [
        f"{plural(round(figures.no_show), 'driver')} never left" * bool(figures.no_show),
        f"{plural(round(figures.stranded), 'car')} ended stranded" * bool(figures.stranded),
        f"bookings were changed {plural(round(figures.rebookings), 'time')}" * bool(figures.rebookings),
    ]
    text = "; ".join(filter(None, parts))
    return text and f"{text[0].upper()}{text[1:]}."


def failures(run: Run) -> Counter[tuple[str, str]]:
    """How many trips were "unserved" or "stranded", and for which reason. A no-show is neither."""
    failed = (trip for trip in run.trips if trip.unserved or trip.stranded)
    return Counter(("stranded" if trip.stranded else "unserved", trip.reason) for trip in failed)


def strategy_sentence(strategy: str) -> str:
    """A strategy's names and what it does."""
    info = strategy_info(strategy)
    terms = "; ".join(filter(None, (info.paper_name, f"--strategy {info.name}")))
    return f"{info.label} ({terms}): {info.description}"


def shortened(text: str, most: int = 30) -> str:
    """A name that fits an axis or a map."""
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"
