"""What `perp plan` prints, for people and as JSON."""

from typing import Any, NamedTuple

from perp_core.cli.output import out, print_network, print_table
from perp_core.model import ChargingPath, Plan, Request, Stay, Stop
from perp_core.model.clock import clock, duration
from perp_core.network.base import Network
from perp_core.results.energy import Energy
from perp_core.results.legs import Node
from perp_core.results.local_time import LocalTime, zone_at

_SHOWN_PATHS = 8


class _Row(NamedTuple):
    """A line of the timetable, with None for a time that does not apply."""

    node: Node
    arrive_min: int | None
    start_min: int | None
    leave_min: int | None
    charges_wh: tuple[int, ...]


def plan_json(plan: Plan, network: Network, price_per_kwh: float) -> dict[str, Any]:
    """The plan with its two ends, its notes, and the chosen path's energy and local times."""
    request, path = plan.request, plan.chosen
    notes, result = network.trip_notes(request, path), plan.to_dict()
    for end, text in (("origin", request.origin), ("destination", request.destination)):
        result[end] = {"id": network.place(text).id, "snap_km": round(network.place(text).snap_km, 3)}
    result |= {
        "stations_generated": network.generated,
        "notes": [*notes, *network.notes],
        "trip_notes": notes,
    }
    if path is not None:
        energy, local = Energy.of(request, path), LocalTime(network.place(request.origin))
        cost = round(energy.charged_kwh * price_per_kwh, 2)
        result["energy"] = energy._asdict() | {"price_per_kwh": price_per_kwh, "cost": cost}
        result["local_times"] = [_local_times(row, local) for row in _timetable(request, path, network)]
    return result


def _local_times(row: _Row, local: LocalTime) -> dict[str, str | None]:
    shift, zone = local.shift_min(row.node), zone_at(row.node)
    arrive, leave = (None if at is None else clock(at + shift) for at in (row.arrive_min, row.leave_min))
    return {"id": row.node.id, "zone": zone.name if zone else None, "arrive": arrive, "leave": leave}


def print_plan(plan: Plan, network: Network, price_per_kwh: float) -> None:
    """The chosen path and the equally fast ones, or why there is none."""
    request, path = plan.request, plan.chosen
    way = " to ".join(network.place(text).label for text in request.places)
    if path is None:
        out.print(f"No path from {way}.", style="bold")
        out.print(plan.reason)
    else:
        out.print(f"{way}: {duration(path.total_min)}, {path.km:,.0f} km", style="bold")
        stays = f", staying {duration(path.stay_min)}" if path.stay_min else ""
        out.print(
            f"Driving {duration(path.drive_min)}, stopping {duration(path.overhead_min)}, "
            f"waiting {duration(path.wait_min)}, charging {duration(path.charge_min)}{stays}."
        )
        out.print(Energy.of(request, path).sentence(price_per_kwh))
        _print_timetable(request, path, network)
        _print_alternatives(plan, network)
    for note in network.trip_notes(request, path):
        out.print(note)
    for text in dict.fromkeys(request.places):
        if (place := network.place(text)).snap_km >= 0.05:
            stand_in = "the nearest road" if place.population == 0 else place.label
            out.print(
                f"'{text}' is {place.snap_km:.1f} km from {stand_in}, where it joins the network.",
                style="dim",
            )
    print_network(network)


def _timetable(request: Request, path: ChargingPath, network: Network) -> list[_Row]:
    origin, *between, destination = network.calls(request, path)
    rows = [_Row(origin, None, None, path.depart_min, (request.start_wh,))]
    for node, call in zip(between, path.itinerary, strict=True):
        if isinstance(call, Stop):
            rows.append(
                _Row(node, call.arrive_min, call.start_min, call.leave_min, (call.arrive_wh, call.leave_wh))
            )
        else:
            rows.append(_Row(node, call.arrive_min, None, call.leave_min, (call.arrive_wh,)))
    return [*rows, _Row(destination, path.arrive_min, None, None, (path.arrive_wh,))]


def _print_timetable(request: Request, path: ChargingPath, network: Network) -> None:
    local, rows = LocalTime(network.place(request.origin)), []
    for node, *minutes, charges_wh in _timetable(request, path, network):
        times = ("" if minute is None else local.clock(minute, node) for minute in minutes)
        battery = " to ".join(f"{wh / request.vehicle.battery_wh:.0%}" for wh in charges_wh)
        rows.append((node.label, *times, battery))
    print_table(("Where", "Arrive", "Plug in", "Leave", "Battery"), rows)
    if note := local.note(network.calls(request, path)):
        out.print(note)


def _print_alternatives(plan: Plan, network: Network) -> None:
    if len(plan.paths) < 2:
        return
    count = f"{len(plan.paths):,}" if plan.paths_complete else f"More than {len(plan.paths):,}"
    alike = (
        "are equally fast"
        if len({path.total_min for path in plan.paths}) == 1
        else "are within the tolerance"
    )
    out.print(f"{count} paths {alike}. The chosen one is first; --json gives all that were listed.")
    scored = plan.paths[0].direct_influence is not None
    rows, battery_wh = [], plan.request.vehicle.battery_wh
    for path in plan.paths[:_SHOWN_PATHS]:
        stops = [
            network.place(call.place).label
            if isinstance(call, Stay)
            else f"{network.station(call.station).label} ({call.leave_wh / battery_wh:.0%})"
            for call in path.itinerary
        ]
        influence = [f"{path.direct_influence} min", path.indirect_influence] if scored else []
        rows.append([" > ".join(stops) or "No stop", f"{path.charge_min} min", *influence])
    print_table(["Stops", "Charging", *(["Delay to others", "Paths blocked"] if scored else [])], rows)
