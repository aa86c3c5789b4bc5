"""Why a trip with waypoints cannot be made."""

from dataclasses import replace

from perp_core.planning.explain import explain
from perp_core.planning.waypoints.sections import Sections

_NO_GAP = (
    "Every waypoint is in range, but no charge on the way ends at an LCB level above the car's charge "
    "while its station is open. Add a lower and a higher LCB level."
)


def explain_sections(sections: Sections) -> str:
    """The first section that the car cannot drive, even with the most charge that it can bring there."""
    request, network = sections.request, sections.encoder.network
    charges = list(sections.most_charge(int(sections.car.levels[-1])))
    if len(charges) == len(request.places):
        return _NO_GAP
    start, end = request.places[len(charges) - 1 :][:2]
    percent = min(100 * (charges[-1] + 0.5) / request.vehicle.battery_wh, 100)
    alone = replace(request, origin=start, destination=end, soc_percent=percent, via=())
    names = f"{network.place(start).label} to {network.place(end).label}"
    charge = f", which the car starts with {percent:.0f}% at the most" if len(charges) > 1 else ""
    return f"There is no path for the part from {names}{charge}. {explain(sections.encoder, alone)}"
