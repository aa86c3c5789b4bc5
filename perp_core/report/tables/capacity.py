"""Capacity results as tables of text, for the terminal, the report and the dashboard alike."""

from collections.abc import Callable

from perp_core.model.clock import duration
from perp_core.report.tables import TextTable
from perp_core.results.amounts import minutes_text
from perp_core.results.figures import PART_LABELS
from perp_core.studies.capacity.bottlenecks import Bottlenecks, Delay
from perp_core.studies.capacity.headroom import Headroom
from perp_core.studies.capacity.outages import Outages
from perp_core.studies.capacity.what_if import WhatIf

DELAY_NOTE = (
    "Delay is time beyond what each trip takes with the stations to itself. A detour is any time lost by "
    "going another way, and counts against the full stations that the driver would rather have used."
)

BOOKED_NOTE = (
    "Bottlenecks are always those of a day on which every driver books the fastest route and nothing "
    "goes wrong, because only then can each delay be laid to a station."
)

_DELAYS = ("Delay (h)", "In queues (h)", "In detours (h)")


def stations_table(found: Bottlenecks, top: int) -> TextTable:
    """The stations that cause the most delay."""
    rows = [
        (entry.station.label, entry.station.id, f"{entry.station.ports:,}", *_delays(entry))
        for entry in found.stations[:top]
    ]
    return TextTable(("Station", "Id", "Ports", *_DELAYS), rows, 2)


def corridors_table(found: Bottlenecks, top: int) -> TextTable:
    """The corridors that cause the most delay."""
    rows = [(each.label, each.stations[0].station.label, *_delays(each)) for each in found.corridors[:top]]
    return TextTable(("Corridor", "Worst station", *_DELAYS), rows, 2)


def gaps_table(
    found: Bottlenecks, top: int, distance: Callable[[float], str] = "{:,.0f} km".format
) -> TextTable:
    """The gaps that stop the most trips."""
    rows = [
        (gap.start.label, gap.end.label, "no way" if gap.km is None else distance(gap.km), f"{gap.trips:,}")
        for gap in found.gaps[:top]
    ]
    return TextTable(("Gap from", "To", "Length", "Unserved trips"), rows, 2)


def what_if_table(result: WhatIf) -> TextTable:
    """Before and after."""
    effect = result.effect
    minutes = {PART_LABELS[part]: pair for part, pair in result.parts_min().items()}
    minutes["Total"] = [round(effect.before_min), round(effect.after_min)]
    trips = max(effect.compared, 1)
    rows = [
        (
            f"{label} (min a trip)",
            f"{old / trips:,.2f}",
            f"{new / trips:,.2f}",
            f"{(new - old) / trips:+z,.2f}",
        )
        for label, (old, new) in minutes.items()
    ]
    unserved = [f"{effect.unserved_before:,.0f}", f"{effect.unserved_after:,.0f}"]
    change = f"{-effect.newly_served:+,}".replace("+0", "0")
    return TextTable(("", "Before", "After", "Change"), [*rows, ("Unserved trips", *unserved, change)])


def outages_table(result: Outages) -> TextTable:
    """Each outage that was tried."""
    rows = [
        (
            outage.station.label,
            f"{outage.station.ports:,}",
            f"{outage.cars:,}",
            minutes_text(outage.effect.saved_a_trip_min.scaled(-1)),
            f"{-outage.effect.newly_served:,}",
        )
        for outage in result.outages
    ]
    return TextTable(("Station closed", "Ports", "Cars", "Lost a trip", "Trips lost"), rows)


def headroom_table(result: Headroom) -> TextTable:
    """Each level of demand that was tried."""
    rows = [(f"{load.scale:.0%}", f"{load.trips:,}", duration(load.p95_wait_min)) for load in result.loads]
    return TextTable(("Demand", "Trips", "95th percentile wait"), rows)


def _delays(entry: Delay) -> list[str]:
    return [f"{minutes / 60:,.1f}" for minutes in (entry.delay_min, entry.queue_min, entry.detour_min)]
