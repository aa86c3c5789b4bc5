"""The backward pass (the paper's Algorithm 2): the latest departure from each state that is still in time.

Between its earliest and latest departures every state leads on to the destination by the deadline, so
the searches that list and choose paths meet no dead end.
"""

from perp_core.charging.arrays import NEVER, Ints, Slots
from perp_core.charging.physics import arrival, least_drive, leg_wh
from perp_core.charging.slots import is_last_port
from perp_core.jit import inlined, lean_kernel
from perp_core.network.legs import Legs
from perp_core.planning.arrays import Costs, Query
from perp_core.planning.heap import Heap, pop, push
from perp_core.planning.slotted.forward import DepartureWindows
from perp_core.planning.slotted.gate import level_minutes, min_charge_minutes, next_leg
from perp_core.planning.slotted.moves import book_station, finish, leave_wh_for, ready_slot

# Of two paths that cost the same, the one with fewer stops wins.
_PER_STOP = 2.0**-20


@inlined
def stop_cost(costs: Costs, slots: Slots, group: int, start: int, end: int) -> float:
    """What holding slots `[start, end)` of a group costs."""
    cost = _PER_STOP + (end - start) * costs.per_slot[group]
    if costs.filling > 0:
        for slot in range(start, end):
            cost += costs.filling * is_last_port(slots, group, slot)
    for slot in range(start, min(end, costs.price.shape[1])):
        cost += costs.price[group, slot]
    return cost


