"""The forward pass (the paper's Algorithm 1), as A* over states by their minute of departure."""

from typing import NamedTuple

import numpy as np

from perp_core.charging.arrays import NEVER, Floats, Ints
from perp_core.charging.physics import arrival, leg_wh
from perp_core.jit import inlined, inner, lean_kernel
from perp_core.planning.arrays import ARRIVED, STEP, Query, Steps
from perp_core.planning.heap import Heap, clear, pop, push
from perp_core.planning.slotted.gate import min_charge_minutes, next_leg
from perp_core.planning.slotted.moves import book_station, finish, leave_wh_for, onward_legs, ready_slot

# Among states that promise the same arrival, the one nearest the destination goes first.
_NEARER_FIRST = 2.0**-24
_MAX_DIVE = 64
_RUN_LENGTHS = 32


class DepartureWindows(NamedTuple):
    """When a car can leave each state and still be in time.

    `earliest` is the first departure and `step` the step that gives it: the best row of the paper's routing
    table. One more entry of `step`, after the origin's, is the arrival. The backward pass fills the rest:
    the `latest` departure, an `estimate` of the cost from there on, and the gate's `bound` for each station.
    `last_start` is its scratch.
    """

    earliest: Ints
    step: Steps
    latest: Ints
    estimate: Floats
    bound: Floats
    last_start: Ints


def new_windows(states: int, stations: int) -> DepartureWindows:
    """Scratch arrays for searches over this many station states."""
    earliest, latest = np.empty((2, states + 1), np.int32)
    step, last_start = np.zeros(states + 2, STEP), np.empty(_RUN_LENGTHS, np.int32)
    return DepartureWindows(earliest, step, latest, np.empty(states + 1), np.empty(stations), last_start)


@inlined
def write_step(
    steps: Steps, at: int, parent: int, leg: int, state: int, arrive_min: int, arrive_wh: int
) -> None:
    """Record a leg; `write_stop` adds the stop at its end."""
    step = steps[at]
    step["parent"], step["leg"], step["state"] = parent, leg, state
    step["arrive_min"], step["arrive_wh"] = arrive_min, arrive_wh
    write_stop(steps, at, 0, 0, 0, arrive_wh)


@inlined
def write_stop(steps: Steps, at: int, group: int, start: int, end: int, leave_wh: int) -> None:
    """Record the slots that a step holds and the charge that it leaves with."""
    step = steps[at]
    step["group"], step["start"], step["end"], step["leave_wh"] = group, start, end, leave_wh


@lean_kernel
def forward_pass(query: Query, windows: DepartureWindows, heap: Heap, slack: int, limit: int) -> int:
    """The earliest arrival, or NEVER where it would be after `limit`.

    `earliest` is final for every state that could arrive within `slack` of it; -1 asks only for one best
    path. The search first dives along the most promising stops, for a bound that prunes all the rest.
    """
    guide, earliest = query.guide, windows.earliest
    state = origin = len(guide.to_go)
    earliest[:] = NEVER
    earliest[origin] = query.depart_min
    windows.step[origin]["leave_wh"] = query.start_wh
    best, bound, size, dives = NEVER, limit, 0, 0

    while True:
        arrive_min, wh = finish(query, state, earliest[state])
        if arrive_min < best and arrive_min <= limit:
            best, bound = arrive_min, min(limit, arrive_min + slack)
            write_step(
                windows.step, origin + 1, state, -1, ARRIVED, best, windows.step[state]["leave_wh"] - wh
            )

        size, promising = try_stops(query, windows, heap, size, state, guide.remaining_bound, bound)

        # Dive until some path is known; from then on this is plain A*.
        if best == NEVER and promising >= 0 and dives < _MAX_DIVE:
            state, dives = promising, dives + 1
        elif size and int(heap.keys[0]) <= bound:
            state, size = pop(heap, size)
            dives = _MAX_DIVE
        else:
            clear(heap, size)
            return best


@inner
def try_stops(
    query: Query, windows: DepartureWindows, heap: Heap, size: int, state: int, gate: Floats, bound: int
) -> tuple[int, int]:
    """Try every stop that one leg leads to, and queue it where it leaves its state sooner than known.

    Returns the heap's new size, and the most promising of those states or -1.
    """
    timing, car, guide, earliest = query.timing, query.car, query.guide, windows.earliest
    now = earliest[state]
    promising, promise = -1, float(NEVER)
    legs, row, end_row, leave_wh = onward_legs(query, state)
    budget, row = bound - now + min_charge_minutes(car, leave_wh), row - 1
    while True:
        row = next_leg(timing, car, legs, row + 1, end_row, leave_wh, gate, budget)
        arrive_wh = leave_wh - leg_wh(car, legs.km[row]) if row < end_row else -1
        if arrive_wh < car.reserve_wh:
            break
        station, arrive_min = legs.target[row], arrival(timing, now, legs.minutes[row])
        ready = ready_slot(timing, arrive_min)
        for level in range(car.width):
            target = station * car.width + level
            by_min = min(earliest[target] - 1, bound - guide.to_go[target])
            to_wh = leave_wh_for(car, query.ends, station, level, arrive_wh)
            if to_wh == 0 or ready * timing.slot + min_charge_minutes(car, to_wh - arrive_wh - 1) > by_min:
                continue
            group, start, end = book_station(query, station, ready, arrive_wh, to_wh, by_min // timing.slot)
            if group >= 0:
                earliest[target] = end * timing.slot
                write_step(windows.step, target, state, row, target, arrive_min, arrive_wh)
                write_stop(windows.step, target, group, start, end, to_wh)
                key = earliest[target] + guide.to_go[target] * (1 + _NEARER_FIRST)
                size = push(heap, size, target, key)
                if key < promise:
                    promising, promise = target, key
    return size, promising
