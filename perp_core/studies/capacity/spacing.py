"""The stretches of main road that fail a corridor rule, and few sites that would close them.

A road fails where it is more than half the spacing, along main roads, from a site that counts. Roads are
measured in pieces of 1 km, carriageways side by side count once, and an isolated road shorter than half the
spacing is left out.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from perp_core.io.candidate_sites import Candidate, read_sites
from perp_core.io.text import plural
from perp_core.model import InputError, Place, Station
from perp_core.network.base import Line, Network
from perp_core.network.geometry import KM_PER_DEGREE, Points, directions, grid_cells, nearest
from perp_core.network.road_network import RoadNetwork, points_of
from perp_core.studies.capacity.changes import NewStation, with_ports
from perp_core.studies.capacity.costs import Costs, money
from perp_core.studies.capacity.spacing_rule import SpacingRule

if TYPE_CHECKING:
    from perp_core.network.pieces import Indices, Pieces

COLUMNS = (
    *("station", "name", "lat", "lon", "new_site", "ports_added", "power_kw", "ports_before"),
    *("cost", "closes_km", "stations_generated"),
)

# Some lists give each charger of a site as a station of its own.
_POOL_KM = 0.15
_ROADSIDE_EVERY_KM = 5
_SOLVING_S = 20

Distance = Callable[[float], str]
IN_KM: Distance = "{:,.0f} km".format


class Stretch(NamedTuple):
    """Main road that hangs together and is too far from any site that counts. `near` is a town by it."""

    near: Place
    km: float
    courses: tuple[Line, ...]


class Fix(NamedTuple):
    """New `ports` that make `station` count, and the failing road that is then within its reach."""

    station: Station
    ports: int
    cost: float
    closes_km: float = 0

    @property
    def is_new(self) -> bool:
        return self.station.ports == self.ports


@dataclass(frozen=True, eq=False, kw_only=True)
class Spacing:
    """A screening of `road_km` of main road: its failing `stretches`, and the `sites` that close them.

    `counting` holds one station of each site that meets the rule today. `left_km` still fails once the
    proposed sites are built.
    """

    network: Network
    rule: SpacingRule
    costs: Costs
    road_km: float
    counting: tuple[Station, ...]
    stretches: tuple[Stretch, ...]
    sites: tuple[Fix, ...]
    left_km: float

    @property
    def failing_km(self) -> float:
        return sum(stretch.km for stretch in self.stretches)

    @property
    def cost(self) -> float:
        return sum(fix.cost for fix in self.sites)

    def summary(self, distance: Distance = IN_KM) -> str:
        """One or two sentences for people."""
        road, name = f"{distance(self.road_km)} of main road", self.rule.name
        if not self.stretches:
            return f"In this screening, all {road} meet {name}."
        text = f"In this screening, {distance(self.failing_km)} of the {road} fail {name}."
        if not self.sites:
            return f"{text} None of the sites on offer would help."
        closed = f"all but {distance(self.left_km)}" if self.left_km else "every gap"
        sites = plural(len(self.sites), "site")
        return f"{text} Building at {sites}, for {money(self.cost)}, would close {closed}."

    def notes(self, distance: Distance = IN_KM) -> list[str]:
        """The rule, and what a screening cannot tell."""
        rule = self.rule
        notes = [
            "This is a screening on approximate roads, not a finding of compliance. The main roads are the "
            "map's freeways, or all of its highways where it marks few, and not the designated corridors. "
            "Exits, the two directions and stations outside the region are not known.",
            f"A road fails where it is over {distance(rule.spacing_km / 2)} (half the spacing) along main "
            f"roads from a site that counts: one with {plural(rule.rule_ports, 'CCS port')} of "
            f"{rule.rule_port_kw:g} kW and {rule.rule_site_kw:,g} kW in all, within {rule.off_road_km:g} km "
            f"of the road in a straight line. Sites that count today: {len(self.counting):,}.",
        ]
        if any(station.power_estimated for station in self.network.stations):
            notes.append("Some stations' power is estimated, so they may count or fail wrongly.")
        return notes + [self.costs.prices_note(rule.rule_port_kw)] * bool(self.sites)

    @property
    def columns(self) -> tuple[str, ...]:
        return COLUMNS

    def rows(self) -> list[dict[str, Any]]:
        """One row for each fix: the columns of the CSV and the properties of the GeoJSON."""
        rows = []
        for fix in self.sites:
            at = fix.station
            where = at.id, at.label, at.lat, at.lon, fix.is_new
            what = fix.ports, self.rule.rule_port_kw, at.ports - fix.ports, fix.cost, round(fix.closes_km)
            rows.append(dict(zip(COLUMNS, (*where, *what, self.network.generated), strict=True)))
        return rows

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `perp capacity --spacing`."""
        lengths = {name: round(getattr(self, name), 1) for name in ("road_km", "failing_km", "left_km")}
        return {
            "rule": asdict(self.rule),
            **lengths,
            "sites_counting": len(self.counting),
            "stretches": [{"near": each.near.label, "km": round(each.km, 1)} for each in self.stretches],
            "sites": self.rows(),
            "cost": self.cost,
            "notes": self.notes(),
        }


