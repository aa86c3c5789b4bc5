"""Growing a tree of partial paths within the departure windows, and choosing the cheapest path of them all.

Under congestion there are exponentially many paths, so the choice drops those that another beats.
"""

from typing import NamedTuple

import numpy as np

from perp_core.charging.arrays import NEVER, Floats, Ints
from perp_core.charging.physics import arrival, least_charge_minutes, leg_wh, whole_slots
from perp_core.jit import inlined, inner, lean_kernel
from perp_core.planning.arrays import ARRIVED, Costs, Query, Steps
from perp_core.planning.heap import Heap, clear, pop, push
from perp_core.planning.slotted.backward import stop_cost
from perp_core.planning.slotted.forward import DepartureWindows, write_step, write_stop
from perp_core.planning.slotted.gate import min_charge_minutes, next_leg
from perp_core.planning.slotted.moves import book_group, finish, leave_wh_for, onward_legs, ready_slot

OUT_OF_ROOM = -1
TRIED_LENGTHS = 32
# Which dearer nodes of a state a cheaper one does away with.
KEEP_ALL, _SAME_SLOT, _NO_EARLIER = range(3)


class Tree(NamedTuple):
    """Partial paths: `steps` point to their parents, with node 0 at the origin, and `cost` is the sum so far.

    `ends` receives the last node of each finished path. `least[offset[state] + slot]` is the least cost
    known for leaving a state at the start of a slot. `tried[group, level, length]` is the first start
    tried for a movable stop of at most that many slots.
    """

    steps: Steps
    cost: Floats
    heap: Heap
    ends: Ints
    least: Floats
    offset: Ints
    tried: Ints


@inlined
def plant(query: Query, tree: Tree) -> None:
    """Make node 0, the origin."""
    tree.cost[0] = 0.0
    write_step(tree.steps, 0, -1, -1, len(query.guide.to_go), query.depart_min, query.start_wh)


@inlined
def _is_cheapest_yet(tree: Tree, state: int, slot: int, last_slot: int, cost: float) -> bool:
    """Record a cost for leaving a state in each slot up to `last_slot`, unless it is matched at `slot`."""
    at = first = tree.offset[state] + slot
    while at <= tree.offset[state] + last_slot and cost < tree.least[at]:
        tree.least[at] = cost
        at += 1
    return at > first


@inlined
def _leave_min(query: Query, tree: Tree, node: int) -> int:
    return tree.steps[node]["end"] * query.timing.slot if node else query.depart_min


@inlined
def _visits(tree: Tree, node: int, state: int) -> bool:
    """Whether a partial path has had this state already. No path may have one twice."""
    while node > 0 and tree.steps[node]["state"] != state:
        node = tree.steps[node]["parent"]
    return node > 0


@inlined
def _untried_until(
    query: Query, tree: Tree, group: int, level: int, ready: int, from_wh: int, to_wh: int
) -> int:
    """The slot from which a movable stop need not be tried, and note that it is now tried from `ready` on.

    Nodes are branched cheapest first, so a start that a stop no longer than this one has tried is beaten.
    """
    if len(query.chargers.power_percent) > 0:
        return NEVER
    length = whole_slots(query.timing, least_charge_minutes(query.car, group, from_wh, to_wh))
    until = tree.tried[group, level, min(length, TRIED_LENGTHS - 1)]
    while length < TRIED_LENGTHS and ready < tree.tried[group, level, length]:
        tree.tried[group, level, length] = ready
        length += 1
    return until


