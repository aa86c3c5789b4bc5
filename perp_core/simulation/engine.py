"""The event engine: it drives every car of a run, and asks each one's driver at every turning point."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from perp_core.charging.physics import arrival
from perp_core.model import ChargingPath, Request, Stop
from perp_core.planning.arrays import DESTINATION, ORIGIN
from perp_core.planning.encoder import ANY_PORT, Encoder, Position, start_of
from perp_core.planning.explain import reasons
from perp_core.results.run import TripResult
from perp_core.simulation.clock import Waits
from perp_core.simulation.draws import Luck
from perp_core.simulation.drivers.base import Driver
from perp_core.simulation.world import World


def ended_trips(
    world: World, stream: Sequence[Request], driver_for: Callable[[World, int, Request], Driver]
) -> Iterator[tuple[int, TripResult]]:
    """Drive a stream, which is in order of departure, and give each trip with its number as it ends."""
    clock, reason = world.clock, reasons(_encoder_for_reasons(world))
    on_the_way: dict[int, Waits[TripResult]] = {}
    if stream:
        clock.wake(0, int(stream[0].depart_min))
    while (number := clock.next_car()) is not None:
        world.ledger.advance(clock.now_min)
        if number not in on_the_way:  # Each departure sets the next, so only cars on the way take up memory.
            driver = driver_for(world, number, stream[number])
            on_the_way[number] = _trip(world, driver, world.draws.luck[number], reason)
            if number + 1 < len(stream):
                clock.wake(number + 1, int(stream[number + 1].depart_min))
        try:
            if (minute := next(on_the_way[number])) is not None:
                clock.wake(number, minute)
        except StopIteration as end:
            del on_the_way[number]
            yield number, end.value


def _encoder_for_reasons(world: World) -> Encoder:
    """Cars that keep to no charge levels can fill up, so a lower level is never why they get stuck."""
    if "lcb" in world.info.ignores and max(world.settings.lcb) < 100:
        return Encoder(world.network, replace(world.settings, lcb=(100,)))
    return world.encoders[0]


def _trip(world: World, driver: Driver, luck: Luck, reason: Callable[[Request], str]) -> Waits[TripResult]:
    request, planned = driver.request, driver.plan()
    result = partial(
        TripResult, request, booked=driver.books and planned is not None, adopted=driver.info is world.info
    )
    if luck.no_show:
        return result(None, "The driver never left.", planned, no_show=True)
    if planned is None:
        return result(None, reason(request))
    if driver.is_sure:
        return result(planned)
    at = start_of(request)._replace(now_min=planned.depart_min + luck.late_min, consumption=luck.consumption)
    if luck.late_min:
        yield at.now_min
    if at != start_of(request):
        driver.set_out(at)
    path, end = yield from _drive(world, driver, luck, at)
    if end == DESTINATION:
        return result(path, planned=planned, rebookings=driver.rebookings)
    where = world.network.place(request.origin) if end == ORIGIN else world.network.stations[end]
    why = f"The car is stranded at {where.label} with {path.arrive_wh / 1000:.1f} kWh and no way on."
    return result(None, why, planned, driven=path, rebookings=driver.rebookings)


def _drive(world: World, driver: Driver, luck: Luck, at: Position) -> Waits[tuple[ChargingPath, int]]:
    """What the car drives, and where that ends."""
    encoder, request, left_min, km, stops = world.encoder, driver.request, at.now_min, 0.0, list[Stop]()
    trip = encoder.trip_between(request.origin, request.destination, request.vehicle, luck.consumption)
    overhead = encoder.timing.overhead
    while at.station != DESTINATION and (station := driver.next_station(at)) is not None:
        minutes, leg_wh, leg_km = trip.leg(at.station, station)
        arrive_min = arrival(encoder.timing, at.now_min, world.draws.leg_minutes(luck, len(stops), minutes))
        at, km = Position(station, arrive_min, at.wh - leg_wh, ANY_PORT, luck.consumption), km + leg_km
        if station != DESTINATION:
            ready = at._replace(now_min=arrive_min + overhead)
            yield ready.now_min
            charge = yield from driver.charge(ready)
            first_group = encoder.first_group[station]
            passed_min = max(world.clock.now_min, world.passing_min(ready))
            group, start, end, to_wh = charge or (first_group, passed_min, passed_min, at.wh)
            name = encoder.network.stations[station].id
            watts = trip.car.held_watts.item(group) if charge else 0
            stops.append(Stop(name, arrive_min, start, end, at.wh, to_wh, group - first_group, watts))
            at = Position(station, end, to_wh, consumption=luck.consumption)
            yield end
    return ChargingPath(left_min, at.now_min, tuple(stops), km, len(stops) * overhead, at.wh), at.station
