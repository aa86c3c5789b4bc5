"""Driving, charging and booking, one minute and one slot at a time."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import get_args

from perp_core.model import ChargingPath, Settings, Station, Stop, Vehicle
from perp_core.model.hours import WEEK_MIN, Hours
from perp_core.model.settings import Weekday
from perp_core.network.base import Network
from perp_core.network.legs import Leg

Cell = tuple[str, int, int]
"""(station, group, slot)."""


def round_up(value: float) -> int:
    """The ceiling, forgiving the last bit of a float."""
    return math.ceil(value - 1e-9)


def slots_of(stop: Stop, slot_min: int) -> range:
    """The slots that a stop overlaps."""
    return range(stop.start_min // slot_min, -(-stop.leave_min // slot_min))


def cells(path: ChargingPath, slot_min: int) -> Iterator[Cell]:
    """The slots that a path holds."""
    for stop in path.stops:
        for slot in slots_of(stop, slot_min):
            yield stop.station, stop.group, slot


def curve_kw(vehicle: Vehicle, percent: float) -> float:
    """What the car takes at a state of charge."""
    below = [point for point in vehicle.curve if point[0] <= percent]
    above = [point for point in vehicle.curve if point[0] > percent]
    if below and above:
        (x0, y0), (x1, y1) = below[-1], above[0]
        return min(vehicle.charge_kw, y0 + (y1 - y0) * (percent - x0) / (x1 - x0))
    return min(vehicle.charge_kw, below[-1][1] if below else above[0][1])


@lru_cache(256)
def band_kw(vehicle: Vehicle) -> tuple[float, ...]:
    """What the car takes in each 1% of its battery."""
    return tuple(curve_kw(vehicle, band + 0.5) if vehicle.curve else vehicle.charge_kw for band in range(100))


@lru_cache(256)
def peak_kw(vehicle: Vehicle) -> float:
    """The most that the car takes in any 1% of its battery."""
    return max(band_kw(vehicle))


@lru_cache(32)
def open_minutes(hours: Hours) -> frozenset[int]:
    """The minutes of the week that lie within some opening hours."""
    return frozenset(minute for start, end in hours for minute in range(start, end))


def cap_watts(station: Station) -> float:
    """The most that a station's cars may hold together."""
    return math.inf if station.cap_kw is None else math.ceil(station.cap_kw * 1000 - 1e-6)


def held_watts(vehicle: Vehicle, station: Station, group: int) -> int:
    """At a capped site, the most that the car can draw: the least of its own, its plug's and the site's."""
    if station.cap_kw is None:
        return 0
    return math.ceil(
        min(peak_kw(vehicle), station.groups[group].power_for(vehicle), station.cap_kw) * 1000 - 1e-6
    )


