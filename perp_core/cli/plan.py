"""`perp plan`: one trip."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from perp_core.cli.options import Cars, Json, NetworkFlags, SettingsFlags, StrategyName, measured
from perp_core.cli.output import announce_compiling, print_json, print_notes
from perp_core.cli.plan_output import plan_json, print_plan
from perp_core.files import write_atomic
from perp_core.io.times import parse_moment
from perp_core.io.units import CONSUMPTION
from perp_core.io.vehicles import find_vehicle, read_vehicles
from perp_core.model import InputError, Request, Vehicle, Waypoint
from perp_core.model.checks import Checks
from perp_core.model.errors import unknown
from perp_core.model.vehicle import avoiding
from perp_core.network.base import Network
from perp_core.results.energy import MAX_PRICE_PER_KWH, PRICE_PER_KWH
from perp_core.simulation.pricing import learn_prices
from perp_core.strategies.planner import Planner
from perp_core.strategies.registry import strategy_info

_NONE_LEFT = "No path is left without the stations that you avoid. Allow some of them again."
_DEFAULT = Vehicle()
_trip = partial(typer.Option, rich_help_panel="Trips")


def plan(
    *,
    origin: Annotated[str, _trip("--from", metavar="PLACE", help="A town, or 'lat, lon'.")],
    destination: Annotated[str, _trip("--to", metavar="PLACE", help="A town, or 'lat, lon'.")],
    via: Annotated[
        list[str] | None,
        _trip(metavar="PLACE[=MIN]", help="Call at a place, and stay some minutes. Repeat it for more."),
    ] = None,
    depart: Annotated[
        str, _trip(metavar="MIN", help="Minutes after midnight, or a time such as 07:30.")
    ] = "0",
    battery_kwh: Annotated[
        float | None, _trip(help="Battery.", show_default=f"{_DEFAULT.battery_kwh:g}")
    ] = None,
    charge_kw: Annotated[
        float | None, _trip(help="The most the car takes.", show_default=f"{_DEFAULT.charge_kw:g}")
    ] = None,
    wh_per_km: Annotated[
        str,
        _trip(
            "--wh-per-km",
            "--consumption",
            metavar="X",
            help="Consumption, in Wh/km or with its unit: 250Wh/mi, 4mi/kWh, 120MPGe.",
            show_default=f"{_DEFAULT.wh_per_km:g}",
        ),
    ] = "",
    soc: Annotated[float, _trip(metavar="PERCENT", help="Charge at the start.")] = 100,
    car: Annotated[str, _trip(metavar="NAME", help="A real car, such as tesla-model-3.")] = "",
    cars: Cars = "",
    avoid: Annotated[
        list[str] | None, _trip(metavar="STATION", help="Stay away from a station. Repeat it for more.")
    ] = None,
    avoid_network: Annotated[
        list[str] | None, _trip(metavar="NAME", help="Stay away from a charging network. Repeat it for more.")
    ] = None,
    price_per_kwh: Annotated[
        float, _trip(metavar="X", help="The assumed price of charging. It does not change the path.")
    ] = PRICE_PER_KWH,
    gpx: Annotated[str, _trip(metavar="FILE", help="Write the chosen path for a sat-nav.")] = "",
    future: Annotated[str, _trip(metavar="FILE", help="Trips expected after this one.")] = "",
    crs: Annotated[str, _trip(metavar="CODE", help="The system of projected coordinates in --future.")] = "",
    source: NetworkFlags,
    strategy: StrategyName = "ocp-po",
    settings: SettingsFlags,
    json: Json = False,
) -> None:
    """Plan one trip, and list the equally fast paths."""
    info = strategy_info(strategy)
    vehicle = find_vehicle(car, read_vehicles(cars) if cars else ()) if car else _DEFAULT
    consumption = measured("--wh-per-km", wh_per_km, CONSUMPTION) if wh_per_km else None
    own = {"battery_kwh": battery_kwh, "charge_kw": charge_kw, "wh_per_km": consumption}
    vehicle = replace(vehicle, **{name: value for name, value in own.items() if value is not None})  # type: ignore[arg-type]
    request = Request(
        origin, destination, _minute(depart), vehicle, soc, via=tuple(map(_waypoint, via or ()))
    )
    with Checks("The trip") as check:
        check.number("--price-per-kwh", price_per_kwh, 0, MAX_PRICE_PER_KWH)
    network = source.load()
    for text in request.places:
        network.place(text)  # An unknown one is refused before any slow work.
    request = replace(request, vehicle=avoiding(vehicle, _avoided(network, avoid or (), avoid_network or ())))
    predicted = _read_future(future, network, crs) if future else None

    announce_compiling()
    prices = learn_prices(network, [predicted], settings) if info.uses_prices and predicted else None
    planner = Planner(network, settings, prices=prices)
    result = planner.plan(request, strategy, predicted)
    is_choosy = not result.feasible and request.vehicle != vehicle
    if is_choosy and planner.plan(replace(request, vehicle=vehicle), strategy).feasible:
        result = replace(result, reason=_NONE_LEFT)
    if gpx and result.chosen:
        from perp_core.report.exports.gpx_export import trip_gpx

        write_atomic(gpx, trip_gpx(network, request, result.chosen))
    if json:
        print_json(plan_json(result, network, price_per_kwh))
    else:
        print_plan(result, network, price_per_kwh)
    if not result.feasible:
        raise typer.Exit(1)


def _waypoint(text: str) -> Waypoint:
    place, equals, stay = text.rpartition("=")
    if not equals:
        return Waypoint(text)
    if not (stay.strip().isdecimal() and len(stay) < 20):
        raise InputError(f"--via takes a place and whole minutes, such as Madison=90, not '{text}'.")
    return Waypoint(place.strip(), int(stay))


def _avoided(network: Network, stations: Sequence[str], operators: Sequence[str]) -> set[str]:
    """The ids of the stations with these ids or names, and of all those of these charging networks."""

    def matching(kind: str, name: str, names: list[str]) -> set[str]:
        wanted = name.strip().casefold()
        ids = {at.id for at, own in zip(network.stations, names, strict=True) if own.casefold() == wanted}
        if not (ids and wanted):
            raise unknown(kind, name, filter(None, names))
        return ids

    labels, owners = [at.label for at in network.stations], [at.operator for at in network.stations]
    if operators and not any(owners):
        raise InputError(
            "These stations name no charging network. Leave out --avoid-network, or use --avoid."
        )
    return set[str]().union(
        *(
            {name} if name in network.station_index else matching("station", name, labels)
            for name in stations
        ),
        *(matching("charging network", name, owners) for name in operators),
    )


def _minute(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        pass
    try:
        moment = parse_moment(text)
        if moment.days is None:
            return moment.minute
    except InputError:
        pass
    raise InputError(f"--depart takes whole minutes after midnight or a time such as 07:30, not '{text}'.")


def _read_future(path: str, network: Network, crs: str) -> list[Request]:
    from perp_core.io.trips import read_trip_file

    file = read_trip_file(path, network=network, allow_empty=True, crs=crs)
    print_notes(file.notes)
    return list(file.requests)
