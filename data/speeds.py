"""The speed of each built-in road, from its class, its state or country, its bends and the towns around it.

In the US the weights are fitted to real drives by `fit_speeds.py`. Other countries have a speed for open
corridors and one for other open roads, and towns and bends slow them as they do in the US.
"""

import json
import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from graphs import Graph, all_towns, in_space
from numpy.typing import NDArray
from scipy.spatial import KDTree

from perp_core.network.geometry import KM_PER_DEGREE, Points, distance_km
from perp_core.network.roads import FREEWAY, GUESSED

FITTED = Path(__file__).with_name("us_speeds.json")

SLOWEST_KMH, FASTEST_KMH = 24, 126
GUESSED_KMH = 70

# The usual speed limits outside towns, in mph, where they are not 70 on a freeway and 55 on other roads.
FREEWAY_MPH = {
    80: "ID MT NV SD UT WY",
    75: "AR AZ CO KS LA ME MI ND NE NM OK TX",
    65: "AK CT DC DE HI MA NJ NY OR RI VT",
}
HIGHWAY_MPH = {
    70: "MT NV TX WY",
    65: "AZ CO ID KS ND NE NM OK SD UT",
    60: "AR FL MN MO OR WA",
    50: "CT DE MA NJ RI VT",
}

# The km/h of open roads: (a corridor, any other highway). They are estimates from general knowledge. A
# corridor runs at about 85 to 95% of the motorway limit where motorways join the country's cities, and nearer
# the limit of its rural roads where they do not. They are set so that some 40 well-known drives take about
# their usual times, such as four and a half hours from Paris to Lyon.
COUNTRY_KMH = {
    (112, 78): "AT BE DE DK FR HR HU IT LU NL SI",
    (110, 82): "AE ES KW OM PT QA SA",
    (104, 75): "CH CZ GR PL RS SK",
    (104, 92): "AU CA",
    (102, 82): "FI IE LT SE TR ZA",
    (104, 68): "BG CL CN CY IL KR MA MY TW",
    (96, 76): "GB",
    (96, 80): "AR BW BY EE IR LV NA UY",
    (94, 70): "DZ EG MX PR TN",
    (94, 55): "JP",
    (84, 78): "IS NZ",
    (86, 70): "BR KZ MK PK RO RU TH UA",
    (76, 68): "NO",
    (70, 52): "IN",
    (62, 48): "BD BO CO EC GT HN ID LK MM NP PE PH VN",
}
ELSEWHERE_KMH = (72, 62)

# What slows or speeds a US road. Each has one weight for freeways and one for other highways. `town` is how
# built-up the roadside is, `metropolis` how crowded the 30 km around are, and `core` the part of that above
# 2,000 people a square km, where traffic is heavy all day.
TRAITS = ("base", "limit", "town", "metropolis", "core", "bends")

_CELLS_PER_DEGREE = 30
_SAMPLE_KM = 3


class Setting(NamedTuple):
    """Where each edge lies, and its value of each of TRAITS. `state` is empty outside the US."""

    country: NDArray[np.str_]
    state: NDArray[np.str_]
    freeway: NDArray[np.bool_]
    traits: NDArray[np.float64]


def setting_of(graph: Graph) -> Setting:
    """An edge takes the state and the country of the town nearest to its middle."""
    corners = graph.points[graph.ends]
    country, state = territory_of(corners.mean(axis=1))
    freeway = graph.marks & FREEWAY > 0
    limit = np.zeros(len(state))
    for roads, limits, usual in ((freeway, FREEWAY_MPH, 70), (~freeway, HIGHWAY_MPH, 55)):
        for mph, states in limits.items():
            limit[roads & np.isin(state, states.split())] = math.log(mph / usual)
    straight_km = distance_km(corners[:, 0], corners[:, 1])
    bends = np.clip((graph.km + 1) / (straight_km + 1) - 1, 0, 0.6)
    town, metropolis = _crowding(corners, straight_km)
    core = np.maximum(metropolis - 1, 0)
    traits = np.column_stack([np.ones(len(state)), limit, town, metropolis, core, bends])
    return Setting(country, state, freeway, traits)


