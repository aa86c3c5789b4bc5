"""The A* guide: the time from every state to one destination when no slot is taken."""

import numpy as np

from perp_core.charging.arrays import NEVER, Car, Chargers, Floats, Ints, Timing
from perp_core.charging.physics import least_charge_minutes, least_drive, leg_wh, whole_slots
from perp_core.jit import inlined, kernel
from perp_core.network.legs import Legs
from perp_core.planning.arrays import Ends, Guide
from perp_core.planning.heap import Heap, pop, push
from perp_core.planning.slotted.gate import level_minutes
from perp_core.planning.slotted.moves import last_leg, leave_wh_for, ready_slot

_STRIDE = 64


@kernel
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
    to_go, bound, size = guide.to_go, guide.remaining_bound, 0
    # Start from the states that can end the trip.
    for state in range(len(to_go)):
        minutes = last_leg(car, ends, state)
        to_go[state] = NEVER if minutes == NEVER else least_drive(timing, minutes)
        if minutes != NEVER:
            size = _queue(heap, size, state // car.width, to_go[state])

    # The busiest loop reads one level of many stations, which is quicker from a row of its own.
    by_level = np.empty((len(car.levels), len(bound)), np.int32)
    for station in range(len(bound)):
        for before in range(len(car.levels)):
            by_level[before, station] = to_go[station * car.width + before]
    while size:
        station, size = pop(heap, size)
        for before in range(len(car.levels)):
            row, wh = inward.start[station] - 1, car.levels[before]
            end = _end_of_reach(car, inward.km, row + 1, inward.start[station + 1], wh)
            # Legs are sorted by energy, so the time left after one is a bound for all that follow.
            least = _time_left(timing, chargers, car, ends, to_go, station, wh)[0]
            while True:
                row = _next_gain(timing, inward, row + 1, end, by_level[before], least)
                if row == end:
                    break
                source, arrive_wh = inward.target[row] * car.width + before, wh - leg_wh(car, inward.km[row])
                total = ready_slot(timing, least_drive(timing, inward.minutes[row])) * timing.slot
                if total + least >= to_go[source]:
                    continue
                if arrive_wh < car.reserve_wh:
                    break
                least, strict = _time_left(timing, chargers, car, ends, to_go, station, arrive_wh)
                total += least if lenient else strict
                if total < to_go[source]:
                    to_go[source] = by_level[before, inward.target[row]] = total
                    size = _queue(heap, size, inward.target[row], total)

    # The gate reads the least that is left after reaching a station empty.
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
def _end_of_reach(car: Car, km: Floats, low: int, high: int, wh: int) -> int:
    """A row of `[low, high]` from which on no leg can be driven with this charge, and near the first such."""
    most = (wh - car.reserve_wh) / car.wh_per_km + 1e-6
    while low < high and km[low] <= most:
        low += _STRIDE
    return min(low, high)


@inlined
def _time_left(
    timing: Timing, chargers: Chargers, car: Car, ends: Ends, to_go: Ints, station: int, arrive_wh: int
) -> tuple[int, int]:
    """The least minutes to the destination known for a car that plugs in at a station with this charge.

    The first is the lenient figure, which allows a stop with no charge.
    """
    least = strict = NEVER
    for level in range(car.width):
        onward = to_go[station * car.width + level]
        if onward >= strict:
            continue
        leave_wh, charge = leave_wh_for(car, ends, station, level, arrive_wh), float(NEVER)
        for group in range(chargers.first_group[station], chargers.first_group[station + 1]):
            charge = min(charge, least_charge_minutes(car, group, arrive_wh, max(leave_wh, arrive_wh, 1)))
        total = onward + whole_slots(timing, charge) * timing.slot
        least, strict = min(least, total), min(strict, total if leave_wh else NEVER)
    return least, strict


@inlined
def _next_gain(timing: Timing, inward: Legs, row: int, end: int, to_go: Ints, least: int) -> int:
    """The first leg from `row` on that may lower the time at its start, if `least` is left after it."""
    least += timing.overhead
    # Unsigned indices spare numba's test for negative ones, and multiplying spares `least_drive`'s division.
    at, stop = np.uint64(row), np.uint64(end)
    while at < stop:
        room = to_go[np.uint32(inward.target[at])] - least
        minutes = inward.minutes[at]
        if minutes < room if timing.top_speed == 100 else minutes * 100 < room * timing.top_speed:
            break
        at += np.uint64(1)
    return int(np.int64(at))
