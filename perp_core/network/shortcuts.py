"""A smaller road graph with the same fastest paths between the nodes that matter.

A node is bypassed by joining each road into it to each road out of it, as in a contraction hierarchy.
Costs add exactly, so no path changes its minutes or its km.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perp_core.network.road_kernels import Arcs, Costs

Nodes = NDArray[np.int64]

_ROUNDS = 12
_MOST_SHORTCUTS = 36
_SCATTER = 2_654_435_761  # Multiplying by it puts the nodes in a mixed order, and the same one every time.


class _Links(NamedTuple):
    """Directed roads, sorted by `tail` and then `head`, with no pair of nodes twice."""

    tail: Nodes
    head: Nodes
    cost: Costs


def with_shortcuts(arcs: Arcs, kept: NDArray[np.bool_]) -> tuple[Arcs, Nodes]:
    """Arcs that bypass most of the nodes not `kept`, and each node's new number if it is still there.

    Two kept nodes that were neighbours stay so.
    """
    nodes = len(kept)
    tail = np.repeat(np.arange(nodes), np.diff(arcs.start))
    links = _cheapest(tail, arcs.head.astype(np.int64), arcs.cost)
    between_kept = [column[kept[links.tail] & kept[links.head]] for column in links]
    for done in range(1, _ROUNDS + 1):
        links = _bypass(links, _next_to_go(links, kept))
        if done % 3 == 0:
            links = _without_detours(links, nodes)
    links = _cheapest(*map(np.concatenate, zip(links, between_kept, strict=True)))
    left = kept.copy()
    left[links.tail] = left[links.head] = True
    number = np.cumsum(left) - 1
    start = np.searchsorted(number[links.tail], np.arange(left.sum() + 1))
    return Arcs(start.astype(np.int32), number[links.head].astype(np.int32), links.cost), number


def _next_to_go(links: _Links, kept: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Nodes that need few shortcuts. No two are neighbours, so all can be bypassed at once."""
    nodes = len(kept)
    shortcuts = np.bincount(links.tail, minlength=nodes) * np.bincount(links.head, minlength=nodes)
    goes = ~kept & (shortcuts <= _MOST_SHORTCUTS)
    rank = (np.minimum(shortcuts, _MOST_SHORTCUTS) << 32) + np.arange(nodes) * _SCATTER % (1 << 32)
    both = goes[links.tail] & goes[links.head]
    tail, head = links.tail[both], links.head[both]
    goes[np.where(rank[tail] > rank[head], tail, head)] = False
    return goes


def _bypass(links: _Links, goes: NDArray[np.bool_]) -> _Links:
    stays = ~goes[links.tail] & ~goes[links.head]
    shortcuts = _two_in_a_row(links, np.flatnonzero(goes[links.head]), len(goes))
    return _cheapest(*(np.concatenate([old[stays], new]) for old, new in zip(links, shortcuts, strict=True)))


def _without_detours(links: _Links, nodes: int) -> _Links:
    """Drop each link that two others beat."""
    tail, head, cost = _two_in_a_row(links, np.arange(len(links.tail)), nodes)
    pairs, wanted = _pairs(links.tail, links.head), _pairs(tail, head)
    at = np.minimum(pairs.searchsorted(wanted), len(pairs) - 1)
    needed = np.ones(len(pairs), np.bool_)
    needed[at[(pairs[at] == wanted) & (cost < links.cost[at])]] = False
    return _Links(*(column[needed] for column in links))


def _two_in_a_row(links: _Links, firsts: Nodes, nodes: int) -> tuple[Nodes, Nodes, Costs]:
    """The tail, head and cost of each way to follow one of the links `firsts` with another."""
    leaving = np.bincount(links.tail, minlength=nodes)
    ways = leaving[links.head[firsts]]
    first = np.repeat(firsts, ways)
    second = np.arange(len(first)) + np.repeat(leaving.cumsum()[links.head[firsts]] - ways.cumsum(), ways)
    return links.tail[first], links.head[second], links.cost[first] + links.cost[second]


def _cheapest(tail: Nodes, head: Nodes, cost: Costs) -> _Links:
    """The cheapest link from each node to each other."""
    pairs = _pairs(tail, head)
    order = np.argsort(pairs, kind="stable")
    order = order[(tail != head)[order]]
    firsts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    return _Links(tail[order[firsts]], head[order[firsts]], np.minimum.reduceat(cost[order], firsts))


def _pairs(tail: Nodes, head: Nodes) -> Nodes:
    return (tail << 32) + head
