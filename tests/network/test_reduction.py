import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import networkx
import numpy as np
import pytest

from perp_core.model import InputError, Settings, Station
from perp_core.network import reduction
from perp_core.network.build import build_network, builtin_network
from perp_core.network.station_rows import StationRows
from perp_core.planning.graph import graph_of
from tests.network.maps import as_dict, at_nodes, station, street, tangle


def fastest(graph, source):
    """{node: (minutes, km)} by NetworkX."""
    seconds, paths = networkx.single_source_dijkstra(graph, source, weight="travel_time")
    return {
        node: (math.ceil(seconds[node] / 60), networkx.path_weight(graph, path, "length") / 1000)
        for node, path in paths.items()
    }


def same_legs(first, second):
    return all(a.dtype == b.dtype and np.array_equal(a, b) for a, b in zip(first, second, strict=True))


@pytest.mark.parametrize("seed", range(8))
def test_a_leg_is_listed_exactly_when_the_fastest_path_is_in_range(seed):
    graph = tangle(seed)
    sites = range(0, 40, 2)
    network = build_network(at_nodes(graph, sites), roads=graph)
    best = {node: fastest(graph, node) for node in graph}
    for range_km in (25, 60, 100, math.inf):
        assert as_dict(network, range_km) == {
            (f"s{a}", f"s{b}"): best[a][b]
            for a in sites
            for b in sites
            if a != b and b in best[a] and best[a][b][1] <= range_km
        }
        for node in (1, 2, 7):
            place = network.place(f"N{node}")
            outward = {b: best[node].get(b) for b in sites}
            inward = {a: best[a].get(node) for a in sites}
            for find, expected in ((network.legs_from, outward), (network.legs_to, inward)):
                rows = zip(*find(place, range_km), strict=True)
                assert {sites[index]: (minutes, km) for index, minutes, km in rows if km <= range_km} == {
                    site: leg for site, leg in expected.items() if leg and leg[1] <= range_km
                }
    origin = network.place("N1")
    expected = [best[1].get(int(place.id[1:])) for place in network.places]
    assert [network.direct_leg(origin, place) for place in network.places] == expected
    assert network.road_km_from(origin).tolist() == [leg[1] if leg else math.inf for leg in expected]


def test_bounded_searches_agree_with_unbounded_ones_for_stations_between_junctions():
    network = builtin_network()
    legs = network.station_legs(175)
    for source in random.Random(0).sample(range(792), 25):
        site = network.stations[source]
        everything = network.legs_from(network.place(f"{site.lat}, {site.lon}"), math.inf)
        wanted = (everything.km <= 175) & (everything.station != source)
        rows = np.arange(legs.start[source], legs.start[source + 1])
        assert (np.diff(legs.km[rows]) >= 0).all()
        rows = rows[legs.km[rows] <= 175]
        assert same_legs([column[rows] for column in legs[1:]], [column[wanted] for column in everything])


def test_stations_join_between_junctions_and_pay_for_their_access():
    # The second stands 3.6 km off the road: 4.5 km of local streets at 45 km/h.
    stations = [station("a", 0, -29.82), station("b", 3.6 / 111.195, -29.37)]
    network = build_network(stations, roads=street(length=100_000, speed_kph=100))
    assert as_dict(network, 100) == {("a", "b"): (36, 54.5), ("b", "a"): (36, 54.5)}


def test_neighbours_far_from_the_road_do_not_drive_to_it_and_back():
    network = build_network([station("a", 0.1, -29.5), station("b", 0.1, -29.51)], roads=street())
    assert as_dict(network, 100)["a", "b"][1] < 2
    assert len(network.route(*network.stations)) == 2
    assert any(note.startswith("2 stations are over 5 km") for note in network.notes)


def test_a_one_way_road_is_not_driven_backwards():
    stations = [station("a", 0, -29.82), station("b", 0, -29.37)]
    network = build_network(stations, roads=street(networkx.DiGraph, length=100_000, speed_kph=100))
    assert as_dict(network, 500) == {("a", "b"): (30, 50.0)}
    assert network.route(*network.stations[::-1]).shape == (0, 2)
    assert any("1 station is cut off" in note for note in network.notes)


@pytest.mark.parametrize("seed", range(6))
def test_changing_stations_gives_the_legs_of_a_fresh_build(seed):
    rng, graph = random.Random(seed), tangle(seed)
    sites = [station(index, rng.uniform(0.1, 0.9), rng.uniform(-30.9, -30.1)) for index in range(30)]
    twin = station("twin", sites[3].lat, sites[3].lon)
    network = build_network(sites[:24], roads=graph)
    for changed in (sites[2:20], [*sites, twin], rng.sample(sites, 25), sites[22:]):
        fresh = build_network(changed, roads=graph)
        assert same_legs(network.with_stations(changed).station_legs(75), fresh.station_legs(75))
    assert network.with_stations([]).station_legs(75).start.tolist() == [0]


def test_legs_are_shared_where_only_ports_or_a_little_range_differ():
    network = builtin_network()
    assert network.with_one_port().station_legs(175) is network.station_legs(160)
    assert network.with_one_port().hubs == network.hubs


def test_a_longer_range_is_reused_only_if_not_much_longer():
    graph = tangle(0)
    network = build_network(at_nodes(graph, graph), roads=graph)
    assert network.station_legs(125) is network.station_legs(100)
    assert network.station_legs(50).km.max() <= 50


def test_threads_get_the_same_legs(monkeypatch, tmp_path):
    graph = tangle(1)
    alone = build_network(at_nodes(graph, graph), roads=graph).station_legs(100)
    monkeypatch.setenv("PERP_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(reduction, "_THREADS_FROM", 1)
    network = build_network(at_nodes(graph, graph), roads=graph)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(network.station_legs, [100] * 4))
    assert all(legs is answers[0] for legs in answers)
    assert same_legs(answers[0], alone)


@pytest.mark.parametrize("seed", range(8))
def test_shortcuts_change_no_leg_on_one_way_roads(seed):
    graph, rng = tangle(seed, 80), random.Random(seed)
    sites = [station(f"s{n}", rng.random(), rng.uniform(-31, -30)) for n in range(12)]
    assert_same_rows(build_network(sites, roads=graph), range(12), (25, 60, 1000))


def test_shortcuts_change_no_leg_on_the_built_in_roads():
    assert_same_rows(builtin_network(), range(0, 792, 9), (175,))


def assert_same_rows(network, stations, reaches):
    plain = network._reduction
    rows = StationRows(plain.roads, plain.anchors)
    for reach in reaches:
        for source, expected in zip(stations, plain._rows(stations, reach), strict=True):
            assert same_legs(rows.row(source, reach), expected)


def test_two_way_legs_are_their_own_reverse():
    network = builtin_network()
    assert network.two_way
    legs = network.station_legs(175)
    assert same_legs(graph_of(legs._replace(start=legs.start.copy()), Settings(), two_way=False).inward, legs)


def test_a_network_can_be_sent_to_another_process():
    network = builtin_network()
    copy = pickle.loads(pickle.dumps(network))
    assert same_legs(copy.station_legs(math.inf), network.station_legs(math.inf))


def test_too_many_legs_are_refused_before_they_are_built(monkeypatch, tmp_path):
    monkeypatch.setenv("PERP_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(reduction, "MAX_LEGS", 10_000)
    with pytest.raises(InputError, match="the limit is 10,000"):
        build_network().station_legs(175)


def test_a_station_without_coordinates_cannot_be_added():
    network = builtin_network()
    with pytest.raises(InputError, match="'lost' has no coordinates"):
        network.with_stations([Station("lost", network.stations[0].groups)])