def check_spacing(
    network: Network,
    rule: SpacingRule | str = "nevi",
    *,
    costs: Costs | None = None,
    new_sites: bool | str | Path = True,
    crs: str = "",
) -> Spacing:
    """Screen a network's main roads against a rule, or the name of one, and propose few sites that meet it.

    Stations by the road can always be enlarged. `new_sites` is true for any spot by the road, false for
    none, or the path of a file of sites, whose projected coordinates are in the system `crs`.
    """
    from perp_core.network.pieces import Pieces

    if not isinstance(network, RoadNetwork):
        raise InputError(
            "A corridor rule needs roads, and a network file has only legs. Give a station file."
        )
    rule, costs = SpacingRule.named(rule) if isinstance(rule, str) else rule, costs or Costs()
    roads = network.main_roads()
    pieces, reach_km = Pieces(roads), rule.spacing_km / 2
    # A short road that joins no other main road is no corridor.
    screened = np.zeros(len(pieces.km), np.bool_)
    for group in pieces.joined(~screened):
        screened[group] = pieces.route_km[group].sum() > reach_km
    screened &= network.box.holds(pieces.middles) & network.covers(pieces.middles)
    if not screened.any():
        raise InputError(
            "No main road in this region is as long as half the spacing. Choose a larger region."
        )

    def by_road(stations: Sequence[Station]) -> list[bool]:
        return (roads.join(points_of(stations))["gap_km"] <= rule.off_road_km).tolist()

    pools = _pools([at for at, near in zip(network.stations, by_road(network.stations), strict=True) if near])
    counting = [pool[0] for pool in pools if not rule.ports_missing(pool)]
    failing = screened & (pieces.km_from(pieces.nearest(points_of(counting))) > reach_km)

    def opened(candidates: Sequence[Candidate]) -> list[Fix]:
        ports = rule.ports_missing(())
        fixes = [_opened(each, rule, costs) for each in candidates if (each.max_ports or ports) >= ports]
        return [fix for fix, near in zip(fixes, by_road([fix.station for fix in fixes]), strict=True) if near]

    options = [_enlarged(pool, rule, costs) for pool in pools if rule.ports_missing(pool)]
    if new_sites is True:
        places = network.candidate_sites()
        options += opened([Candidate(place) for place in compress(places, network.covers(points_of(places)))])
        beyond = failing & (pieces.km_from(_spots(pieces, options)) > reach_km)
        every_km = min(_ROADSIDE_EVERY_KM, reach_km / 3)
        spots = (_roadside(network, pieces.middles[group], every_km) for group in pieces.joined(beyond))
        options += opened([spot for group in spots for spot in group])
    elif new_sites is not False:
        options += opened(read_sites(new_sites, network, crs))
    fixes = _fewest(pieces, np.flatnonzero(failing), options, reach_km)
    stretches = (_stretch(network, pieces, group) for group in pieces.joined(failing))
    return Spacing(
        network=network,
        rule=rule,
        costs=costs,
        road_km=float(pieces.route_km[screened].sum()),
        counting=tuple(counting),
        stretches=tuple(sorted(stretches, key=lambda stretch: -stretch.km)),
        sites=tuple(sorted(fixes, key=lambda fix: -fix.closes_km)),
        left_km=float(pieces.route_km[failing & (pieces.km_from(_spots(pieces, fixes)) > reach_km)].sum()),
    )


