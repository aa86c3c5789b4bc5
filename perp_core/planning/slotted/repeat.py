"""The forward pass once more, after some bookings, with work only where they have made a difference.

Bookings never let a car leave a state sooner. So a state that its old step still leaves as early is final,
and only legs to the other states need be tried. The gate shuts out the rest.
"""

from typing import NamedTuple

import numpy as np

from perp_core.charging.arrays import NEVER, Ints
from perp_core.charging.physics import arrival
from perp_core.jit import inlined, inner, kernel
from perp_core.planning.arrays import ARRIVED, Ends, Query, Steps
from perp_core.planning.heap import Heap, clear, pop, push
from perp_core.planning.slotted.forward import DepartureWindows, try_stops, write_step, write_stop
from perp_core.planning.slotted.gate import level_minutes
from perp_core.planning.slotted.moves import book_group, finish, ready_slot
from perp_core.planning.slotted.trace import found_path


class Reached(NamedTuple):
    """The step to each state that a forward pass could leave in time for its `deadline`, parents first.

    Their legs are rows of the trip that has these `ends`.
    """

    steps: Steps
    deadline: int
    ends: Ends


def reached_by(query: Query, windows: DepartureWindows, deadline: int) -> Reached:
    """What the pass that has just filled the windows knows."""
    steps = _steps_in_time(windows.step, windows.earliest, query.guide.to_go, deadline)
    return Reached(steps, deadline, query.ends)


@kernel
def _steps_in_time(step: Steps, earliest: Ints, to_go: Ints, deadline: int) -> Steps:
    is_due, count = np.zeros(len(earliest), np.bool_), 0
    for state in range(len(to_go)):
        is_due[state] = earliest[state] + to_go[state] <= deadline
        count += is_due[state]
    steps, count = np.empty(count, step.dtype), 0
    for state in range(len(to_go)):
        while is_due[state]:  # Take the first step of its path that is still due.
            first = state
            while is_due[step[first]["parent"]]:
                first = step[first]["parent"]
            steps[count], is_due[first] = step[first], False
            count += 1
    return steps


@kernel
def fastest_again(
    query: Query, old: Steps, old_deadline: int, windows: DepartureWindows, heap: Heap, slack: int, limit: int
) -> Steps:
    """As `fastest_path`, given what an earlier pass has `Reached`. Of equal paths it may find another."""
    return found_path(query, windows, _repeat_pass(query, old, old_deadline, windows, heap, slack, limit))


@inner
def _repeat_pass(
    query: Query, old: Steps, old_deadline: int, windows: DepartureWindows, heap: Heap, slack: int, limit: int
) -> int:
    to_go, earliest, slot = query.guide.to_go, windows.earliest, query.timing.slot
    origin, size = len(to_go), 0
    earliest[:] = NEVER
    earliest[origin] = query.depart_min
    windows.step[origin]["leave_wh"] = query.start_wh
    best = _try_arriving(query, windows, origin, limit + 1)
    for at in range(len(old)):
        if _take_again(query, windows, old[at], limit):
            best = _try_arriving(query, windows, old[at]["state"], best)
    bound = min(limit, best + slack)

    if _open_gate(query, old, old_deadline, windows, bound):
        size = try_stops(query, windows, heap, size, origin, windows.bound, bound)[0]
        for at in range(len(old)):
            state = old[at]["state"]
            if earliest[state] + to_go[state] > bound:
                continue
            if earliest[state] == old[at]["end"] * slot:
                size = try_stops(query, windows, heap, size, state, windows.bound, bound)[0]
            elif heap.place[state] < 0:
                size = push(heap, size, state, float(earliest[state] + to_go[state]))
    while size and int(heap.keys[0]) <= bound:
        state, size = pop(heap, size)
        best = _try_arriving(query, windows, state, best)
        bound = min(limit, best + slack)
        size = try_stops(query, windows, heap, size, state, windows.bound, bound)[0]
    clear(heap, size)
    return best if best <= limit else NEVER


@inlined
def _take_again(query: Query, windows: DepartureWindows, step: np.void, limit: int) -> bool:
    """Time an old step on today's table. Says whether it can still arrive by `limit`."""
    timing, parent, state = query.timing, step["parent"], step["state"]
    if windows.earliest[parent] == NEVER:
        return False
    legs = query.ends.first if parent == len(query.guide.to_go) else query.legs
    arrive_min = arrival(timing, windows.earliest[parent], legs.minutes[step["leg"]])
    ready, by_slot = ready_slot(timing, arrive_min), (limit - query.guide.to_go[state]) // timing.slot
    start, end = book_group(query, step["group"], ready, step["arrive_wh"], step["leave_wh"], by_slot)
    if end > by_slot:
        return False
    windows.earliest[state] = end * timing.slot
    write_step(windows.step, state, parent, step["leg"], state, arrive_min, step["arrive_wh"])
    write_stop(windows.step, state, step["group"], start, end, step["leave_wh"])
    return True


@inlined
def _try_arriving(query: Query, windows: DepartureWindows, state: int, best: int) -> int:
    """Record the arrival straight from a state if it is before `best`. Returns the earlier of the two."""
    arrive_min, wh = finish(query, state, windows.earliest[state])
    if arrive_min < best:
        left_wh = windows.step[state]["leave_wh"] - wh
        write_step(windows.step, len(windows.step) - 1, state, -1, ARRIVED, arrive_min, left_wh)
    return min(arrive_min, best)


@inlined
def _open_gate(query: Query, old: Steps, old_deadline: int, windows: DepartureWindows, bound: int) -> bool:
    """Let only legs through to the states that are not final and could arrive by `bound`, if there are any.

    A state that the old pass did not reach cannot arrive by its deadline. `latest` serves as scratch.
    """
    to_go, is_open, any_open = query.guide.to_go, windows.latest, False
    is_open[:] = bound > old_deadline
    for at in range(len(old)):
        state, left = old[at]["state"], old[at]["end"] * query.timing.slot
        is_open[state] = left < windows.earliest[state] and left + to_go[state] <= bound
    windows.bound[:] = NEVER
    for state in range(len(to_go)):
        if is_open[state]:
            station, rest = state // query.car.width, level_minutes(query.car, query.ends, state)
            windows.bound[station], any_open = min(windows.bound[station], to_go[state] + rest), True
    return any_open
