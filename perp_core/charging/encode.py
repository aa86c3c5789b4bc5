"""Settings, stations and vehicles as the arrays that kernels read."""

import math
from collections.abc import Iterator, Sequence
from typing import get_args

import numpy as np

from perp_core.charging.arrays import Car, Chargers, Floats, Ints, Timing
from perp_core.charging.physics import ROUNDING
from perp_core.model import Settings, Station, Vehicle
from perp_core.model.clock import DAY_MIN
from perp_core.model.hours import WEEK_MIN
from perp_core.model.settings import Weekday

CURVE_BANDS = 100

Closed = tuple[int, int, int, int]
"""(group, from minute, to minute, ports) that no car can have."""


def timing_of(settings: Settings) -> Timing:
    """Slots, overhead and traffic."""
    speed = np.array(settings.speed_by_hour, np.int32)
    top_speed, changes = int(max(speed, default=100)), len(set(speed)) > 1
    return Timing(int(settings.slot_min), int(settings.overhead_min), speed[: 24 * changes], top_speed)


def first_groups(stations: Sequence[Station]) -> Ints:
    """Where each station's groups of ports start in the row of all of them."""
    return np.cumsum([0, *(len(station.groups) for station in stations)], dtype=np.int32)


def whole_watts(watts: Floats) -> Ints:
    """Power is shared out in whole watts, rounded up."""
    return np.ceil(watts - 1e-6).astype(np.int32)


def site_caps(stations: Sequence[Station]) -> tuple[Ints, Ints]:
    """Each group's site as its number among the capped ones, or -1; and their caps in watts."""
    caps = np.array([station.cap_kw or 0 for station in stations], float) * 1000
    site = np.where(caps > 0, np.cumsum(caps > 0) - 1, -1).astype(np.int32)
    return np.repeat(site, [len(station.groups) for station in stations]), whole_watts(caps[caps > 0])


def cap_watts(stations: Sequence[Station]) -> Ints:
    """The cap of each group's site, or 0 where it has none."""
    site, caps = site_caps(stations)
    return np.append(caps, np.int32(0))[site]


def closed_periods(stations: Sequence[Station], *, with_busy: bool = True) -> Iterator[Closed]:
    """The stations' outages and `busy` periods, to the minute."""
    for station, first in zip(stations, first_groups(stations).tolist(), strict=False):
        for period in station.outages + (station.busy if with_busy else ()):
            for index, group in enumerate(station.groups):
                if period.ports is None or period.group == index:
                    yield first + index, period.from_min, period.to_min, period.ports or group.ports


def chargers_of(stations: Sequence[Station], settings: Settings) -> Chargers:
    """Every group of ports. Where a station and the settings both limit an hour's power, the lower holds."""
    watts = np.array([group.power_kw * 1000 for station in stations for group in station.groups], np.float64)
    percent = np.empty((0, 24), np.int32)
    if stations and (settings.power_by_hour or any(station.power_by_hour for station in stations)):
        full = (100,) * 24
        own = [station.power_by_hour or full for station in stations for _ in station.groups]
        percent = np.minimum(own, settings.power_by_hour or full).astype(np.int32)
    hours = [_opening(station, settings) for station in stations for _ in station.groups]
    first_open = np.cumsum([0, *map(len, hours)], dtype=np.int32)
    opening = np.array([period for periods in hours for period in periods], np.int32).reshape(-1, 2)
    return Chargers(first_groups(stations), watts, percent, first_open, opening)


def _opening(station: Station, settings: Settings) -> list[tuple[int, int]]:
    """A station's hours on the run's clock. Sunday night and Monday morning become one period."""
    if not (periods := list(station.open_hours)):
        return []
    if periods[0][0] == 0 and periods[-1][1] == WEEK_MIN:
        periods = [*periods[1:-1], (periods[-1][0], WEEK_MIN + periods[0][1])]
    shift = get_args(Weekday).index(settings.weekday) * DAY_MIN
    starts = [(start - shift) % WEEK_MIN for start, _ in periods]
    return sorted((new, new + end - start) for new, (start, end) in zip(starts, periods, strict=True))


def band_watts(vehicle: Vehicle) -> Floats:
    """The most power that the car takes in each equal band of its battery, read at the band's middle."""
    if not vehicle.curve:
        return np.array([vehicle.charge_kw * 1000.0])
    middles = (np.arange(CURVE_BANDS) + 0.5) * 100 / CURVE_BANDS
    percent, kw = zip(*vehicle.curve, strict=True)
    return np.minimum(np.interp(middles, percent, kw), vehicle.charge_kw) * 1000


def reserves_wh(vehicle: Vehicle, settings: Settings) -> tuple[int, int]:
    """The least charge on reaching a stop, and on reaching the destination."""
    at_stops, at_end = settings.reserve_percent, settings.arrival_reserve_percent
    percents = (at_stops, at_stops if at_end is None else at_end)
    stop_wh, end_wh = (math.ceil(vehicle.battery_wh * percent / 100 - ROUNDING) for percent in percents)
    return stop_wh, end_wh


def port_watts(stations: Sequence[Station], connectors: frozenset[str], make: str) -> Floats:
    """What each group of ports offers a car of this make with these connectors: 0 if it cannot plug in."""
    car = Vehicle(connectors=connectors, make=make)
    return np.array([group.power_for(car) * 1000 for station in stations for group in station.groups], float)


def car_of(vehicle: Vehicle, settings: Settings, watts: Floats, caps: Ints) -> Car:
    """A vehicle, with a charging-time table for each distinct power that it draws from ports of `watts`.

    `caps` are from `cap_watts`.
    """
    bands, given = band_watts(vehicle), np.where(caps > 0, np.minimum(watts, caps), watts)
    drawn = np.minimum(np.where(given > 0, given, given.max(initial=0) or np.inf), bands.max())
    powers, rate_class = np.unique(drawn, return_inverse=True)
    minutes = 60 * vehicle.battery_wh / len(bands) / np.minimum(powers[:, None], bands)
    minutes_to = np.zeros((max(len(powers), 1), len(bands) + 1))  # Kernels read a row even with no station.
    np.cumsum(minutes, axis=1, out=minutes_to[: len(powers), 1:])
    return Car(
        float(vehicle.wh_per_km * settings.cold_factor),
        vehicle.battery_wh,
        np.array([vehicle.wh_at(level) for level in settings.lcb], np.int32),
        len(settings.lcb) + settings.trim_last_stop,
        bool(settings.trim_last_stop),
        *reserves_wh(vehicle, settings),
        bands,
        watts,
        np.where(watts > 0, rate_class, -1).astype(np.int32),
        minutes_to,
        60 / float(powers.max(initial=1)),
        whole_watts(np.where((caps > 0) & (watts > 0), drawn, 0)),
    )
