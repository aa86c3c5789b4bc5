"""The network in a run file: every station, the places used, the routes driven and the basemap."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from perp_core.io.run_lines import pack_lines, unpack_lines
from perp_core.io.run_records import from_plain
from perp_core.model import Place, Station
from perp_core.network.base import Basemap
from perp_core.network.saved import Ends, SavedNetwork, ends_of
from perp_core.results.legs import legs_driven, legs_of
from perp_core.results.run import Run

_AREAS, _LINES = ("land", "lakes"), ("borders", "freeways", "roads")
_MAX_HUBS = 100


@dataclass(frozen=True)
class StoredNetwork:
    """The `network` object. `hubs` and the values of `place_names` are ids of `places`.

    `route_ends` has (lon, lat, lon, lat) for each line of `routes`. In the `basemap`, `land` and `lakes` also
    have `rings`, the number of lines in each polygon.
    """

    name: str
    notes: tuple[str, ...]
    credits: tuple[str, ...]
    stations: tuple[Station, ...]
    places: tuple[Place, ...]
    hubs: tuple[str, ...]
    place_names: dict[str, str]
    route_ends: tuple[Ends, ...]
    routes: dict[str, list[int]]
    basemap: dict[str, Any]


def write_network(run: Run) -> StoredNetwork:
    """As much of a run's network as its figures and maps need."""
    network = run.network
    texts = dict.fromkeys(
        text for trip in run.trips for text in (trip.request.origin, trip.request.destination)
    )
    named = {text: network.place(text) for text in texts}
    hubs = network.hubs[:_MAX_HUBS]
    places = {place.id: place for place in (*hubs, *named.values())}
    legs = {
        ends_of(start, end): (start, end)
        for trip in run.trips
        for planned in [legs_of(network, trip.request, trip.planned) if trip.planned else []]
        for start, end in (*legs_driven(network, trip), *planned)
        if start.lat is not None and end.lat is not None
    }
    return StoredNetwork(
        name=network.name,
        notes=network.notes,
        credits=network.credits,
        stations=network.stations,
        places=tuple(places.values()),
        hubs=tuple(place.id for place in hubs),
        place_names={text: place.id for text, place in named.items()},
        route_ends=tuple(legs),
        routes=pack_lines([network.route(*leg) for leg in legs.values()]),
        basemap=_write_basemap(network.basemap()),
    )


def read_network(stored: StoredNetwork) -> SavedNetwork:
    """The network of a saved run."""
    by_id = {place.id: place for place in stored.places}
    return SavedNetwork(
        stored.name,
        stored.stations,
        stored.places,
        hubs=[by_id[place] for place in stored.hubs],
        notes=stored.notes,
        sources=stored.credits,
        named={text: by_id[place] for text, place in stored.place_names.items()},
        routes=dict(zip(stored.route_ends, unpack_lines(stored.routes), strict=True)),
        basemap=_read_basemap(stored.basemap),
    )


def _write_basemap(basemap: Basemap) -> dict[str, Any]:
    stored: dict[str, Any] = {name: pack_lines(getattr(basemap, name)) for name in _LINES}
    for name in _AREAS:
        polygons = getattr(basemap, name)
        rings = pack_lines([ring for polygon in polygons for ring in polygon])
        stored[name] = rings | {"rings": [len(polygon) for polygon in polygons]}
    return stored | {"towns": tuple(basemap.towns)}


def _read_basemap(stored: dict[str, Any]) -> Basemap:
    layers: dict[str, Any] = {name: unpack_lines(stored[name]) for name in _LINES}
    for name in _AREAS:
        rings = iter(unpack_lines(stored[name]))
        layers[name] = [list(islice(rings, count)) for count in stored[name]["rings"]]
    return Basemap(**layers, towns=from_plain(stored["towns"], tuple[Place, ...]))