def _pools(stations: Sequence[Station]) -> list[list[Station]]:
    """Stations that stand together, the largest of each first."""
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    if not stations:
        return []
    tree = KDTree(directions(points_of(stations)))
    close = tree.sparse_distance_matrix(tree, np.radians(_POOL_KM / KM_PER_DEGREE), output_type="coo_matrix")
    close.data[:] = 1
    count, labels = connected_components(close, directed=False)
    pools: list[list[Station]] = [[] for _ in range(count)]
    for station, label in zip(stations, labels, strict=True):
        pools[label].append(station)
    return [sorted(pool, key=lambda station: -station.ports) for pool in pools]


def _enlarged(pool: Sequence[Station], rule: SpacingRule, costs: Costs) -> Fix:
    ports, kw = rule.ports_missing(pool), rule.rule_port_kw
    return Fix(with_ports(pool[0], ports, kw), ports, costs.of_works(ports, 0, kw, ports * kw))


def _opened(candidate: Candidate, rule: SpacingRule, costs: Costs) -> Fix:
    ports, kw = rule.ports_missing(()), rule.rule_port_kw
    opening = costs.site_cost if candidate.site_cost is None else candidate.site_cost
    station = NewStation(candidate.place, ports, kw).built()
    return Fix(station, ports, opening + costs.of_works(ports, 0, kw, ports * kw))


def _roadside(network: Network, points: Points, every_km: float) -> list[Candidate]:
    """Bare spots, for road that no station, town or junction is within reach of."""
    points = points[np.unique(grid_cells(points, every_km), return_index=True)[1]].round(4)
    towns = nearest(points, points_of(network.places))
    return [
        Candidate(Place(f"{lat}, {lon}", f"Roadside near {network.places[town].label}", lat, lon))
        for (lon, lat), town in zip(points.tolist(), towns, strict=True)
    ]


def _spots(pieces: "Pieces", fixes: Sequence[Fix]) -> "Indices":
    return pieces.nearest(points_of([fix.station for fix in fixes]))


def _fewest(pieces: "Pieces", failing: "Indices", options: Sequence[Fix], reach_km: float) -> list[Fix]:
    """The fewest options that close all that any can, and of those the cheapest: a set cover, by HiGHS."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    if not len(failing) or not options:
        return []
    closes = pieces.within(reach_km, _spots(pieces, options), failing).astype(float)
    closes_km, prices = pieces.route_km[failing] @ closes, np.array([fix.cost for fix in options])
    # Neighbouring pieces mostly have the same options, and one row does for all of them.
    rows = {
        each.tobytes(): row
        for row, each in enumerate(np.split(closes.indices, closes.indptr[1:-1]))
        if len(each)
    }
    if not rows:
        return []
    useful = np.flatnonzero(closes_km)
    weights = 1 + prices[useful] / prices[useful].max() / min(len(useful), len(rows))
    cover = LinearConstraint(closes[list(rows.values())][:, useful], lb=1)
    options_of_solver = {"time_limit": _SOLVING_S, "mip_rel_gap": 1e-7}
    solved = milp(weights, constraints=cover, integrality=1, bounds=Bounds(0, 1), options=options_of_solver)
    if solved.x is None:
        raise InputError(f"No set of sites was found in {_SOLVING_S} s. Choose a smaller region.")
    return [options[at]._replace(closes_km=float(closes_km[at])) for at in useful[solved.x > 0.5]]


def _stretch(network: Network, pieces: "Pieces", group: "Indices") -> Stretch:
    middles = pieces.middles[group]
    (central,) = nearest(middles.mean(axis=0, keepdims=True), middles)
    (town,) = nearest(middles[[central]], points_of(network.places))
    return Stretch(network.places[town], float(pieces.route_km[group].sum()), pieces.courses(group))
