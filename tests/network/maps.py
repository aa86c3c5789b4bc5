"""Small road graphs and stations for the network tests."""

import random

import networkx

from perp_core.model import PortGroup, Station


def station(name, lat, lon, ports=2):
    return Station(str(name), (PortGroup(ports, 150),), lat=lat, lon=lon)


def tangle(seed, nodes=40):
    """Random one-way and two-way roads at sea, with speeds so unlike that fastest is rarely shortest."""
    rng = random.Random(seed)
    graph = networkx.DiGraph()
    for node in range(nodes):
        graph.add_node(node, x=rng.uniform(-31, -30), y=rng.uniform(0, 1), name=f"N{node}")
    for tail in range(nodes):
        for head in rng.sample([node for node in range(nodes) if node != tail], 2):
            road = {
                "length": rng.randint(1_000, 40_000),
                "travel_time": rng.randint(60_000, 3_000_000) / 1000,
            }
            graph.add_edge(tail, head, **road)
            if rng.random() < 0.4:
                graph.add_edge(head, tail, **road)
    return graph


def at_nodes(graph, nodes):
    return [station(f"s{node}", graph.nodes[node]["y"], graph.nodes[node]["x"]) for node in nodes]


def street(graph_type=networkx.Graph, **road):
    """One road along the equator from West to East: 0.9 degrees, which is 100 km."""
    graph = graph_type()
    graph.add_node("w", x=-30.0, y=0.0, name="West")
    graph.add_node("e", x=-29.1, y=0.0, name="East")
    graph.add_edge("w", "e", **road)
    return graph


def as_dict(network, range_km):
    """{(from id, to id): (minutes, km)} of the station legs in range."""
    legs, ids = network.station_legs(range_km), [station.id for station in network.stations]
    return {
        (ids[source], ids[legs.target[row]]): (legs.minutes[row], legs.km[row])
        for source in range(len(ids))
        for row in range(legs.start[source], legs.start[source + 1])
        if legs.km[row] <= range_km
    }