def territory_of(points: Points) -> tuple[NDArray[np.str_], NDArray[np.str_]]:
    """The country and the US state of the town nearest to each point."""
    centres, _, towns = all_towns()
    nearest = KDTree(in_space(centres)).query(in_space(points))[1]
    return np.array([t.country for t in towns])[nearest], np.array([t.state for t in towns])[nearest]


def speeds_kmh(graph: Graph) -> NDArray[np.float64]:
    """The speed of every edge, in steps of 2 km/h, which store well."""
    setting, fitted = setting_of(graph), json.loads(FITTED.read_bytes())
    log_kmh = np.zeros(len(graph.km))
    for column, (name, roads) in enumerate((("freeway", setting.freeway), ("highway", ~setting.freeway))):
        weights = np.array([fitted[name][trait] for trait in TRAITS])
        log_kmh[roads] = setting.traits[roads] @ weights
        for state, effects in fitted["states"].items():
            log_kmh[roads & (setting.state == state)] += effects[column]
        abroad = roads & (setting.country != "US")
        open_kmh = np.full(abroad.sum(), ELSEWHERE_KMH[column])
        for kmh, countries in COUNTRY_KMH.items():
            open_kmh[np.isin(setting.country[abroad], countries.split())] = kmh[column]
        log_kmh[abroad] += np.log(open_kmh) - weights[0]
    return 2 * np.rint(bounded(np.exp(log_kmh), graph) / 2)


def bounded(kmh: NDArray[np.float64], graph: Graph) -> NDArray[np.float64]:
    """Speeds within what is believable. A guessed link is never fast, so it draws no trip off a real road."""
    return np.clip(kmh, SLOWEST_KMH, np.where(graph.marks & GUESSED, GUESSED_KMH, FASTEST_KMH))


def _crowding(corners: Points, straight_km: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    """How built-up the land along each edge is: close by, and over the whole metropolis."""
    counts = (straight_km // _SAMPLE_KM).astype(int) + 1
    edge = np.repeat(np.arange(len(corners)), counts)
    share = (np.arange(len(edge)) - (counts.cumsum() - counts)[edge] + 0.5) / counts[edge]
    cells = _cells(corners[edge, 0] + (corners[edge, 1] - corners[edge, 0]) * share[:, None])
    # Both count little in the countryside, and level off in the densest cities.
    close, wide = np.log1p(_people_per_km2(3)[cells] / 500), (_people_per_km2(15)[cells] / 2_000).clip(max=2)
    return [np.bincount(edge, values) / counts for values in (close, wide)]


def _cells(points: Points) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    columns, rows = np.rint((points + np.array([180, 90])) * _CELLS_PER_DEGREE).astype(np.int64).T
    return rows, columns


@cache
def _people_per_km2(least_spread_km: float) -> NDArray[np.float32]:
    """A grid of the world, with each town's people spread over a bell that grows with the town."""
    points, people, _ = all_towns()
    grid = np.zeros((180 * _CELLS_PER_DEGREE + 1, 360 * _CELLS_PER_DEGREE + 1), np.float32)
    for row, column, lat, count in zip(*_cells(points), points[:, 1], people, strict=True):
        spread_km = max(least_spread_km, math.sqrt(count) / 200)
        up = spread_km / KM_PER_DEGREE * _CELLS_PER_DEGREE
        spans, bells = [], []
        for middle, cells, size in zip(
            (row, column), (up, up / math.cos(math.radians(lat))), grid.shape, strict=True
        ):
            span = slice(max(middle - round(3 * cells), 0), min(middle + round(3 * cells) + 1, size))
            spans.append(span)
            bells.append(np.exp(-0.5 * ((np.arange(span.start, span.stop) - middle) / cells) ** 2))
        grid[tuple(spans)] += np.outer(*bells) * (count / (2 * math.pi * spread_km**2))
    return grid
