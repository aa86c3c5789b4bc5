"""Turning chains of parent pointers into paths, and timing a path again on today's table."""

import numpy as np

from perp_core.charging.arrays import NEVER, Ints
from perp_core.charging.physics import arrival
from perp_core.jit import inner, kernel, lean_kernel
from perp_core.planning.arrays import ARRIVED, Query, Steps
from perp_core.planning.heap import Heap
from perp_core.planning.slotted.forward import DepartureWindows, forward_pass
from perp_core.planning.slotted.moves import book_group, finish, ready_slot


@kernel
def trace(nodes: Steps, ends: Ints, root: int) -> Steps:
    """The paths that end at `ends`, one after the other, each from its first leg to its arrival."""
    length = 0
    for node in ends:
        while node != root:
            node, length = nodes[node]["parent"], length + 1
    steps = np.empty(length, nodes.dtype)
    for number in range(len(ends) - 1, -1, -1):
        node = ends[number]
        while node != root:
            length -= 1
            steps[length] = nodes[node]
            steps[length]["parent"] = number
            node = nodes[node]["parent"]
    return steps


@inner
def retime(query: Query, steps: Steps) -> None:
    """Give each stop of each path the earliest run that its group of ports has now."""
    origin = len(query.guide.to_go)
    state, now = origin, query.depart_min
    for at in range(len(steps)):
        step = steps[at]
        if step["state"] == ARRIVED:
            step["arrive_min"] = finish(query, state, now)[0]
            state, now = origin, query.depart_min
            continue
        legs = query.ends.first if state == origin else query.legs
        step["arrive_min"] = arrival(query.timing, now, legs.minutes[step["leg"]])
        ready = ready_slot(query.timing, step["arrive_min"])
        start, end = book_group(query, step["group"], ready, step["arrive_wh"], step["leave_wh"], NEVER)
        step["start"], step["end"] = start, end
        state, now = step["state"], end * query.timing.slot


@kernel
def fastest_path(query: Query, windows: DepartureWindows, heap: Heap, slack: int, limit: int) -> Steps:
    """Run the forward pass and return its path, which is empty where there is none."""
    return found_path(query, windows, forward_pass(query, windows, heap, slack, limit))


@kernel
def found_path(query: Query, windows: DepartureWindows, arrive_min: int) -> Steps:
    """The path of the pass that has just returned this arrival."""
    origin = len(query.guide.to_go)
    steps = trace(windows.step, np.full(int(arrive_min != NEVER), origin + 1, np.int32), origin)
    retime(query, steps)  # A stop that was found early in the pass may since have been reached sooner.
    return steps


@kernel
def retimed(query: Query, steps: Steps) -> tuple[Steps, int, int]:
    """Paths timed again, and the rows from and to of the first of them to arrive."""
    paths = np.empty(len(steps), steps.dtype)
    for at in range(len(steps)):
        paths[at] = steps[at]
    retime(query, paths)
    first, best_first, best_end, best_min = 0, 0, 0, NEVER
    for at in range(len(paths)):
        if paths[at]["state"] == ARRIVED:
            if paths[at]["arrive_min"] < best_min:
                best_first, best_end, best_min = first, at + 1, paths[at]["arrive_min"]
            first = at + 1
    return paths, best_first, best_end


@lean_kernel
def keep_in_time(paths: Steps, deadline: int) -> int:
    """Move the paths that arrive by the deadline to the front. Returns how many steps they have."""
    first = kept = 0
    for at in range(len(paths)):
        if paths[at]["state"] == ARRIVED:
            for step in range(first, at + 1 if paths[at]["arrive_min"] <= deadline else first):
                paths[kept] = paths[step]
                kept += 1
            first = at + 1
    return kept
