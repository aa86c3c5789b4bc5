"""Where stations could stand, and made-up stations for a region that has no real ones."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from perp_core.model import InputError, Place, PortGroup, Station
from perp_core.network.geometry import KM_PER_DEGREE, Points, distance_km, grid_cells, nearest
from perp_core.network.region import Region
from perp_core.network.roads import Roads
from perp_core.network.towns import Gazetteer

# How many of the 792 oldest public DC stations in the Midwest box have each size and power, the largest
# and Tesla's 250 kW first. The rare sizes (3, 10, 14, 16, 20) are set so that the ports add up to 3,134.
PORT_MIX = {20: 3, 16: 17, 14: 6, 12: 53, 10: 17, 8: 63, 6: 42, 4: 149, 3: 8, 2: 102, 1: 332}
POWER_MIX = {250: 156, 300: 10, 350: 96, 120: 473, 50: 57}
BY_FREEWAY_KM, BY_FREEWAY_SHARE = 2, 0.61
CENTRAL_KM, CENTRAL_SHARE = 25, 0.29

_RESIDENTS_PER_STATION = 30_000
_SCATTER_KM = 1.0
_SITE_SPACING_KM = 10


def main_roads(roads: Roads) -> Roads:
    """The freeways, or all roads in a region where few are known to be freeways."""
    return roads.only(roads.freeway) if roads.freeway.mean() > 0.05 else roads


def junctions(roads: Roads, spacing_km: float) -> Points:
    """Where other roads meet the main ones: the busiest spot in each square of `spacing_km`."""
    degree = np.bincount(roads.ends.ravel(), minlength=len(roads.points))
    nodes = np.unique(main_roads(roads).ends)
    nodes = nodes[degree[nodes] > 2]
    nodes = nodes[np.argsort(-degree[nodes], kind="stable")]
    _, first = np.unique(grid_cells(roads.points[nodes], spacing_km), return_index=True)
    return roads.points[nodes[first]]


def candidate_sites(roads: Roads, region: Region, places: Sequence[Place]) -> tuple[Place, ...]:
    """Roadside towns, largest first, then junctions with no such town near: about one every 10 km."""
    centres = np.array([(place.lon, place.lat) for place in places], np.float64)
    roadside = region.holds(centres) & (roads.join(centres)["gap_km"] < BY_FREEWAY_KM)
    crossings = junctions(roads, _SITE_SPACING_KM)
    crossings = crossings[region.holds(crossings)]
    sites = [place for place, fits in zip(places, roadside, strict=True) if fits]
    points = np.concatenate([centres[roadside], crossings])
    uses: Counter[str] = Counter()
    for (lon, lat), index in zip(crossings.tolist(), nearest(crossings, centres), strict=True):
        name = f"Junction near {places[index].label}"
        uses[name] += 1
        name += f" ({uses[name]})" if uses[name] > 1 else ""
        sites.append(Place(name, name, lat, lon))
    _, first = np.unique(grid_cells(points, _SITE_SPACING_KM), return_index=True)
    return tuple(sites[index] for index in sorted(first))


def generate_stations(
    roads: Roads, region: Region, towns: Gazetteer, cities: Points, count: int | None = None, seed: int = 0
) -> list[Station]:
    """Stations at towns and junctions, with the mix of ports, power and placement of the real Midwest ones.

    `cities` are the centres that draw CENTRAL_SHARE of them. By default their number follows the population.
    """
    rng = np.random.default_rng(seed)
    population = np.array([town.population for town in towns.towns], np.float64)
    if count is None:
        count = int(np.clip(population[region.holds(towns.points)].sum() / _RESIDENTS_PER_STATION, 20, 5_000))
    spots, weight = _spots(roads, towns.points, population, count, rng)
    usable = region.holds(spots) & (roads.join(spots)["gap_km"] < 2 * BY_FREEWAY_KM)
    if not usable.any():
        raise InputError(
            f"{region.name or 'The region'} has no town or junction for stations. Choose a larger one."
        )
    spots, weight = spots[usable], weight[usable]
    by_freeway = main_roads(roads).join(spots)["gap_km"] < BY_FREEWAY_KM
    central = distance_km(spots, cities[nearest(spots, cities)]) < CENTRAL_KM
    chosen = _draw(weight, by_freeway, central, count, rng)
    # Large sites are built for through traffic, so they go to the freeways more often.
    chosen = chosen[np.argsort(rng.random(len(chosen)) * np.where(by_freeway[chosen], 1, 3), kind="stable")]

    rows = zip(
        nearest(spots[chosen], towns.points).tolist(),
        spots[chosen].tolist(),
        _spread(PORT_MIX, len(chosen)),
        _spread(POWER_MIX, len(chosen)),
        strict=True,
    )
    stations = []
    uses: Counter[int] = Counter()
    for number, (town, (lon, lat), ports, power_kw) in enumerate(sorted(rows), 1):
        uses[town] += 1
        name = f"{towns.ids[town]} {uses[town]}"
        stations.append(generated_station(number, name, lat, lon, ports, power_kw))
    return stations


def generated_station(number: int, name: str, lat: float, lon: float, ports: int, power_kw: float) -> Station:
    """One made-up station, marked as such."""
    return Station(f"gen-{number}", (PortGroup(ports, float(power_kw)),), name, lat, lon, generated=True)


def _spots(
    roads: Roads, towns: Points, population: NDArray[np.float64], count: int, rng: np.random.Generator
) -> tuple[Points, NDArray[np.float64]]:
    """Many more possible spots than `count`, scattered around towns and junctions, and the pull of each."""
    crossings = junctions(roads, 5)
    pull = np.concatenate([population + 1, population[nearest(crossings, towns)] + 1]) ** 0.75
    copies = 3 + 5 * count // len(pull)
    centres = np.repeat(np.concatenate([towns, crossings]), copies, axis=0)
    scatter = rng.uniform(-1, 1, centres.shape) * _SCATTER_KM / KM_PER_DEGREE
    return (centres + scatter).round(4), np.repeat(pull, copies)


def _draw(
    weight: NDArray[np.float64],
    by_freeway: NDArray[np.bool_],
    central: NDArray[np.bool_],
    count: int,
    rng: np.random.Generator,
) -> NDArray[np.intp]:
    """A weighted sample of spots with the real shares by freeways and in cities, as far as there is room."""
    order = np.argsort(rng.exponential(size=len(weight)) / weight, kind="stable")
    in_quota = np.zeros(len(order), bool)
    for freeway, freeway_share in ((True, BY_FREEWAY_SHARE), (False, 1 - BY_FREEWAY_SHARE)):
        for city, city_share in ((True, CENTRAL_SHARE), (False, 1 - CENTRAL_SHARE)):
            (kind,) = np.nonzero((by_freeway[order] == freeway) & (central[order] == city))
            in_quota[kind[: round(count * freeway_share * city_share)]] = True
    return np.concatenate([order[in_quota], order[~in_quota]])[:count]


def _spread(mix: dict[int, int], count: int) -> list[int]:
    """`count` values in the order and the proportions of `mix`."""
    values = np.repeat(list(mix), list(mix.values()))
    return values[((np.arange(count) + 0.5) * len(values) / count).astype(int)].tolist()