class Rules:
    """The model's rules, and the reservation table: a count for each cell, and watts by site and slot."""

    def __init__(self, network: Network, settings: Settings) -> None:
        self.network = network
        self.settings = settings
        self.used: Counter[Cell] = Counter()
        self.held_watts: Counter[tuple[str, int]] = Counter()
        for station in network.stations:
            for period in station.busy + station.outages:
                for slot in range(
                    period.from_min // settings.slot_min, -(-period.to_min // settings.slot_min)
                ):
                    for index, group in enumerate(station.groups):
                        if period.ports is None or period.group == index:
                            self.used[station.id, index, slot] += period.ports or group.ports

    def book(self, path: ChargingPath, change: int) -> None:
        for stop in path.stops:
            for slot in slots_of(stop, self.settings.slot_min):
                self.used[stop.station, stop.group, slot] += change
                self.held_watts[stop.station, slot] += change * stop.held_watts

    def is_free(self, stop: Stop) -> bool:
        """Whether each slot of a stop has a port left and, at a capped site, the power that it holds."""
        station = self.network.station(stop.station)
        cap = cap_watts(station)
        return all(
            self.used[station.id, stop.group, slot] < station.groups[stop.group].ports
            and self.held_watts[station.id, slot] + stop.held_watts <= cap
            for slot in slots_of(stop, self.settings.slot_min)
        )

    def reserve_wh(self, vehicle: Vehicle, *, at_destination: bool) -> int:
        percent = self.settings.arrival_reserve_percent if at_destination else None
        return round_up(
            vehicle.battery_wh * (self.settings.reserve_percent if percent is None else percent) / 100
        )

    def leg_wh(self, vehicle: Vehicle, leg: Leg) -> int:
        km = leg.km
        if self.settings.consumption_by_speed:
            kmh = 60 * km / max(leg.minutes, 1)
            km *= min(max(0.5 + 0.5 * (kmh / 100) ** 2, 0.7), 1.6)
        return round_up(km * (vehicle.wh_per_km * self.settings.cold_factor))

    def arrival(self, now: int, leg: Leg) -> int:
        if not self.settings.speed_by_hour:
            return now + leg.minutes
        left = leg.minutes * 100
        while left > 0:
            left -= self.settings.speed_by_hour[now // 60 % 24]
            now += 1
        return now

    def stop(
        self, vehicle: Vehicle, station: Station, group: int, arrive_min: int, from_wh: int, to_wh: int
    ) -> Stop | None:
        """The earliest run of free slots within opening hours that delivers the charge, if there is one."""
        slot_min, ports = self.settings.slot_min, station.groups[group].ports
        watts, cap = held_watts(vehicle, station, group), cap_watts(station)
        start = -(-(arrive_min + self.settings.overhead_min) // slot_min)
        last_taken = max([start, *(slot for _, _, slot in self.used)]) if station.open_hours else math.inf
        while start <= last_taken + 2 * WEEK_MIN // math.gcd(slot_min, WEEK_MIN):  # Then it all repeats.
            if self.is_open(station, start * slot_min, (start + 1) * slot_min):
                minutes = self.charge_minutes(vehicle, station, group, start * slot_min, from_wh, to_wh)
                end = start + round_up(minutes / slot_min)
                is_free = all(
                    self.used.get((station.id, group, slot), 0) < ports for slot in range(start, end)
                )
                has_power = not watts or all(
                    self.held_watts[station.id, slot] + watts <= cap for slot in range(start, end)
                )
                if is_free and has_power and self.is_open(station, start * slot_min, end * slot_min):
                    times = arrive_min, start * slot_min, end * slot_min
                    return Stop(station.id, *times, from_wh, to_wh, group, watts)
            start += 1
        return None

    def is_open(self, station: Station, from_min: int, to_min: int) -> bool:
        """Whether a station is open in every one of these minutes."""
        if not station.open_hours:
            return True
        midnight = get_args(Weekday).index(self.settings.weekday) * 24 * 60
        minutes = ((midnight + minute) % WEEK_MIN for minute in range(from_min, to_min))
        return open_minutes(station.open_hours).issuperset(minutes)

    def charge_minutes(
        self, vehicle: Vehicle, station: Station, group: int, now: int, from_wh: int, to_wh: int
    ) -> float:
        port_kw, site_kw = station.groups[group].power_for(vehicle), station.cap_kw or math.inf
        profiles = [hours for hours in (station.power_by_hour, self.settings.power_by_hour) if hours]
        if not vehicle.curve and not profiles:
            return (to_wh - from_wh) * 60 / (1000 * min(port_kw, site_kw, vehicle.charge_kw))
        shares = [min(percents) / 100 for percents in zip(*profiles, strict=True)] or [1.0] * 24
        spent, battery_wh = 0.0, vehicle.battery_wh
        for percent, car_kw in enumerate(band_kw(vehicle)):
            low, high = battery_wh * percent / 100, battery_wh * (percent + 1) / 100
            wh = min(high, to_wh) - max(low, from_wh)
            while wh > 1e-9:
                minute = int(spent + 1e-12)
                share = shares[(now + minute) // 60 % 24]
                wh_per_min = min(port_kw * share, site_kw, car_kw) * 1000 / 60
                step = min(minute + 1 - spent, wh / wh_per_min)
                spent, wh = spent + step, wh - step * wh_per_min
        return spent