@lean_kernel
def backward_pass(
    query: Query, inward: Legs, windows: DepartureWindows, heap: Heap, costs: Costs, deadline: int
) -> None:
    """Fill `latest` (-1 where a state is of no use) and `estimate`, by Dijkstra on falling latest departure.

    It reads the `earliest` departures of a forward pass with the same deadline.
    """
    timing, car, ends, latest, bound = query.timing, query.car, query.ends, windows.latest, windows.bound
    size, slots_a_minute = _start_from_last_stops(query, windows, heap, costs, deadline), 1 / timing.slot
    while size:
        state, size = pop(heap, size)
        station, level = divmod(state, car.width)
        per_slot = _find_last_starts(query, costs, station, latest[state] // timing.slot, windows.last_start)
        budget = (windows.last_start[1] + 1) * timing.slot - level_minutes(car, ends, state)
        row, end_row = inward.start[station] - 1, inward.start[station + 1]
        while True:
            row = next_leg(timing, car, inward, row + 1, end_row, car.levels[-1], bound, budget)
            if row == end_row:
                break
            minutes, used_wh = inward.minutes[row], leg_wh(car, inward.km[row])
            for before in range(len(car.levels)):
                source, wh = inward.target[row] * car.width + before, car.levels[before] - used_wh
                to_wh = leave_wh_for(car, ends, station, level, wh)
                if wh < car.reserve_wh or to_wh == 0:
                    continue
                # Bounds from the shortest stop there could be settle most legs without booking one.
                length = 1 + int(min_charge_minutes(car, to_wh - wh - 1) * slots_a_minute)
                no_later = windows.last_start[min(length, len(windows.last_start) - 1)] * timing.slot
                no_later = min(no_later, latest[state] - length * timing.slot)
                no_later -= timing.overhead + least_drive(timing, minutes)
                is_dearer = latest[source] >= 0 and (
                    windows.estimate[source] <= windows.estimate[state] + (_PER_STOP + length * per_slot)
                )
                no_sooner = latest[source] + timing.slot if is_dearer else windows.earliest[source]
                if no_sooner > no_later:
                    continue
                leg, leaving = (minutes, wh, to_wh), (no_sooner, no_later)
                if _widen(query, windows, costs, source, state, leg, leaving, is_dearer):
                    size = push(heap, size, source, -float(latest[source]))

    # The searches that follow go forwards, so turn the gate round: a leg must arrive before a window closes.
    bound[:] = NEVER
    for state in range(len(query.guide.to_go)):
        if latest[state] >= 0:
            station = state // car.width
            bound[station] = min(bound[station], level_minutes(car, ends, state) - latest[state])


@inlined
def _start_from_last_stops(
    query: Query, windows: DepartureWindows, heap: Heap, costs: Costs, deadline: int
) -> int:
    """Queue the states that reach the destination in time with no further stop. Returns their number.

    It also sets the gate for going backwards: a leg is of use only if a car can be at its start in time.
    """
    car, earliest, slot, size = query.car, windows.earliest, query.timing.slot, 0
    windows.latest[:] = -1
    windows.bound[:] = NEVER
    for state in range(len(query.guide.to_go)):
        if earliest[state] + query.guide.to_go[state] > deadline:
            continue
        station, soonest = state // car.width, earliest[state] - level_minutes(car, query.ends, state)
        windows.bound[station] = min(windows.bound[station], soonest)
        arrive_min = finish(query, state, earliest[state])[0]
        if arrive_min <= deadline:
            # Traffic rules out subtracting the leg's minutes, so step forwards instead.
            leave_min = earliest[state]
            while finish(query, state, leave_min + slot)[0] <= deadline:
                leave_min += slot
            windows.latest[state] = leave_min
            windows.estimate[state] = costs.per_minute * (arrive_min - deadline)
            size = push(heap, size, state, -float(leave_min))
    return size


@inlined
def _is_full(slots: Slots, group: int, slot: int) -> bool:
    column = slot - slots.first_slot
    return column < slots.used.shape[1] and slots.used[group, column] >= slots.ports[group]


@inlined
def _find_last_starts(query: Query, costs: Costs, station: int, by_slot: int, last_start: Ints) -> float:
    """For each length, the last start of that many free slots that end by `by_slot`, or -1 if there is none.

    Returns the least that one slot of the station can cost.
    """
    slots, first_slot, per_slot = query.slots, query.depart_min // query.timing.slot, float(NEVER)
    last_start[:] = -1
    for group in range(query.chargers.first_group[station], query.chargers.first_group[station + 1]):
        per_slot = min(per_slot, costs.per_slot[group] + costs.filling * (slots.ports[group] == 1))
        slot, length = by_slot, 0
        while slot > first_slot and length < len(last_start) - 1:
            slot -= 1
            length = 0 if _is_full(slots, group, slot) else length + 1
            last_start[length] = max(last_start[length], slot)
    return per_slot


@inlined
def _widen(
    query: Query,
    windows: DepartureWindows,
    costs: Costs,
    source: int,
    state: int,
    leg: tuple[int, int, int],
    leaving: tuple[int, int],
    is_dearer: bool,
) -> bool:
    """Move `source`'s latest departure on, to within `leaving`, if a leg to `state` allows it; say if it did.

    `leg` is its minutes and the charge before and after the stop. If it `is_dearer`, the estimate stands.
    Subtracting the charge time, as the paper does, would miss that those slots may be full. But leaving later
    never gets a car away from the next stop sooner, so the last departure that is in time can be bisected.
    """
    timing, slot, latest, estimate = query.timing, query.timing.slot, windows.latest, windows.estimate
    (minutes, wh, to_wh), station = leg, state // query.car.width
    good, low, high = 0 if is_dearer else -1, leaving[0] // slot, leaving[1] // slot
    tried, by_slot = low, latest[state] // slot
    while low <= high:
        ready = ready_slot(timing, arrival(timing, tried * slot, minutes))
        group, start, end = book_station(query, station, ready, wh, to_wh, by_slot)
        if group < 0:
            high = tried - 1
        else:
            if good < 0:  # The estimate is for the earliest departure, which is the first one tried.
                cost = estimate[state] + stop_cost(costs, query.slots, group, start, end)
                estimate[source] = min(cost, estimate[source] if latest[source] >= 0 else NEVER)
            good, low = tried, max(tried, latest[source] // slot) + 1
        # Most legs fail one slot after the known latest departure, so try that before bisecting.
        tried = low if good * slot <= latest[source] else (low + high) // 2
    if good * slot <= latest[source]:
        return False
    latest[source] = good * slot
    return True
