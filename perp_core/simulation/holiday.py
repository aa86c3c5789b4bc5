"""A whole day of long trips between all of a region's larger towns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from perp_core.model import InputError
from perp_core.network.base import Network
from perp_core.network.geometry import Box, distance_km, nearest
from perp_core.simulation.demand import PAPER_FLEET, Demand, Fleet, Pair, hourly_rates
from perp_core.simulation.gravity import FITTED, LONG_TRIP_KM, Centre, Gravity, centres, points_of, road_km

DAY_PROFILE = (
    *(0.3, 0.2, 0.2, 0.3, 0.8, 1.8, 3.5, 6.0, 8.5, 10.5, 11.0, 9.5),
    *(8.0, 7.5, 7.0, 6.5, 5.5, 4.5, 3.2, 2.2, 1.4, 0.8, 0.5, 0.3),
)
"""The percentage of a day's long trips that leave in each hour. It is an assumption, not a measurement."""

DAY_PROFILE_NOTE = (
    "Departures follow an assumed day, which is quiet at night and busiest from 09:00 to 12:00. "
    "A daily profile (--profile) replaces it."
)

PEAK_HOURS = 3
PEAK_NOTE = f"Only the cars that leave in the day's busiest {PEAK_HOURS} hours are simulated."

MOST_TOWNS = 40
_MOST_ON_A_CONTINENT = 100
_FEWEST_TOWNS = 8
_SMALLEST_PEOPLE = 20_000
_APART_KM = 40
_STATION_WITHIN_KM = 60


@dataclass(frozen=True, eq=False)
class WholeDay(Demand):
    """A demand whose `vehicles` all leave while its rates last, which then only give the day its shape."""

    def _departures(self, random: np.random.Generator) -> NDArray[np.int64]:
        minutes = np.cumsum([0, *(length for length, _ in self.rates)])
        expected = np.cumsum([0, *(length * rate for length, rate in self.rates)])
        return np.interp(random.uniform(0, expected[-1], self.vehicles or 0), expected, minutes).astype(
            np.int64
        )


def holiday(
    network: Network,
    vehicles: int = 4000,
    *,
    shares: Mapping[Pair, float] | None = None,
    profile: Sequence[float] = DAY_PROFILE,
    fleet: Fleet = PAPER_FLEET,
    soc_percent: float = 100.0,
    days: int = 1,
) -> Demand:
    """`vehicles` trips a day, spread over 24 hours by `profile`, and by default over `town_shares`."""
    return WholeDay(
        shares or town_shares(network), hourly_rates(profile, vehicles), vehicles, fleet, soc_percent, days
    )


def peak_of(profile: Sequence[float]) -> tuple[float, ...]:
    """A day's profile with only its busiest `PEAK_HOURS` hours in a row left in it."""
    first = int(np.convolve(profile, np.ones(PEAK_HOURS), "valid").argmax())
    return tuple(share if first <= hour < first + PEAK_HOURS else 0.0 for hour, share in enumerate(profile))


def town_shares(network: Network, min_km: float = LONG_TRIP_KM, model: Gravity = FITTED) -> dict[Pair, float]:
    """The gravity model over the larger towns at least `min_km` apart.

    In a region so small that most towns have no other that far away, all pairs count.
    """
    towns = larger_towns(network)
    km = road_km(network, [town.place for town in towns])
    joined = (km > 0) & np.isfinite(km) & ~np.eye(len(towns), dtype=bool)
    if not joined.any():
        raise InputError(
            f"No two places of '{network.name}' are joined by road to generate trips for. Give a trips file."
        )
    far = joined & (km >= min_km)
    people = [town.people for town in towns]
    weights = model.weights(people, people, km)
    return {
        (towns[row].place.id, towns[column].place.id): float(weights[row, column])
        for row, column in np.argwhere(far if far.any(axis=1).sum() * 2 >= len(towns) else joined).tolist()
    }


def larger_towns(network: Network) -> list[Centre]:
    """The region's larger towns with a station in reach, each with the people of the towns around it."""
    stations = np.array([(one.lon, one.lat) for one in network.stations if one.lat is not None], np.float64)
    if len(stations) and all(place.lat is not None for place in network.places):
        points = points_of(network.places)
        served = distance_km(points, stations[nearest(points, stations)]) <= _STATION_WITHIN_KM
        towns = [network.places[index] for index in np.flatnonzero(served & network.covers(points))]
        if towns:
            across_km = Box.around(points_of(towns)).diagonal_km
            most = int(np.interp(across_km, (1_500, 4_500), (MOST_TOWNS, _MOST_ON_A_CONTINENT)))
            found = centres(towns, min(_APART_KM, across_km / 10), most, reach_km=_APART_KM)
            large = sum(centre.people >= _SMALLEST_PEOPLE for centre in found)
            if len(found) > 1 and not _all_near(found):
                return found[: max(large, _FEWEST_TOWNS)]
    hubs = sorted(network.hubs, key=lambda hub: -hub.population)[:MOST_TOWNS]
    return [Centre(hub, max(hub.population, 1)) for hub in hubs]


def _all_near(found: Sequence[Centre]) -> bool:
    """Whether the towns lie too close together for a long trip. The hubs then reach beyond the stations."""
    return Box.around(points_of([centre.place for centre in found])).diagonal_km < LONG_TRIP_KM
