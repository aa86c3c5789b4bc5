"""How fast networks are built and queried: `python benchmarks/roads.py [STATIONS] [--range-km KM]`."""

import argparse
import math
import os
import random
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import count, product
from pathlib import Path
from typing import TypeVar

from benchmarks.memory import peak_gb
from perp_core.io.osm_pbf import read_osm_roads
from perp_core.io.stations import read_stations
from perp_core.network.build import RoadNetwork, build_network

T = TypeVar("T")


def timed(label: str, work: Callable[[], T], calls: int = 1) -> T:
    """Do the work, and print a table row with its time for each call."""
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"| {label} | {1000 * cpu / calls:,.2f} | {1000 * wall / calls:,.2f} |", flush=True)
    return result


def measure(build: Callable[[], RoadNetwork], range_km: float) -> None:
    """Print the table for one network."""
    print("| Step | CPU ms | Elapsed ms |\n|---|---|---|")
    network = timed("Load roads and towns, join stations", build)
    legs = timed("Station legs, searched", lambda: network.station_legs(range_km))
    again = build()
    timed("Station legs, from the disk cache", lambda: again.station_legs(range_km))

    stations, towns = network.stations, network.places[:200]
    timed("Legs of one place", lambda: [network.legs_from(town, range_km) for town in towns], len(towns))
    rows = random.Random(0).choices(range(len(legs.km)), k=1_000)
    pairs = [
        (stations[legs.start.searchsorted(row, "right") - 1], stations[legs.target[row]]) for row in rows
    ]
    timed("Route of one leg", lambda: [network.route(*pair) for pair in pairs], len(pairs))
    added = [replace(stations[0], id=f"new {town.id}", lat=town.lat, lon=town.lon) for town in towns[:5]]
    timed("Other ports", lambda: network.with_one_port().station_legs(range_km))
    timed("Five stations fewer", lambda: network.with_stations(stations[5:]).station_legs(range_km))
    timed("Five stations more", lambda: network.with_stations([*stations, *added]).station_legs(range_km))
    timed("Basemap", network.basemap)
    print(
        f"\n{network.name}: {len(stations):,} stations, {len(legs.km):,} legs, peak memory {peak_gb():.2f} GB"
    )


def write_grid(path: Path, points: int) -> None:
    """A made-up extract of about this many points: roads 1 km apart, with a point every 40 m."""
    import osmium

    step, side = 25, math.isqrt(points // 49)
    numbers = count(1)
    with osmium.SimpleWriter(path) as writer:

        def node(x: int, y: int) -> int:
            number = next(numbers)
            writer.add_node(osmium.osm.mutable.Node(id=number, location=(x / 2_780, 45 + y / 2_780)))
            return number

        corners = list(product(range(0, side * step, step), repeat=2))
        junction = {corner: node(*corner) for corner in corners}
        ways = [
            [junction[x, y], *(node(x + i * east, y + i * north) for i in range(1, step)), junction[end]]
            for (x, y), (east, north) in product(corners, ((1, 0), (0, 1)))
            if (end := (x + step * east, y + step * north)) in junction
        ]
        for number, nodes in enumerate(ways, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=nodes, tags={"highway": "primary"}))


def measure_extract(points: int) -> None:
    """Print the time and the memory that reading an OpenStreetMap extract takes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grid.osm.pbf"
        write_grid(path, points)
        print("| Step | CPU ms | Elapsed ms |\n|---|---|---|")
        roads = timed("Read the extract", lambda: read_osm_roads(path)).roads
    print(f"\n{len(roads.ends):,} edges, peak memory {peak_gb():.2f} GB")


def main() -> None:
    """Measure with an empty leg cache, once the kernels are loaded."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stations", nargs="?", help="a station file; the built-in Midwest by default")
    parser.add_argument("--range-km", type=float, default=175)
    parser.add_argument("--extract", type=int, metavar="POINTS", help="read a made-up .osm.pbf of this size")
    options = parser.parse_args()
    if options.extract:
        measure_extract(options.extract)
        return
    stations = read_stations(options.stations).stations if options.stations else None
    build_network()
    with tempfile.TemporaryDirectory() as empty:
        os.environ["PERP_CACHE_DIR"] = empty
        measure(lambda: build_network(stations), options.range_km)


if __name__ == "__main__":
    main()