@inner
def branch(
    query: Query,
    windows: DepartureWindows,
    costs: Costs,
    tree: Tree,
    node: int,
    count: int,
    deadline: int,
    prune: int,
) -> int:
    """Append a node's children after the first `count` nodes. Returns the new count, or OUT_OF_ROOM."""
    timing, car, steps = query.timing, query.car, tree.steps
    state, now = steps[node]["state"], _leave_min(query, tree, node)
    if count == len(steps):
        return OUT_OF_ROOM
    arrive_min, wh = finish(query, state, now)
    if arrive_min <= deadline:
        write_step(steps, count, node, -1, ARRIVED, arrive_min, steps[node]["leave_wh"] - wh)
        tree.cost[count] = tree.cost[node] + costs.per_minute * (arrive_min - deadline)
        count += 1

    moves = costs.movable and prune != KEEP_ALL
    legs, row, end_row, leave_wh = onward_legs(query, state)
    budget, row = min_charge_minutes(car, leave_wh) - now, row - 1
    while True:
        row = next_leg(timing, car, legs, row + 1, end_row, leave_wh, windows.bound, budget)
        arrive_wh = leave_wh - leg_wh(car, legs.km[row]) if row < end_row else -1
        if arrive_wh < car.reserve_wh:
            break
        station, arrive_min = legs.target[row], arrival(timing, now, legs.minutes[row])
        for level in range(car.width):
            target = station * car.width + level
            if arrive_min + timing.overhead + timing.slot > windows.latest[target]:  # Not one slot would fit.
                continue
            to_wh = leave_wh_for(car, query.ends, station, level, arrive_wh)
            leave_min = arrive_min + timing.overhead + min_charge_minutes(car, to_wh - arrive_wh - 1)
            if to_wh == 0 or leave_min > windows.latest[target] or _visits(tree, node, target):
                continue
            by_slot = windows.latest[target] // timing.slot
            for group in range(query.chargers.first_group[station], query.chargers.first_group[station + 1]):
                ready = ready_slot(timing, arrive_min)
                until = _untried_until(query, tree, group, level, ready, arrive_wh, to_wh) if moves else NEVER
                while ready < until:  # Once, unless stops may move: then each later start is a child too.
                    start, end = book_group(query, group, ready, arrive_wh, to_wh, by_slot)
                    if end > by_slot or start >= until:
                        break
                    cost = tree.cost[node] + stop_cost(costs, query.slots, group, start, end)
                    last_slot = by_slot if prune == _NO_EARLIER else end
                    if prune == KEEP_ALL or _is_cheapest_yet(tree, target, end, last_slot, cost):
                        if count == len(steps):
                            return OUT_OF_ROOM
                        write_step(steps, count, node, row, target, arrive_min, arrive_wh)
                        write_stop(steps, count, group, start, end, to_wh)
                        tree.cost[count] = cost
                        count += 1
                    if not moves:
                        break
                    ready = start + 1
    return count


@lean_kernel
def cheapest_path(query: Query, windows: DepartureWindows, costs: Costs, tree: Tree, deadline: int) -> int:
    """Put the cheapest of all paths in `tree.ends`, by Dijkstra on cost. Returns 1, or OUT_OF_ROOM.

    A node that leaves a state no earlier and no cheaper than another is dropped. That is safe unless
    stops may not move and their cost depends on the time, so that leaving later can be cheaper.
    """
    plant(query, tree)
    timeless = len(query.chargers.power_percent) == 0 and costs.filling == 0 and costs.price.size == 0
    prune, slot, labels = _NO_EARLIER if costs.movable or timeless else _SAME_SLOT, query.timing.slot, 0
    # Give each state one entry of `least` for every slot of its window.
    for state in range(len(query.guide.to_go)):
        if windows.latest[state] >= 0:
            tree.offset[state] = labels - windows.earliest[state] // slot
            labels = tree.offset[state] + windows.latest[state] // slot + 1
            station, level = divmod(state, query.car.width)
            for group in range(query.chargers.first_group[station], query.chargers.first_group[station + 1]):
                tree.tried[group, level, :] = NEVER
    if labels > len(tree.least):
        return OUT_OF_ROOM
    tree.least[:labels] = np.inf

    node, count, size, best = 0, 1, 0, -1
    # No path arrives before the fastest, so once even that would cost too much, the best is final.
    least_finish = costs.per_minute * (windows.step[-1]["arrive_min"] - deadline)
    while best < 0 or tree.cost[node] + least_finish < tree.cost[best]:
        step = tree.steps[node]
        # Skip a node that a cheaper one has beaten since it was queued.
        if node == 0 or tree.cost[node] <= tree.least[tree.offset[step["state"]] + step["end"]]:
            first, count = count, branch(query, windows, costs, tree, node, count, deadline, prune)
            for child in range(first, count):
                if tree.steps[child]["state"] != ARRIVED:
                    size = push(tree.heap, size, child, tree.cost[child])
                elif best < 0 or tree.cost[child] < tree.cost[best]:
                    best = child
        if size == 0 or count == OUT_OF_ROOM:
            break
        node, size = pop(tree.heap, size)
    clear(tree.heap, size)
    tree.ends[0] = best
    return OUT_OF_ROOM if count == OUT_OF_ROOM else 1
