"""The A* guide: the time from every state to one destination when no slot is taken."""

import numpy as np

from perp_core.charging.arrays import NEVER, Car, Chargers, Ints, Timing
from perp_core.charging.physics import least_charge_minutes, least_drive, leg_wh, whole_slots
from perp_core.jit import inlined, lean_kernel
from perp_core.network.legs import Legs
from perp_core.planning.arrays import Ends, Guide
from perp_core.planning.heap import Heap, pop, push
from perp_core.planning.slotted.gate import level_minutes
from perp_core.planning.slotted.moves import last_leg, leave_wh_for, ready_slot

_LEGS_PER_BOUND = 48


@lean_kernel
def fill_guide(
    timing: Timing,
    chargers: Chargers,
    inward: Legs,
    car: Car,
    ends: Ends,
    guide: Guide,
    heap: Heap,
    lenient: bool,
) -> None:
    """Dijkstra backwards from the destination, in the fastest hour and at full power.

    Cars leave stations on slot boundaries, so on an empty table the bound is exact, rounding included.
    A `lenient` guide also holds for cars that use more. They may arrive below a level that this car arrives
    above, so it allows such a stop, with no charge.

    The heap holds stations and not states. When a station's best level is final its others nearly always
    are too, so one reading of its legs serves them all. It is queued again if a level does improve.
    """
    to_go, size = guide.to_go, 0
    # Start from the states that can end the trip.
    for state in range(len(to_go)):
        minutes = last_leg(car, ends, state)
        to_go[state] = NEVER if minutes == NEVER else least_drive(timing, minutes)
        if minutes != NEVER:
            size = _queue(heap, size, state // car.width, to_go[state])

    while size:
        station, size = pop(heap, size)
        for before in range(len(car.levels)):
            for first in range(inward.start[station], inward.start[station + 1], _LEGS_PER_BOUND):
                # Legs are sorted by energy, so the time left after this one is a bound for the next few.
                arrive_wh = car.levels[before] - leg_wh(car, inward.km[first])
                if arrive_wh < car.reserve_wh:
                    break
                least = _time_left(timing, chargers, car, ends, to_go, station, arrive_wh, True)
                row, end = first - 1, min(first + _LEGS_PER_BOUND, inward.start[station + 1])
                while True:
                    row = _next_gain(timing, inward, row + 1, end, to_go[before:], car.width, least)
                    if row == end:
                        break
                    source = inward.target[row] * car.width + before
                    arrive_wh = car.levels[before] - leg_wh(car, inward.km[row])
                    total = ready_slot(timing, least_drive(timing, inward.minutes[row])) * timing.slot
                    if arrive_wh < car.reserve_wh or total + least >= to_go[source]:
                        continue
                    total += _time_left(timing, chargers, car, ends, to_go, station, arrive_wh, lenient)
                    if total < to_go[source]:
                        to_go[source] = total
                        size = _queue(heap, size, inward.target[row], total)

    # The gate reads the least that is left after reaching a station empty.
    bound = guide.remaining_bound
    bound[:] = NEVER
    for state in range(len(to_go)):
        bound[state // car.width] = min(
            bound[state // car.width], to_go[state] + level_minutes(car, ends, state)
        )


@inlined
def _queue(heap: Heap, size: int, station: int, minutes: int) -> int:
    """Queue a station under the least time among its levels that have improved."""
    if heap.place[station] >= 0 and heap.keys[heap.place[station]] <= minutes:
        return size
    return push(heap, size, station, float(minutes))


@inlined
def _time_left(
    timing: Timing,
    chargers: Chargers,
    car: Car,
    ends: Ends,
    to_go: Ints,
    station: int,
    arrive_wh: int,
    lenient: bool,
) -> int:
    """The least minutes to the destination known for a car that plugs in at a station with this charge."""
    least = NEVER
    for level in range(car.width):
        onward, leave_wh = (
            to_go[station * car.width + level],
            leave_wh_for(car, ends, station, level, arrive_wh),
        )
        if onward >= least or (leave_wh == 0 and not lenient):
            continue
        charge, leave_wh = float(NEVER), max(leave_wh, arrive_wh, 1)
        for group in range(chargers.first_group[station], chargers.first_group[station + 1]):
            charge = min(charge, least_charge_minutes(car, group, arrive_wh, leave_wh))
        least = min(least, onward + whole_slots(timing, charge) * timing.slot)
    return least


@inlined
def _next_gain(timing: Timing, inward: Legs, row: int, end: int, to_go: Ints, width: int, least: int) -> int:
    """The first leg from `row` on that may lower the time at its start, if `least` is left after it."""
    least += timing.overhead
    # Unsigned indices spare numba's test for negative ones, and multiplying spares `least_drive`'s division.
    at, stop = np.uint64(row), np.uint64(end)
    while at < stop:
        room = to_go[np.uint64(inward.target[at] * width)] - least
        if inward.minutes[at] * 100 < room * timing.top_speed:
            break
        at += np.uint64(1)
    return int(np.int64(at))
