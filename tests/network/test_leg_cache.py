import os

import pytest

from perp_core.network import leg_cache
from perp_core.network.build import build_network
from perp_core.network.reduction import Reduction
from tests.network.maps import as_dict, at_nodes, tangle


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv("PERP_CACHE_DIR", str(tmp_path))
    return tmp_path / "legs"


def legs(graph=None, nodes=range(20)):
    graph = graph or tangle(0)
    return as_dict(build_network(at_nodes(graph, nodes), roads=graph), 75)


def test_a_second_build_searches_nothing(monkeypatch):
    first = legs()
    monkeypatch.delattr(Reduction, "_rows")
    assert legs() == first


def test_other_roads_or_stations_have_their_own_entry(folder):
    slower = tangle(0)
    for *_, road in slower.edges(data=True):
        road["travel_time"] *= 2
    assert legs(slower) != legs() != legs(nodes=range(1, 21))
    assert len(list(folder.iterdir())) == 3


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-40], lambda data: data[:900] + b"\xff" * 8 + data[908:]],
    ids=["empty", "cut short", "overwritten"],
)
def test_a_damaged_entry_is_rebuilt(folder, damage):
    first = legs()
    (entry,) = folder.iterdir()
    broken = damage(entry.read_bytes())
    entry.write_bytes(broken)
    assert legs() == first
    assert entry.read_bytes() != broken


def test_a_cache_that_cannot_be_written_is_done_without(folder):
    folder.write_text("a file where the folder should be")
    assert legs()


def test_the_entry_used_longest_ago_goes_first(folder, monkeypatch):
    legs()
    (old,) = folder.iterdir()
    os.utime(old, (0, 0))
    monkeypatch.setattr(leg_cache, "MAX_BYTES", old.stat().st_size + 100)
    legs(nodes=range(19))
    (kept,) = folder.iterdir()
    assert kept != old
