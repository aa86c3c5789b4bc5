"""Listing the paths that keep within the departure windows, cheap ones first.

Many partial paths leave one state at one time, and so can go on in the same ways. Those ways are found once,
and a partial path is made only when its turn comes.
"""

from typing import NamedTuple

import numpy as np

from perp_core.charging.arrays import Floats, Ints, Records
from perp_core.jit import inlined, lean_kernel
from perp_core.planning.arrays import ARRIVED, STEP, Costs, Query, Steps
from perp_core.planning.heap import Heap, clear, new_heap, pop, push
from perp_core.planning.slotted.forward import DepartureWindows
from perp_core.planning.slotted.paths import KEEP_ALL, OUT_OF_ROOM, Tree, branch, plant

# Of two partial paths that promise the same, the older one goes first: it shares less with those listed.
_OLDER_FIRST = 2.0**-44

_FAMILY = np.dtype([("fork", np.int64), ("age", np.int64), ("row", np.int64), ("key", np.float64)])
"""A node's children follow its `fork` among the ways, and are numbered from `age` on.

The last one that was made has this `row` among the ways, and this `key`.
"""


class Listed(NamedTuple):
    """Partial paths, as in a `Tree`. The heap holds the nodes with more children, by the best of those.

    `on_path[state]` is the last node that was found to have had a state.
    """

    steps: Steps
    cost: Floats
    family: Records
    heap: Heap
    ends: Ints
    on_path: Ints


def new_listed(nodes: int, states: int) -> Listed:
    """Scratch arrays for this many partial paths."""
    ends, on_path = np.empty(nodes, np.int32), np.empty(states, np.int32)
    return Listed(
        np.empty(nodes, STEP), np.empty(nodes), np.empty(nodes, _FAMILY), new_heap(nodes), ends, on_path
    )


@lean_kernel
def list_paths(
    query: Query,
    windows: DepartureWindows,
    costs: Costs,
    ways: Tree,
    listed: Listed,
    deadline: int,
    most: int,
) -> tuple[int, bool]:
    """Put up to `most` paths in `listed.ends`. Returns their number and whether that is all.

    Each path is the most promising partial one, finished greedily, so the work grows with `most` and not
    with the number of paths. The number is OUT_OF_ROOM where the scratch arrays are too small.
    """
    plant(query, ways)
    ways.offset[:], listed.on_path[:] = 0, -1
    listed.steps[0], listed.cost[0] = ways.steps[0], 0.0
    node, count, used, age, size, found = 0, 1, 0, 1, 0, 0
    patience = 1000 * (most + 100)  # Only side trips that must come back to a visited state use it up.
    while node >= 0 and patience > 0:
        children = 0
        if count == len(listed.steps):
            found = OUT_OF_ROOM
            break
        if listed.steps[node]["state"] != ARRIVED:
            fork, used = _fork_for(query, windows, costs, ways, listed.steps[node], used, deadline)
            if used == OUT_OF_ROOM:
                found = OUT_OF_ROOM
                break
            family = listed.family[node]
            family["fork"], family["age"], family["row"], family["key"] = fork, age, fork, -np.inf
            children, size = _make_child(windows.estimate, ways, used, listed, node, count, size)
            age, patience = age + children, patience - 1
        elif found == most:
            break
        else:
            listed.ends[found] = node
            found += 1
        if children == 0 and size:
            node, size = pop(listed.heap, size)
            children, size = _make_child(windows.estimate, ways, used, listed, node, count, size)
        node, count = (count, count + 1) if children else (-1, count)
    clear(listed.heap, size)
    return found, node < 0


@inlined
def _fork_for(
    query: Query, windows: DepartureWindows, costs: Costs, ways: Tree, step: np.void, used: int, deadline: int
) -> tuple[int, int]:
    """The node among the `used` ways that leaves as this step does, and their new number or OUT_OF_ROOM.

    A state's last fork is `ways.offset[state]`, and `ways.ends` leads to the one before. The origin's is 0.
    """
    fork = 0
    if used > 0:
        fork = ways.offset[step["state"]]
        while fork:
            if ways.steps[fork]["end"] == step["end"] and ways.steps[fork]["leave_wh"] == step["leave_wh"]:
                return fork, used
            fork = ways.ends[fork]
        if used == len(ways.steps):
            return 0, OUT_OF_ROOM
        fork = used
        ways.steps[fork] = step
        ways.steps[fork]["parent"], ways.cost[fork] = -1, 0.0
        ways.ends[fork], ways.offset[step["state"]] = ways.offset[step["state"]], fork
    return fork, branch(query, windows, costs, ways, fork, used + 1, deadline, KEEP_ALL)


@inlined
def _make_child(
    estimate: Floats, ways: Tree, used: int, listed: Listed, node: int, child: int, size: int
) -> tuple[int, int]:
    """Make a node's best child that is not made yet, and queue the node if it has more.

    Returns how many children it has in all, and the heap's new size.
    """
    at, family = node, listed.family[node]
    while at > 0:  # No path may have a state twice.
        listed.on_path[listed.steps[at]["state"]], at = node, listed.steps[at]["parent"]
    fork, age, made_row, made_key = family["fork"], family["age"], family["row"], family["key"]
    row, children, best, least, second, cost = fork + 1, 0, -1, np.inf, np.inf, listed.cost[node]
    while row < used and ways.steps[np.uint64(row)]["parent"] == fork:
        state = ways.steps[np.uint64(row)]["state"]
        if state == ARRIVED or listed.on_path[np.uint32(state)] != node:
            key = cost + ways.cost[np.uint64(row)] + (0 if state == ARRIVED else estimate[np.uint32(state)])
            key += (age + children) * _OLDER_FIRST
            children += 1
            if key < second and (key > made_key or (key == made_key and row > made_row)):
                best, least, second = (row, key, least) if key < least else (best, least, key)
        row += 1
    if best >= 0:
        family["row"], family["key"] = best, least
        listed.steps[child] = ways.steps[best]
        listed.steps[child]["parent"], listed.cost[child] = node, listed.cost[node] + ways.cost[best]
    return children, push(listed.heap, size, node, second) if second < np.inf else size
